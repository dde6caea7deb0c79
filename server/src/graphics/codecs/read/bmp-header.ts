import type { Color } from "../../raster/color.js";
import { bytesOf } from "../../raster/raster.js";
import { colorTable } from "./bytes.js";

export const FILE_HEADER_BYTES = 14;

/** BMP files and icons share this header, the DIB header. */
export interface BitmapHeader {
  width: number;
  height: number;
  bitCount: number;
  compression: number;
  /** The colour table ends at this offset. */
  tableEnd: number;
  palette: Color[] | undefined;
}

export const rowBytes = (width: number, bitCount: number): number => Math.ceil((width * bitCount) / 32) * 4;

export function readBitmapHeader(header: Buffer): BitmapHeader {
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

/** The header is complete once the bytes reach the pixels, and cover the longest DIB header. */
export const bmpHeaderIsComplete = (start: Uint8Array): boolean =>
  start.length >= Math.max(bytesOf(start).readUInt32LE(10), FILE_HEADER_BYTES + 124);
