import {
  createRaster,
  maxSample,
  pickChannels,
  type Raster,
  type Samples,
  withChannels,
} from "../../../raster/raster.js";
import { bigEndian, fields } from "../bytes.js";
import type { Writer } from "../encoding.js";
import { forEachRun } from "../run-length.js";
import { samplesFor } from "./raw.js";

const MAX_NAME_BYTES = 79;

export const sgi: Writer = {
  check({ tags: { i_comment = "" } }, _, refuse) {
    const bytes = Buffer.byteLength(i_comment);
    if (bytes > MAX_NAME_BYTES) refuse("i_comment", `must have at most ${MAX_NAME_BYTES} bytes for SGI, not ${bytes}`);
  },
  async write({ frames: [{ image, tags }] }, encoding) {
    const samples = await samplesFor(image, encoding);
    // ImageMagick, for one, misreads gray with alpha.
    const raster = samples.channels === 2 ? withChannels(samples, 4) : samples;
    const { width, height, channels, bits } = raster;
    const header = Buffer.alloc(512);
    fields("BE", [2, 474], [1, tags.sgi_rle ? 1 : 0], [1, bits / 8], [2, channels === 1 ? 2 : 3]).copy(header);
    fields("BE", [2, width], [2, height], [2, channels], [4, 0], [4, maxSample(bits)]).copy(header, 6);
    header.write(tags.i_comment ?? "", 24);
    const rows = [...rowsOf(raster)].map((row) => bigEndian(tags.sgi_rle ? compress(row, raster) : row));
    const tables = tags.sgi_rle ? [rowTables(rows, header.length)] : [];
    return { data: Buffer.concat([header, ...tables, ...rows]), channels };
  },
};

/** Yields the rows of one channel after another, each from the bottom up. */
function* rowsOf(raster: Raster): Generator<Samples> {
  for (let channel = 0; channel < raster.channels; channel++) {
    const { data, width, height } = pickChannels(raster, [channel]);
    for (let y = height - 1; y >= 0; y--) yield data.subarray(y * width, (y + 1) * width);
  }
}

function compress(row: Samples, { bits }: Raster): Samples {
  const { data } = createRaster({ width: row.length + Math.ceil(row.length / 127) + 2, height: 1, channels: 1, bits });
  let length = 0;
  forEachRun(
    row.length,
    127,
    (x) => row[x] === row[x + 1],
    (start, count, repeats) => {
      data[length++] = repeats ? count : 0x80 | count;
      for (let x = start; x < start + (repeats ? 1 : count); x++) data[length++] = row[x] as number;
    },
  );
  // A count of 0 ends the row.
  return data.subarray(0, length + 1);
}

/** Builds the table of the rows' offsets, followed by the table of their lengths. */
function rowTables(rows: Buffer[], headerBytes: number): Buffer {
  const tables = Buffer.alloc(8 * rows.length);
  let start = headerBytes + tables.length;
  for (const [index, { length }] of rows.entries()) {
    tables.writeUInt32BE(start, 4 * index);
    tables.writeUInt32BE(length, 4 * (rows.length + index));
    start += length;
  }
  return tables;
}
