import { type Raster, withBits, withChannels } from "./raster.js";
import { resampleArea } from "./resample.js";

const WINDOW = 11;

/** The images must have one size. As in SSIM's reference code, the shorter side is first scaled to about 256. */
export async function structuralSimilarity(one: Raster, other: Raster): Promise<number> {
  const { ssim } = await import("ssim.js");
  const factor = Math.max(1, Math.round(Math.min(one.width, one.height) / 256));
  const size = { width: Math.round(one.width / factor), height: Math.round(one.height / factor) };

  function prepare(raster: Raster) {
    const { data } = withChannels(withBits(resampleArea(raster, size), 8), 4);
    // ssim.js ignores alpha, so the image is laid on middle gray, where both white and black shapes show.
    const shown = Uint8ClampedArray.from(data, (sample, at) => 128 + ((sample - 128) * (data[at | 3] as number)) / 255);
    return { ...size, data: shown };
  }
  const windowSize = Math.min(WINDOW, size.width, size.height);
  return ssim(prepare(one), prepare(other), { downsample: false, windowSize }).mssim;
}
