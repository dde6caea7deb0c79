// Writes a true-colour or gray image without loss. The default filters and level suit photos. For text and drawings,
// whose pixels are already in memory, a sample of the pixels picks a way that is several times as fast.
import { LazyImage } from "../../../raster/lazy-image.js";
import { createRaster, cut, paste, type Raster } from "../../../raster/raster.js";
import type { WrittenFile } from "../encoding.js";
import { render } from "../with-sharp.js";
import type { PngOptions } from "./png-indexed.js";

const SAMPLED_PIXELS = 1000;
/** A run counts as flat from this length, which is longer than the steps of most gradients. */
const FLAT_RUN = 16;
/** For a flat image, the usual level of 6 takes half as long again, to save a twentieth. */
export const FLAT_LEVEL = 4;
/** Below this level, libvips misses the matches with the row above, on which an unfiltered gradient depends. */
const GRADIENT_LEVEL = 7;
/** Filters are tried on this many bands of this many rows, in an image that has at least eight times as many. */
const [TRIAL_BANDS, TRIAL_ROWS] = [3, 10];

export async function writeDirect(image: LazyImage, options: PngOptions): Promise<WrittenFile> {
  const raster = image.ready;
  if (raster && isFlat(raster)) return writeUnfiltered(image, options, FLAT_LEVEL);
  if (raster && (await isSimpleGradient(raster, options))) return writeUnfiltered(image, options, GRADIENT_LEVEL);
  return writeFiltered(image, options);
}

const writeFiltered = (image: LazyImage, options: PngOptions) =>
  render(image, (to) => to.png({ ...options, adaptiveFiltering: true }));

const writeUnfiltered = (image: LazyImage, options: PngOptions, level: number) =>
  render(image, (to) => to.png({ ...options, compressionLevel: options.compressionLevel ?? level }));

/** Filtering does not shrink text and drawings, which are mostly runs of one colour, and it triples their time. */
export const isFlat = (raster: Raster): boolean => isMostlyRuns(raster, FLAT_RUN);

/** Tells whether most pixels equal the next `length` pixels. */
function isMostlyRuns({ data, channels }: Raster, length: number): boolean {
  const stride = channels * (Math.ceil(data.length / channels / SAMPLED_PIXELS) | 1);
  let [equal, all] = [0, 0];
  for (let at = 0; at + (length + 1) * channels <= data.length; at += stride, all++) {
    let next = at;
    while (next < at + length * channels && data[next] === data[next + channels]) next++;
    if (next === at + length * channels) equal++;
  }
  return equal > 0.6 * all;
}

/** Filters shrink some gradients and enlarge others, so both ways are tried on a few rows. */
async function isSimpleGradient(raster: Raster, options: PngOptions): Promise<boolean> {
  const { width, height } = raster;
  if (height < 8 * TRIAL_BANDS * TRIAL_ROWS || !isMostlyRuns(raster, 1)) return false;
  const sample = createRaster({ ...raster, height: TRIAL_BANDS * TRIAL_ROWS });
  for (let band = 0; band < TRIAL_BANDS; band++) {
    const top = Math.floor((height * (band + 0.5)) / TRIAL_BANDS);
    paste(sample, cut(raster, { left: 0, top, width, height: TRIAL_ROWS }), 0, band * TRIAL_ROWS);
  }
  const unfiltered = await writeUnfiltered(LazyImage.of(sample), options, GRADIENT_LEVEL);
  const filtered = await writeFiltered(LazyImage.of(sample), options);
  return unfiltered.data.length < 1.15 * filtered.data.length;
}
