import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as hb from "harfbuzzjs";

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

/** Returns a copy of a TTF that has only these characters, as a web font's subset does. `revision` makes it a new version. */
export function subsetOf(font, characters, revision = 0) {
  const glyphs = new hb.Font(new hb.Face(new hb.Blob(font)));
  const points = Array.from(new Set(characters), (character) => character.codePointAt(0)).sort((a, b) => a - b);
  const groups = points.flatMap((point) => [point, point, glyphs.nominalGlyph(point) ?? glyphs.nominalGlyph(0x3f)]);
  // The character map has one subtable, of format 12.
  const words = [1, 0x3_000a, 12, 0xc_0000, 16 + 4 * groups.length, 0, points.length, ...groups];
  const subset = Buffer.concat([font, Buffer.alloc(4 * words.length)]);
  for (const [index, word] of words.entries()) subset.writeUInt32BE(word, font.length + 4 * index);
  const tableOf = (wanted) => tablesOf(subset).find(({ tag }) => tag === wanted);
  const entry = [words.reduce((sum, word) => sum + word) % 2 ** 32, font.length, 4 * words.length];
  const at = tableOf("cmap").entry + 4;
  for (const [index, value] of entry.entries()) subset.writeUInt32BE(value, at + 4 * index);
  if (revision) tableOf("head").data.writeUInt32BE(revision, 4);
  return subset;
}

export const advanceOf = async ({ textLayout }, style, text = "iiii") =>
  (await textLayout.measureText({ text, style: { size: 100, ...style } })).advance;
