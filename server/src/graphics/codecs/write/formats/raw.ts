import type { LazyImage } from "../../../raster/lazy-image.js";
import { bytesOf, type Raster, transposeEach } from "../../../raster/raster.js";
import type { Encoding, Writer } from "../encoding.js";
import { expand } from "../palette/indexed.js";
import { reduce } from "../palette/reduce.js";

export const raw: Writer = {
  async write({ frames: [{ image, tags }] }, encoding) {
    const { data, width, channels } = await samplesFor(image, encoding);
    // If the file is interleaved by line, each row holds one channel after another.
    return { data: bytesOf(tags.raw_interleave ? transposeEach(data, width, channels) : data), channels };
  },
};

/** Returns samples with any requested palette applied, for a format that cannot store indexes. */
export async function samplesFor(image: LazyImage, encoding: Encoding): Promise<Raster> {
  const raster = await image.pixels();
  return encoding.palette ? expand(reduce(raster, encoding.palette, encoding)) : raster;
}
