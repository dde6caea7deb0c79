import type { LazyImage } from "../../../raster/lazy-image.js";
import { bytesOf, createRaster, type Raster } from "../../../raster/raster.js";
import type { Encoding, Writer } from "../encoding.js";
import { expand } from "../palette/indexed.js";
import { reduce } from "../palette/reduce.js";

export const raw: Writer = {
  async write({ frames: [{ image, tags }] }, encoding) {
    const raster = await samplesFor(image, encoding);
    return { data: bytesOf((tags.raw_interleave ? byLines(raster) : raster).data), channels: raster.channels };
  },
};

/** Returns samples with any requested palette applied, for a format that cannot store indexes. */
export async function samplesFor(image: LazyImage, encoding: Encoding): Promise<Raster> {
  const raster = await image.pixels();
  return encoding.palette ? expand(reduce(raster, encoding.palette, encoding)) : raster;
}

/** Interleaves by line, so that each row holds one channel after another. */
function byLines(raster: Raster): Raster {
  const { width, channels, data } = raster;
  const result = createRaster(raster);
  for (let row = 0, to = 0; row < data.length; row += width * channels) {
    for (let channel = 0; channel < channels; channel++) {
      for (let x = 0; x < width; x++) result.data[to++] = data[row + x * channels + channel] as number;
    }
  }
  return result;
}
