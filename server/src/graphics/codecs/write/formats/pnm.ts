import { flatten } from "../../../raster/flatten.js";
import { maxSample } from "../../../raster/raster.js";
import { bigEndian, packRow } from "../bytes.js";
import type { Writer } from "../encoding.js";
import { expand, type Indexed, isBilevel, mapIndexes } from "../palette/indexed.js";
import { indexedFor } from "../palette/reduce.js";

export const pnm: Writer = {
  check({ tags }, { bitsPerSample }, refuse) {
    if (tags.pnm_write_wide_data === (bitsPerSample === 8))
      refuse("pnm_write_wide_data", "contradicts bits_per_sample");
  },
  async write({ frames: [{ image }] }, encoding) {
    const indexed = await indexedFor(image, encoding);
    if (indexed && isBilevel(indexed)) return { data: bitmapFile(indexed), channels: 1 };
    const { width, height, channels, bits, data } = indexed
      ? expand(indexed)
      : flatten(await image.pixels(), encoding.background);
    const header = `P${channels === 1 ? 5 : 6}\n${width} ${height}\n${maxSample(bits)}\n`;
    return { data: Buffer.concat([Buffer.from(header), bigEndian(data)]), channels };
  },
};

/** Writes a black-and-white image as a PBM file. */
export function bitmapFile(indexed: Indexed): Buffer {
  const { width, height } = indexed;
  const ink = mapIndexes(indexed, ({ r }) => Number(!r));
  const rowBytes = Math.ceil(width / 8);
  const rows = Buffer.alloc(rowBytes * height);
  for (let y = 0; y < height; y++) packRow(ink.subarray(y * width, (y + 1) * width), 1, rows, y * rowBytes);
  return Buffer.concat([Buffer.from(`P4\n${width} ${height}\n`), rows]);
}
