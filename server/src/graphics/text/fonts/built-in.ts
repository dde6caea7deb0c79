// Lists the fonts that every site has.
//
// The main families are TTF files, one for each weight. The families for the other scripts are Fontsource's web fonts:
// WOFF2 subsets, whose characters the package lists in `unicode.json`. That list is read when a family is first
// searched, and says which subset is worth loading.
import { readFileSync } from "node:fs";
import { stat } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Font } from "#gen/text_layout.js";
import { type FontFile, familyKey, nearestWeight } from "./font-file.js";

const require = createRequire(import.meta.url);

export interface BuiltInFamily {
  family: string;
  /** The list is made when it is first read. */
  readonly files: FontFile[];
}

const WEIGHT_NAMES = ["Thin", "ExtraLight", "Light", "Regular", "Medium", "SemiBold", "Bold", "ExtraBold", "Black"];
const MAIN_FAMILIES = [
  { name: "Noto Sans", generic: "sans-serif", hasItalic: true },
  { name: "Noto Sans Arabic" },
  { name: "Noto Sans Hebrew" },
  { name: "Noto Sans Thai" },
  { name: "Noto Sans Mono", generic: "monospace" },
  { name: "Noto Serif", generic: "serif", hasItalic: true },
];

/** These are tried first among the built-in fonts. The monospace font has many symbols that the others lack. */
export const MAIN_FALLBACKS = ["Noto Sans", "Noto Sans Arabic", "Noto Sans Hebrew", "Noto Sans Thai", "Noto Sans Mono"];
export const EMOJI_FAMILY = "Noto Color Emoji";
export const SYMBOL_FAMILIES = ["Noto Sans Symbols 2", "Noto Sans Symbols", "Noto Sans Math"];
export const SCRIPT_FAMILIES = [
  ...["Bengali", "Gujarati", "Gurmukhi", "Kannada", "Malayalam", "Oriya", "Sinhala", "Tamil", "Telugu", "Meetei Mayek"],
  ...["Ol Chiki", "Thaana", "Khmer", "Lao", "Myanmar", "Armenian", "Georgian", "Syriac", "Ethiopic", "Tifinagh"],
  ...["Adlam", "NKo", "Cherokee", "Canadian Aboriginal", "Yi", "Mongolian"],
]
  .map((script) => `Noto Sans ${script}`)
  .concat("Noto Serif Tibetan");
/** The keys are the ISO 15924 tags of the writing systems that use Han characters. */
export const CJK_FAMILIES = { Hans: "Noto Sans SC", Hant: "Noto Sans TC", Jpan: "Noto Sans JP", Kore: "Noto Sans KR" };

/** These web fonts have no variable form, and only the regular weight. */
const STATIC_WEB_FONTS = /(Symbols 2|Math|Tifinagh|NKo|Yi|Mongolian)$/;
/** The one file of Noto Sans Math has the whole font, though its package lists only Latin for it. */
const MATH_RANGES = { latin: "U+0000-03FF,U+2000-2BFF,U+1D400-1D7FF,U+1EE00-1EEFF" };

/** Returns the families by `familyKey`, including the generic names. */
export function builtInFamilies(): Map<string, BuiltInFamily> {
  const families = new Map<string, BuiltInFamily>();
  function add(names: string[], list: () => FontFile[]) {
    let files: FontFile[] | undefined;
    for (const family of names) {
      families.set(familyKey(family), {
        family,
        get files() {
          files ??= list();
          return files;
        },
      });
    }
  }
  for (const { name, generic, hasItalic = false } of MAIN_FAMILIES)
    add(generic ? [generic, name] : [name], () => filesOfEachWeight(name, hasItalic));
  for (const name of [...SYMBOL_FAMILIES, ...SCRIPT_FAMILIES, ...Object.values(CJK_FAMILIES)])
    add([name], () => webFontSubsets(name));
  // The build makes this file, in scripts/emoji-font.mjs.
  const path = fileURLToPath(new URL("../../../../dist/emoji.ttf", import.meta.url));
  add([EMOJI_FAMILY], () => [{ id: EMOJI_FAMILY, path, minWeight: 400, maxWeight: 400, italic: false }]);
  return families;
}

/** A variable font is described by its regular weight. */
export async function describeBuiltIn(family: string, file: FontFile): Promise<Font> {
  const { minWeight, maxWeight, italic, path, subset } = file;
  const { size } = await stat(path);
  const font = { family, weight: nearestWeight(file, 400), italic, minWeight, maxWeight, sizeBytes: size };
  return Font.create({ ...font, etag: subset?.name ?? "", unicodeRange: subset?.unicodeRange ?? "" });
}

const packageName = (family: string) => family.toLowerCase().replaceAll(" ", "-");

function filesOfEachWeight(family: string, hasItalic: boolean): FontFile[] {
  const folder = dirname(require.resolve(`@expo-google-fonts/${packageName(family)}/package.json`));
  return WEIGHT_NAMES.flatMap((weightName, index) =>
    (hasItalic ? [false, true] : [false]).map((italic): FontFile => {
      const weight = 100 * (index + 1);
      const style = `${weight}${weightName}${italic ? "_Italic" : ""}`;
      const id = `${family.replaceAll(" ", "")}_${style}`;
      return { id, path: join(folder, style, `${id}.ttf`), minWeight: weight, maxWeight: weight, italic };
    }),
  );
}

function webFontSubsets(family: string): FontFile[] {
  const name = packageName(family);
  const isVariable = !STATIC_WEB_FONTS.test(family);
  const folder = dirname(require.resolve(`@fontsource${isVariable ? "-variable" : ""}/${name}/package.json`));
  const read = (file: string) => JSON.parse(readFileSync(join(folder, file), "utf8"));
  const { min, max } = isVariable ? read("metadata.json").variable.wght : { min: 400, max: 400 };
  const ranges: Record<string, string> = family === "Noto Sans Math" ? MATH_RANGES : read("unicode.json");
  const files = Object.entries(ranges).map(([key, range]): FontFile => {
    const subset = { name: key.replace(/[[\]]/g, ""), unicodeRange: range };
    const id = `${name}-${subset.name}-${isVariable ? "wght" : 400}-normal`;
    const path = join(folder, "files", `${id}.woff2`);
    const characters = parseUnicodeRange(range);
    return { id, path, minWeight: Number(min), maxWeight: Number(max), italic: false, subset, characters };
  });
  // The list is in the order of a style sheet, where the last rule wins. The family's own script is moved to the front.
  const isOwn = ({ subset }: FontFile) => Number(name.includes(`-${subset?.name}`));
  return files.reverse().sort((a, b) => isOwn(b) - isOwn(a));
}

/** Reads a value of CSS's `unicode-range`, such as "U+0980-09FE,U+20B9". */
function parseUnicodeRange(value: string): Set<number> {
  const points = new Set<number>();
  for (const [, first = "", last = first] of value.matchAll(/U\+(\w+)(?:-(\w+))?/g)) {
    const end = Number.parseInt(last, 16);
    for (let point = Number.parseInt(first, 16); point <= end; point++) points.add(point);
  }
  return points;
}
