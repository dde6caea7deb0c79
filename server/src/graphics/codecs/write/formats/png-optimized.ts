// Text and drawings often have at most 256 colours. A palette of exactly those loses nothing, shrinks the file, and
// leaves a third of the bytes to compress. Most of their pixels equal the one above, so PNG's filter "up" turns them
// into zeros, and only the others have to be looked up in the palette.
import { constants, deflateSync } from "node:zlib";
import { bytesOf, type Raster } from "../../../raster/raster.js";
import { OPTIMIZED_CHUNK } from "../../read/png/chunks.js";
import type { WrittenFile } from "../encoding.js";
import { colorOfKey, keyAt } from "../palette/indexed.js";
import { chunk } from "./png-chunks.js";
import { FLAT_LEVEL, isFlat } from "./png-direct.js";
import { assemblePng, type PngOptions } from "./png-indexed.js";

const FILTER_UP = 2;
const RUN_LENGTH = { strategy: constants.Z_RLE };
/** One of this many lines is searched for patterns. It is a prime, so as not to fall in step with one. */
const SAMPLE_STRIDE = 11;

/** Returns undefined unless the image is flat, is in colour, and fits a palette. */
export function writeOptimized(raster: Raster, { progressive, compressionLevel }: PngOptions): WrittenFile | undefined {
  const { width, height, channels, bits } = raster;
  if (progressive || bits !== 8 || channels < 3 || !isFlat(raster)) return undefined;
  const palette = new Map<number, number>();
  const lines = filteredIndexes(raster, palette);
  if (!lines) return undefined;
  const level = compressionLevel ?? (hasPatterns(lines, width + 1) ? FLAT_LEVEL : undefined);
  // Run-length coding gives text the size that a search for matches does, in a third of the time.
  const pixels = deflateSync(lines, level === undefined ? RUN_LENGTH : { level });
  const header = { width, height, bits, progressive, hasAlpha: channels === 4 };
  return assemblePng(header, [...palette.keys()].map(colorOfKey), pixels, [chunk(OPTIMIZED_CHUNK)]);
}

/** Returns the filtered scan lines, or undefined if the colours do not fit. `palette` gets each `colorKey`'s index. */
function filteredIndexes(raster: Raster, palette: Map<number, number>): Uint8Array | undefined {
  const { width, height, channels } = raster;
  const bytes = bytesOf(raster.data);
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const rowBytes = width * channels;
  const lines = new Uint8Array((width + 1) * height);
  const indexesAbove = new Uint8Array(width);
  let lastKey = keyAt(raster, 0);
  let index = 0;
  palette.set(lastKey, index);
  for (let y = 0; y < height; y++) {
    const start = y * rowBytes;
    const end = start + rowBytes;
    const line = y * (width + 1);
    lines[line] = FILTER_UP;
    if (y > 0 && bytes.compare(bytes, start - rowBytes, start, start, end) === 0) continue;
    for (let x = 0; x < width; x++) {
      if (y > 0) x += countUnchanged(words, start + x * channels, end, rowBytes, channels);
      const key = keyAt(raster, y * width + x);
      if (key !== lastKey) {
        lastKey = key;
        index = palette.get(key) ?? palette.size;
        if (index === 256) return undefined;
        if (index === palette.size) palette.set(key, index);
      }
      lines[line + 1 + x] = index - (indexesAbove[x] as number);
      indexesAbove[x] = index;
    }
  }
  return lines;
}

/** Counts pixels from the byte `from` that equal those above. It may stop early, and never counts the row's last. */
function countUnchanged(words: DataView, from: number, rowEnd: number, rowBytes: number, channels: number): number {
  let at = from;
  while (at + 4 < rowEnd && words.getInt32(at, true) === words.getInt32(at - rowBytes, true)) at += 4;
  return ((at - from) / channels) | 0;
}

/** Tells whether something repeats along the lines, as a hatch does, which run-length coding cannot use. */
function hasPatterns(lines: Uint8Array, lineBytes: number): boolean {
  const sampled = [];
  for (let at = 0; at < lines.length; at += SAMPLE_STRIDE * lineBytes) sampled.push(lines.subarray(at, at + lineBytes));
  const sample = Buffer.concat(sampled);
  return deflateSync(sample, { level: 3 }).length < 0.8 * deflateSync(sample, RUN_LENGTH).length;
}
