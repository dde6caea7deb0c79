// Finds the fonts for a document's `font-family` lists. A name is looked for among the document's own `@font-face`
// rules, then among the site's fonts, and then among the built-in ones. The document's fonts belong to its task alone.
import { PlinthError, quote } from "../../../../../api/errors.js";
import { checkLimit, type Limits } from "../../../../../api/limits.js";
import { getOrInsert } from "../../../../../lib/get-or-insert.js";
import { Face, type LoadedFont } from "../../../../text/fonts/face.js";
import type { FaceCache } from "../../../../text/fonts/face-cache.js";
import { type FontFile, familyKey, nearestWeight } from "../../../../text/fonts/font-file.js";
import { Fonts } from "../../../../text/fonts/fonts.js";
import { unpackFont } from "../../../../text/fonts/unpack.js";
import { itemsOf, unquoted, wordsOf } from "../css-values.js";
import { dataOf } from "../data-url.js";
import type { SvgTools } from "../tools.js";

const MAX_FAMILIES = 1000;
const MAX_EMBEDDED_FONTS = 1000;
/** A family that is not to be had is replaced by the first of these generic families that its name suggests. */
const SUBSTITUTES: [RegExp, string][] = [
  [/mono(?!type)|courier|consol|menlo|monaco|cascadia|\bcode\b|typewriter/, "monospace"],
  [/sans|gothic|grotes|arial|helvetica|verdana|tahoma|trebuchet|segoe|roboto|calibri|system/, "sans-serif"],
  [
    /serif|times|georgia|garamond|palatino|cambria|baskerville|didot|bodoni|minion|merriweather|playfair|^math$/,
    "serif",
  ],
];
const GENERICS = ["sans-serif", "serif", "monospace"];
/** No family of the site's has such a name, since `familyKey` lowers case and registration refuses control characters. */
const embeddedName = (key: string) => `\0${key}`;

/** Returns fonts that take a whole `font-family` list as the name of a font. */
export async function loadFonts(
  lists: Set<string>,
  fontFaces: Record<string, string>[],
  tools: SvgTools,
): Promise<Fonts> {
  const { faces, limits } = tools;
  const namesIn = new Map([...lists].map((list) => [list, itemsOf(list).map((item) => familyKey(unquoted(item)))]));
  const wanted = new Set([...namesIn.values()].flat());
  if (wanted.size > MAX_FAMILIES) throw new Error(`it names more than ${MAX_FAMILIES} font families`);
  const site = await tools.findFonts([...wanted, ...GENERICS].filter(Boolean));

  const families = new Map(faces.builtIn);
  const embedded = await loadEmbedded(fontFaces, wanted, faces, limits);
  for (const [file, { family }] of embedded)
    getOrInsert(families, embeddedName(family), () => ({ family, files: [] })).files.unshift(file);
  function face(file: FontFile, weight: number, italic: boolean): Face {
    const own = embedded.get(file);
    if (!own) return faces.face(file, weight, italic);
    return new Face(own.font, nearestWeight(file, weight), italic && !file.italic);
  }

  function available(names: string[]): string[] {
    const found = names.flatMap((name) => {
      if (families.has(embeddedName(name))) return embeddedName(name);
      return site.has(name) || families.has(name) ? name : [];
    });
    // An emoji font is a fallback anyway, and its spaces and digits must not be used for text.
    const forText = found.filter((name) => !/^noto color emoji$/.test(name));
    const suggested = names.flatMap((name) => SUBSTITUTES.find(([pattern]) => pattern.test(name))?.[1] ?? []);
    return [...new Set([...forText, suggested[0] ?? "sans-serif"])];
  }
  const stacks = new Map([...namesIn].map(([list, names]) => [list, available(names)]));
  class DocumentFonts extends Fonts {
    override stack(...[[list = ""], ...rest]: Parameters<Fonts["stack"]>) {
      return super.stack(stacks.get(list) ?? [""], ...rest);
    }
  }
  return new DocumentFonts({ builtIn: families, face }, site, limits);
}

/** Loads the `data:` fonts of the wanted families. A browser skips the other sources in an image, too. */
async function loadEmbedded(rules: Record<string, string>[], wanted: Set<string>, faces: FaceCache, limits: Limits) {
  const loaded = new Map<FontFile, { family: string; font: LoadedFont }>();
  let bytes = 0;
  for (const rule of rules) {
    const family = familyKey(unquoted(rule["font-family"] ?? ""));
    if (!wanted.has(family)) continue;
    const sources = itemsOf(rule.src ?? "").filter((item) => !/format\(\W*(embedded-opentype|svg)/i.test(item));
    const data = sources.map((item) => dataOf(unquoted(item))).find(Boolean);
    if (!data) continue;
    if (loaded.size >= MAX_EMBEDDED_FONTS) throw new Error(`it embeds more than ${MAX_EMBEDDED_FONTS} fonts`);
    const plain = await unpackFont(data, limits).catch((error) => {
      if (!(error instanceof PlinthError) || error.reason !== "FIELD_INVALID") throw error;
      throw new Error(error.message.replace(/^data/, `its @font-face for ${quote(family)}`));
    });
    bytes += plain.length;
    checkLimit(limits, "font_bytes", bytes, "the size in bytes of an SVG's fonts");
    const font = faces.open(plain);
    if (font.table("hhea").length < 36) throw new Error(`its @font-face for ${quote(family)} is a damaged font`);
    const axis = font.file.getAxisInfos().wght;
    const stated = wordsOf(rule["font-weight"] ?? "").map((word) => (word === "bold" ? 700 : Number(word) || 400));
    const [minWeight = 400, maxWeight = minWeight] = stated.length || !axis ? stated : [axis.min, axis.max];
    const italic = /italic|oblique/.test(rule["font-style"] ?? "");
    loaded.set({ id: "", path: "", minWeight, maxWeight, italic }, { family, font });
  }
  return loaded;
}
