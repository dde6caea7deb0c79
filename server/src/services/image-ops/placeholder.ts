import { rgbaToThumbHash, thumbHashToRGBA } from "thumbhash";
import type { MakePlaceholderRequest, Placeholder } from "#gen/image_reading.js";
import { toHex } from "../../graphics/raster/color.js";
import { type LazyImage, openRaster } from "../../graphics/raster/lazy-image.js";
import { type Raster, withChannels } from "../../graphics/raster/raster.js";
import { scale } from "../../graphics/raster/scale.js";
import { planImage } from "./plan.js";
import { fitSize, limitSize } from "./steps/geometry.js";
import type { TaskTools } from "./steps/step.js";

/** ThumbHash accepts no larger image. */
const THUMBNAIL = { width: 100, height: 100 };

export async function makePlaceholder(request: MakePlaceholderRequest, tools: TaskTools): Promise<Placeholder> {
  const plan = await planImage(request, tools);
  await tools.reserveMemory(plan.memoryBytes);
  return placeholderOf(await plan.image());
}

export async function placeholderOf(image: LazyImage): Promise<Placeholder> {
  const size = limitSize(fitSize(image.shape, THUMBNAIL, Math.min), image.shape, Math.min);
  const small = withChannels(await (await scale(image, size)).pixels(), 4);
  const thumbHash = Buffer.from(rgbaToThumbHash(small.width, small.height, small.data));
  const { w: width, h: height, rgba: data } = thumbHashToRGBA(thumbHash);
  // ThumbHash's own data URL is an uncompressed PNG, twenty times as long.
  const webp = await openRaster({ width, height, channels: 4, bits: 8, data })
    .webp({ quality: 60, alphaQuality: 30 })
    .toBuffer();
  return {
    thumbHash,
    dataUrl: `data:image/webp;base64,${webp.toString("base64")}`,
    dominantColor: dominantColor(small),
  };
}

/** Returns the mean of the fullest of 512 bins. sharp's own would count invisible pixels, and give the bin's centre. */
function dominantColor({ data }: Raster): string {
  const bins = new Map<number, { weight: number; r: number; g: number; b: number }>();
  for (let at = 0; at < data.length; at += 4) {
    const [r = 0, g = 0, b = 0, alpha = 0] = data.subarray(at, at + 4);
    const key = ((r >> 5) << 6) | ((g >> 5) << 3) | (b >> 5);
    const bin = bins.get(key) ?? { weight: 0, r: 0, g: 0, b: 0 };
    bins.set(key, { weight: bin.weight + alpha, r: bin.r + r * alpha, g: bin.g + g * alpha, b: bin.b + b * alpha });
  }
  const { weight, r, g, b } = [...bins.values()].reduce((best, bin) => (bin.weight > best.weight ? bin : best));
  return weight ? toHex([r, g, b].map((sum) => Math.round(sum / weight))) : "transparent";
}
