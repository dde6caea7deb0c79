// Indexed PNGs are written here, since sharp always quantises and cannot be given a palette.
import { deflateSync } from "node:zlib";
import type { Color } from "../../../raster/color.js";
import type { Size } from "../../../raster/raster.js";
import { fields, packRow } from "../bytes.js";
import type { WrittenFile } from "../encoding.js";
import { type Indexed, indexBits, isGray, mapIndexes } from "../palette/indexed.js";
import { chunk } from "./png-chunks.js";

export interface PngOptions {
  progressive: boolean;
  /** The default is 6. */
  compressionLevel: number | undefined;
}

type Pass = [left: number, top: number, across: number, down: number];
// biome-ignore format: a table
const ADAM7: Pass[] = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];
const DEPTHS = [1, 2, 4, 8];

/** With `channels` 1, opaque grays are written as gray samples; with 4, there is alpha even if unused. */
export function writeIndexedPng(indexed: Indexed, options: PngOptions, channels?: number): WrittenFile {
  const { width, height, colors } = indexed;
  const step = (bits: number) => 255 / (2 ** bits - 1);
  const grayBits =
    channels === 1 &&
    DEPTHS.find((bits) => colors.every((color) => isGray(color) && color.alpha === 255 && color.r % step(bits) === 0));
  const bits = grayBits || indexBits(indexed, DEPTHS);
  const values = grayBits ? mapIndexes(indexed, ({ r }) => r / step(bits)) : indexed.indexes;

  const passes: Pass[] = options.progressive ? ADAM7 : [[0, 0, 1, 1]];
  const rows = Buffer.concat(passes.map((pass) => scanLines({ ...indexed, indexes: values }, bits, pass)));
  const header = { width, height, bits, progressive: options.progressive, hasAlpha: channels === 4 };
  return assemblePng(header, grayBits ? undefined : colors, deflateSync(rows, { level: options.compressionLevel }));
}

interface Header extends Size {
  bits: number;
  progressive: boolean;
  /** If this is set, the file has alpha even if all its colours are opaque. */
  hasAlpha: boolean;
}

/** Puts the chunks around compressed scan lines, which hold gray samples if there is no palette. */
export function assemblePng(
  { width, height, bits, progressive, hasAlpha }: Header,
  palette: Color[] | undefined,
  pixels: Buffer,
  otherChunks: Buffer[] = [],
): WrittenFile {
  const colors = palette ?? [];
  const alphaCount = Math.max(colors.findLastIndex(({ alpha }) => alpha < 255) + 1, hasAlpha ? 1 : 0);
  const data = Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", fields("BE", [4, width], [4, height]), Buffer.of(bits, palette ? 3 : 0, 0, 0, Number(progressive))),
    ...(palette ? [chunk("PLTE", Buffer.from(colors.flatMap(({ r, g, b }) => [r, g, b])))] : []),
    ...(alphaCount ? [chunk("tRNS", Buffer.from(colors.slice(0, alphaCount).map(({ alpha }) => alpha)))] : []),
    ...otherChunks,
    chunk("IDAT", pixels),
    chunk("IEND"),
  ]);
  return { data, channels: !palette ? 1 : alphaCount ? 4 : 3 };
}

/** Each scan line starts with the filter type 0, "none", which suits indexes best. */
function scanLines({ width, height, indexes }: Indexed, bits: number, [left, top, across, down]: Pass): Uint8Array {
  const row = new Uint8Array(Math.ceil((width - left) / across));
  const rowBytes = row.length && 1 + Math.ceil((row.length * bits) / 8);
  const lines = new Uint8Array(rowBytes * Math.ceil((height - top) / down));
  for (let y = top, at = 1; at < lines.length; y += down, at += rowBytes) {
    for (let x = 0; x < row.length; x++) row[x] = indexes[y * width + left + x * across] as number;
    packRow(row, bits, lines, at);
  }
  return lines;
}
