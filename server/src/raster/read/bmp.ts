import type { Color } from "../color.js";
import { atLeast, bufferOf, colorTable, endsEarly } from "./bytes.js";
import type { GivenFile, Page } from "./page.js";
import { resolutionTags, type Tag } from "./tags.js";
import { decodeWithMagick } from "./with-magick.js";

const FILE_HEADER_BYTES = 14;
const COMPRESSIONS = ["BI_RGB", "BI_RLE8", "BI_RLE4", "BI_BITFIELDS", "BI_JPEG", "BI_PNG", "BI_ALPHABITFIELDS"];

/** The header that BMP files and icons share. */
export interface Bitmap {
  width: number;
  height: number;
  bitCount: number;
  compression: number;
  /** Where the colour table ends. */
  tableEnd: number;
  palette: Color[] | undefined;
}

export const rowBytes = (width: number, bitCount: number): number => Math.ceil((width * bitCount) / 32) * 4;

export function readBitmap(header: Buffer): Bitmap {
  const length = header.readUInt32LE(0);
  const isOs2 = length === 12;
  const bitCount = header.readUInt16LE(isOs2 ? 10 : 14);
  if (![0, 1, 2, 4, 8, 16, 24, 32, 64].includes(bitCount)) throw new Error(`it has ${bitCount} bits a pixel`);
  const used = length >= 40 ? header.readUInt32LE(32) : 0;
  const colors = bitCount > 8 ? 0 : Math.min(used || 256, 2 ** bitCount);
  const stride = isOs2 ? 3 : 4;
  const tableEnd = length + colors * stride;
  return {
    width: isOs2 ? header.readUInt16LE(4) : header.readInt32LE(4),
    height: isOs2 ? header.readUInt16LE(6) : Math.abs(header.readInt32LE(8)),
    bitCount,
    compression: length >= 40 ? header.readUInt32LE(16) : 0,
    tableEnd,
    palette: colors ? colorTable(header.subarray(length, tableEnd), stride, "bgr") : undefined,
  };
}

/** Up to the pixels, and past the longest header. */
export const bmpHeaderIsComplete = (start: Uint8Array): boolean =>
  start.length >= Math.max(bufferOf(start).readUInt32LE(10), FILE_HEADER_BYTES + 124);

export function bmpPage({ data, allowPartial }: GivenFile): Page {
  const header = data.subarray(FILE_HEADER_BYTES);
  const bitmap = readBitmap(header);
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
      const whole = isRle
        ? wholeRuns(data, start, bitmap, allowPartial)
        : atLeast(data, start + rowBytes(width, bitCount) * height, allowPartial);
      return decodeWithMagick(whole, "BMP", shape);
    },
  };
}

/** The file, with an end mark after its last whole run. ImageMagick does not always notice that runs are missing. */
function wholeRuns(data: Buffer, start: number, { width, height, bitCount }: Bitmap, allowPartial: boolean): Buffer {
  let [at, x, y] = [start, 0, 0];
  while (at + 2 <= data.length) {
    const [count, code] = [data[at] as number, data[at + 1] as number];
    if (!count && code === 1) return data;
    const length = count || !code ? 2 : code === 2 ? 4 : 2 + Math.ceil((code * bitCount) / 16) * 2;
    if (at + length > data.length) break;
    if (count || code > 2) x += count || code;
    else if (code) [x, y] = [x + (data[at + 2] as number), y + (data[at + 3] as number)];
    else [x, y] = [0, y + 1];
    at += length;
  }
  if (y * width + x < width * height && !allowPartial) throw endsEarly();
  return Buffer.concat([data.subarray(0, at), Buffer.from([0, 1])]);
}

function* bmpTags(data: Buffer, { bitCount, compression }: Bitmap): Generator<Tag> {
  yield ["bmp_filesize", data.readUInt32LE(2)];
  yield ["bmp_bit_count", bitCount];
  yield ["bmp_compression", compression];
  yield ["bmp_compression_name", COMPRESSIONS[compression]];
  if (data.readUInt32LE(FILE_HEADER_BYTES) < 40) return;
  yield* resolutionTags(data.readInt32LE(38), data.readInt32LE(42), 0.0254);
  yield ["bmp_used_colors", data.readUInt32LE(46)];
  yield ["bmp_important_colors", data.readUInt32LE(50)];
}
