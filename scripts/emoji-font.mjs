// Noto Color Emoji holds every emoji twice: as COLR, which Plinth draws, and as SVG, which is four fifths of the file.
// The build copies the font without the SVG table, so that its package is needed only for development.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const { resolve } = createRequire(import.meta.url);
const PACKAGE = "@expo-google-fonts/noto-color-emoji";
const [HEADER_BYTES, ENTRY_BYTES] = [12, 16];

export function writeEmojiFont(target, license) {
  const source = resolve(`${PACKAGE}/400Regular/NotoColorEmoji_400Regular.ttf`);
  writeFileSync(license, readFileSync(resolve(`${PACKAGE}/LICENSE_FONT`)));
  if (statSync(target, { throwIfNoEntry: false })?.mtimeMs > statSync(source).mtimeMs) return;
  writeFileSync(target, withoutTable(readFileSync(source), "SVG "));
}

function withoutTable(font, tag) {
  const entries = Array.from({ length: font.readUInt16BE(4) }, (_, index) =>
    font.subarray(HEADER_BYTES + ENTRY_BYTES * index, HEADER_BYTES + ENTRY_BYTES * (index + 1)),
  ).filter((entry) => entry.toString("latin1", 0, 4) !== tag);
  const header = font.subarray(0, HEADER_BYTES);
  // The count of tables is followed by three values for a binary search of them.
  const levels = Math.floor(Math.log2(entries.length));
  const counts = [entries.length, ENTRY_BYTES * 2 ** levels, levels, ENTRY_BYTES * (entries.length - 2 ** levels)];
  for (const [index, count] of counts.entries()) header.writeUInt16BE(count, 4 + 2 * index);
  let offset = HEADER_BYTES + ENTRY_BYTES * entries.length;
  const tables = entries.map((entry) => {
    const [start, length] = [entry.readUInt32BE(8), entry.readUInt32BE(12)];
    const padded = Buffer.concat([font.subarray(start, start + length)], Math.ceil(length / 4) * 4);
    entry.writeUInt32BE(offset, 8);
    offset += padded.length;
    return padded;
  });
  return Buffer.concat([header, ...entries, ...tables]);
}
