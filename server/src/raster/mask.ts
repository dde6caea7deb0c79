import { type Color, toSamples } from "./color.js";
import { type Area, colorChannels, fullSample, hasAlpha, type Raster } from "./raster.js";

/** How much of each pixel of an area a shape covers, from 0 to 255. */
export interface Mask extends Area {
  data: Buffer;
  /** Bytes from one row to the next. */
  stride: number;
}

/** Lays a colour over the picture through a mask that lies within it. Uncovered pixels are not touched. */
export function paintThrough(target: Raster, mask: Mask, color: Color): void {
  const { data, channels, bits } = target;
  const full = fullSample(bits);
  const samples = toSamples(color, { channels: colorChannels(channels), bits });
  for (let y = 0; y < mask.height; y++) {
    let at = ((mask.top + y) * target.width + mask.left) * channels;
    for (let x = 0; x < mask.width; x++, at += channels) {
      const over = ((mask.data[y * mask.stride + x] as number) * color.alpha) / 255 ** 2;
      if (over === 0) continue;
      const under = (hasAlpha(channels) ? (data[at + samples.length] as number) / full : 1) * (1 - over);
      for (let channel = 0; channel < samples.length; channel++) {
        const mixed = (samples[channel] as number) * over + (data[at + channel] as number) * under;
        data[at + channel] = mixed / (over + under) + 0.5;
      }
      if (hasAlpha(channels)) data[at + samples.length] = (over + under) * full + 0.5;
    }
  }
}
