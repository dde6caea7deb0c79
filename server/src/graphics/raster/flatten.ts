import type { Color } from "./color.js";
import { LazyImage } from "./lazy-image.js";
import { colorChannels, createRaster, hasAlpha, maxSample, type Raster } from "./raster.js";

/** Composites the image over a colour. A translucent colour is first composited over white. */
export function flatten(raster: Raster, color: Color): Raster {
  const { channels, bits, data } = raster;
  if (!hasAlpha(channels)) return raster;
  const full = maxSample(bits);
  const isGray = color.r === color.g && color.g === color.b;
  const result = createRaster({ ...raster, channels: isGray ? colorChannels(channels) : 3 });
  const { data: flat, channels: stride } = result;
  for (const [channel, sample] of [color.r, color.g, color.b].slice(0, stride).entries()) {
    const behind = (Math.round(255 - ((255 - sample) * color.alpha) / 255) * full) / 255;
    const offset = channels === 2 ? 0 : channel;
    for (let from = 0, to = channel; from < data.length; from += channels, to += stride) {
      const alpha = data[from + channels - 1] as number;
      flat[to] = ((data[from + offset] as number) * alpha + behind * (full - alpha)) / full + 0.5;
    }
  }
  return result;
}

/** An image without alpha is returned as it is, so its pipeline is not run. */
export async function flattenImage(image: LazyImage, background: Color): Promise<LazyImage> {
  return hasAlpha(image.shape.channels) ? LazyImage.of(flatten(await image.pixels(), background)) : image;
}
