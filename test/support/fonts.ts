import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const { resolve } = createRequire(import.meta.url);

/** Reads a Noto font's file, as in `noto("Serif", "700Bold")`. */
export function noto(family, style = "400Regular") {
  const folder = `noto-${family.toLowerCase().replaceAll(" ", "-")}`;
  return readFileSync(resolve(`@expo-google-fonts/${folder}/${style}/Noto${family.replaceAll(" ", "")}_${style}.ttf`));
}

/** Returns the tables of a TTF, each with the offset of its entry in the directory. */
export function tablesOf(font) {
  return Array.from({ length: font.readUInt16BE(4) }, (_, index) => {
    const entry = 12 + 16 * index;
    const start = font.readUInt32BE(entry + 8);
    const data = font.subarray(start, start + font.readUInt32BE(entry + 12));
    return { tag: font.toString("latin1", entry, entry + 4), entry, start, data };
  });
}

export const advanceOf = async ({ textLayout }, style, text = "iiii") =>
  (await textLayout.measureText({ text, style: { size: 100, ...style } })).advance;
