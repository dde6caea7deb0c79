import { type BitmapHeader, FILE_HEADER_BYTES, readBitmapHeader, rowBytes } from "./bmp-header.js";
import { endsEarly, requireLength } from "./bytes.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import { resolutionTags, type Tag } from "./tags.js";
import { decodeWithMagick } from "./with-magick.js";

const COMPRESSIONS = ["BI_RGB", "BI_RLE8", "BI_RLE4", "BI_BITFIELDS", "BI_JPEG", "BI_PNG", "BI_ALPHABITFIELDS"];

export function openBmp({ data, allowPartial, ignoreColorProfile }: InputFile): OpenedFrame {
  const header = data.subarray(FILE_HEADER_BYTES);
  const bitmap = readBitmapHeader(header);
  const { width, height, bitCount, compression } = bitmap;
  if (![0, 1, 2, 3, 6].includes(compression)) {
    throw new Error(`its compression, ${COMPRESSIONS[compression] ?? compression}, is not read`);
  }
  const hasAlphaMask = (header.readUInt32LE(0) >= 56 || compression === 6) && header.readUInt32LE(52) !== 0;
  const shape = { width, height, channels: hasAlphaMask && (bitCount === 16 || bitCount === 32) ? 4 : 3 } as const;
  const start = data.readUInt32LE(10);
  return {
    shape,
    tags: () => [bmpTags(data, bitmap)],
    palette: () => bitmap.palette,
    decode() {
      if (start > data.length) throw endsEarly();
      const isRle = compression === 1 || compression === 2;
      const complete = isRle
        ? completeRuns(data, start, bitmap, allowPartial)
        : requireLength(data, start + rowBytes(width, bitCount) * height, allowPartial);
      return decodeWithMagick(complete, "BMP", shape, { ignoreColorProfile });
    },
  };
}

/** Keeps the file's complete runs, and adds an end marker for each missing row, which ImageMagick requires. */
function completeRuns(
  data: Buffer,
  start: number,
  { width, height, bitCount }: BitmapHeader,
  allowPartial: boolean,
): Buffer {
  let [at, x, y] = [start, 0, 0];
  let hasEndMark = false;
  while (at + 2 <= data.length) {
    const [count, code] = [data[at] as number, data[at + 1] as number];
    hasEndMark = !count && code === 1;
    const length = count || !code ? 2 : code === 2 ? 4 : 2 + Math.ceil((code * bitCount) / 16) * 2;
    if (hasEndMark || at + length > data.length) break;
    if (count || code > 2) x += count || code;
    else if (code) [x, y] = [x + (data[at + 2] as number), y + (data[at + 3] as number)];
    else [x, y] = [0, y + 1];
    at += length;
  }
  if (y * width + x < width * height && !hasEndMark && !allowPartial) throw endsEarly();
  return Buffer.concat([data.subarray(0, at), Buffer.alloc(2 * Math.max(height - y, 0)), Buffer.from([0, 1])]);
}

function* bmpTags(data: Buffer, { bitCount, compression }: BitmapHeader): Generator<Tag> {
  yield ["bmp_filesize", data.readUInt32LE(2)];
  yield ["bmp_bit_count", bitCount];
  yield ["bmp_compression", compression];
  yield ["bmp_compression_name", COMPRESSIONS[compression]];
  if (data.readUInt32LE(FILE_HEADER_BYTES) < 40) return;
  yield* resolutionTags(data.readInt32LE(38), data.readInt32LE(42), 0.0254);
  yield ["bmp_used_colors", data.readUInt32LE(46)];
  yield ["bmp_important_colors", data.readUInt32LE(50)];
}
