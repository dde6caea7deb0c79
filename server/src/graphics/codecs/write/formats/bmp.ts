import { hasAlpha, type Raster, type Size, withChannels } from "../../../raster/raster.js";
import { FILE_HEADER_BYTES, rowBytes } from "../../read/bmp-header.js";
import { blueFirst, fields, packRow } from "../bytes.js";
import type { Writer } from "../encoding.js";
import { type Indexed, indexBits, indexExactly } from "../palette/indexed.js";
import { indexedFor } from "../palette/reduce.js";
import { resolutionOf, type Tags } from "../tags.js";

/** A BMP file and an icon's frame store their pixels in the same way. */
export interface Bitmap extends Size {
  bits: number;
  table: Buffer;
  rows: Buffer;
}

export const bmp: Writer = {
  async write({ frames: [{ image, tags }] }, encoding) {
    const indexed = await indexedFor(image, encoding);
    const bitmap = indexed ? indexedBitmap(indexed) : directBitmap(await image.pixels());
    const header = bitmap.bits === 32 ? alphaHeader(bitmap, tags) : infoHeader(bitmap, tags);
    const start = FILE_HEADER_BYTES + header.length + bitmap.table.length;
    const fileHeader = fields("LE", [2, 0x4d42], [4, start + bitmap.rows.length], [4, 0], [4, start]);
    return {
      data: Buffer.concat([fileHeader, header, bitmap.table, bitmap.rows]),
      channels: bitmap.bits === 32 ? 4 : 3,
    };
  },
};

export function indexedBitmap(indexed: Indexed): Bitmap {
  const { width, height, colors, indexes } = indexed;
  const bits = indexBits(indexed, [1, 4, 8]);
  const table = Buffer.concat([Buffer.from(colors.flatMap(({ r, g, b }) => [b, g, r, 0]))], 4 << bits);
  return { width, height, bits, table, rows: bottomUp(indexes, height, bits) };
}

export function directBitmap(raster: Raster): Bitmap {
  // BMP can store gray only through a palette.
  if (raster.channels === 1) return indexedBitmap(indexExactly(raster) as Indexed);
  const { width, height, channels, data } = blueFirst(withChannels(raster, hasAlpha(raster.channels) ? 4 : 3));
  return { width, height, bits: 8 * channels, table: Buffer.alloc(0), rows: bottomUp(data as Uint8Array, height, 8) };
}

/** Packs rows of `bits`-bit values from the bottom up, and pads each row to four bytes. */
export function bottomUp(values: Uint8Array, height: number, bits: number): Buffer {
  const length = values.length / height;
  const stride = rowBytes(length, bits);
  const rows = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++)
    packRow(values.subarray(y * length, (y + 1) * length), bits, rows, (height - 1 - y) * stride);
  return rows;
}

export function infoHeader(
  { width, height, bits, table, rows }: Bitmap,
  tags: Tags,
  { size = 40, compression = 0 } = {},
): Buffer {
  const [x, y] = resolutionOf(tags) ?? [72, 72];
  // BMP cannot hold a bare ratio, so the smaller side gets 72 dots an inch.
  const perMetre = (tags.i_aspect_only ? 72 / Math.min(x, y) : 1) / 0.0254;
  return Buffer.concat([
    fields("LE", [4, size], [4, width], [4, height], [2, 1], [2, bits], [4, compression], [4, rows.length]),
    fields("LE", [4, x * perMetre], [4, y * perMetre], [4, table.length / 4], [4, 0]),
  ]);
}

/** Builds a version 4 header, with masks for red, green, blue and alpha, and the colour space "sRGB". */
function alphaHeader(bitmap: Bitmap, tags: Tags): Buffer {
  const masks = fields("LE", [4, 0xff0000], [4, 0xff00], [4, 0xff], [4, 0xff000000], [4, 0x73524742]);
  return Buffer.concat([infoHeader(bitmap, tags, { size: 108, compression: 3 }), masks], 108);
}
