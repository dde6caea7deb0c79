import { stat } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Font } from "#gen/text_layout.js";
import { type FontFile, familyKey } from "./font-file.js";

const WEIGHT_NAMES = ["Thin", "ExtraLight", "Light", "Regular", "Medium", "SemiBold", "Bold", "ExtraBold", "Black"];
export const EMOJI_FAMILY = "Noto Color Emoji";

/** Each family is an npm package with a file for each weight. */
const FAMILIES = [
  { name: "Noto Sans", generic: "sans-serif", hasItalic: true },
  { name: "Noto Serif", generic: "serif", hasItalic: true },
  { name: "Noto Sans Mono", generic: "monospace" },
  { name: "Noto Sans Arabic" },
  { name: "Noto Sans Hebrew" },
  { name: "Noto Sans Thai" },
  { name: EMOJI_FAMILY, weights: [400] },
];

/** These are tried last, in this order. The monospace font has many symbols that the others lack. */
export const LAST_FALLBACKS = ["Noto Sans", "Noto Sans Arabic", "Noto Sans Hebrew", "Noto Sans Thai", "Noto Sans Mono"];

export interface BuiltInFamily {
  family: string;
  files: FontFile[];
}

/** Returns the families by `familyKey`, including the generic names. */
export function builtInFamilies(): Map<string, BuiltInFamily> {
  const { resolve } = createRequire(import.meta.url);
  const families = new Map<string, BuiltInFamily>();
  for (const { name, generic, hasItalic, weights = [100, 200, 300, 400, 500, 600, 700, 800, 900] } of FAMILIES) {
    const folder = dirname(resolve(`@expo-google-fonts/${name.toLowerCase().replaceAll(" ", "-")}/package.json`));
    const files = weights.flatMap((weight) =>
      (hasItalic ? [false, true] : [false]).map((italic): FontFile => {
        const style = `${weight}${WEIGHT_NAMES[weight / 100 - 1]}${italic ? "_Italic" : ""}`;
        const id = `${name.replaceAll(" ", "")}_${style}`;
        const path = join(folder, style, `${id}.ttf`);
        return { id, path, minWeight: weight, maxWeight: weight, italic };
      }),
    );
    for (const family of generic ? [generic, name] : [name]) families.set(familyKey(family), { family, files });
  }
  return families;
}

export async function describeBuiltIn(family: string, { minWeight: weight, italic, path }: FontFile): Promise<Font> {
  const { size } = await stat(path);
  return Font.create({ family, weight, italic, minWeight: weight, maxWeight: weight, sizeBytes: size });
}
