import { bytesOf } from "../../raster/raster.js";

export const HEADER_BYTES = 18;
export const [INDEXED, GRAY] = [1, 3];
const COLOR_BITS = [15, 16, 24, 32];
/** These are the valid pixel depths, indexed by the image type. */
const PIXEL_BITS = [[], [8, 16], COLOR_BITS, [1, 8, 16]];

export function readHeader(data: Buffer) {
  const tableStart = HEADER_BYTES + data.readUInt8(0);
  const entryBits = data.readUInt8(7);
  return {
    kind: data.readUInt8(2) & ~8,
    isRle: Boolean(data.readUInt8(2) & 8),
    width: data.readUInt16LE(12),
    height: data.readUInt16LE(14),
    pixelBits: data.readUInt8(16),
    alphaBits: data.readUInt8(17) & 15,
    entryBits,
    tableStart,
    start: tableStart + (data[1] ? data.readUInt16LE(5) * Math.ceil(entryBits / 8) : 0),
  };
}
export type Header = ReturnType<typeof readHeader>;

export function looksLikeTga(data: Uint8Array): boolean {
  if (data.length < HEADER_BYTES) return false;
  const { kind, width, height, pixelBits, alphaBits, entryBits } = readHeader(bytesOf(data));
  const tableFits = data[1] === 1 ? COLOR_BITS.includes(entryBits) : data[1] === 0 && kind !== INDEXED;
  return tableFits && width * height > 0 && alphaBits <= 8 && Boolean(PIXEL_BITS[kind]?.includes(pixelBits));
}

export const tgaHeaderIsComplete = (start: Uint8Array): boolean => start.length >= readHeader(bytesOf(start)).start;
