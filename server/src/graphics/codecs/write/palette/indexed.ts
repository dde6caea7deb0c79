import type { Color } from "../../../raster/color.js";
import { type Channels, createRaster, hasAlpha, pixelCount, type Raster, type Size } from "../../../raster/raster.js";

/** An indexed image has a palette of at most 256 colours. */
export interface Indexed extends Size {
  colors: Color[];
  indexes: Uint8Array;
}

export const isGray = ({ r, g, b }: Color): boolean => r === g && g === b;
export const isBilevel = ({ colors }: Indexed): boolean =>
  colors.every((color) => isGray(color) && color.r % 255 === 0 && color.alpha === 255);
export const colorKey = ({ r, g, b, alpha }: Color): number => r | (g << 8) | (b << 16) | (alpha << 24);
export const colorOfKey = (key: number): Color => ({
  r: key & 255,
  g: (key >> 8) & 255,
  b: (key >> 16) & 255,
  alpha: key >>> 24,
});

/** Returns the `colorKey` of an 8-bit pixel. */
export function keyAt({ data, channels }: Raster, pixel: number): number {
  const at = pixel * channels;
  const first = data[at] as number;
  const rgb =
    channels < 3 ? first * 0x10101 : first | ((data[at + 1] as number) << 8) | ((data[at + 2] as number) << 16);
  return rgb | ((hasAlpha(channels) ? (data[at + channels - 1] as number) : 255) << 24);
}

/** Indexes an image without changing a colour. Returns undefined if it has more than 256. */
export function indexExactly(raster: Raster): Indexed | undefined {
  const indexes = new Uint8Array(pixelCount(raster));
  const found = new Map<number, number>();
  let [lastKey, index] = [Number.NaN, 0];
  for (let pixel = 0; pixel < indexes.length; pixel++) {
    const key = keyAt(raster, pixel);
    if (key !== lastKey) {
      index = found.get(key) ?? found.size;
      if (index === 256) return undefined;
      if (index === found.size) found.set(key, index);
      lastKey = key;
    }
    indexes[pixel] = index;
  }
  return { width: raster.width, height: raster.height, colors: [...found.keys()].map(colorOfKey), indexes };
}

/** Maps each pixel's colour to one byte. */
export function mapIndexes({ colors, indexes }: Indexed, value: (color: Color) => number): Uint8Array {
  const values = Uint8Array.from(colors, value);
  return indexes.map((index) => values[index] as number);
}

/** Converts indexes back to samples, in as few channels as the colours need. */
export function expand(indexed: Indexed): Raster {
  const { width, height, colors, indexes } = indexed;
  const parts: (keyof Color)[] = colors.every(isGray) ? ["r"] : ["r", "g", "b"];
  if (colors.some(({ alpha }) => alpha < 255)) parts.push("alpha");
  const raster = createRaster({ width, height, channels: parts.length as Channels, bits: 8 });
  for (const [channel, part] of parts.entries()) {
    const plane = mapIndexes(indexed, (color) => color[part]);
    for (let at = 0; at < indexes.length; at++) raster.data[at * parts.length + channel] = plane[at] as number;
  }
  return raster;
}

/** Returns the first of `depths` that can index all the colours. */
export const indexBits = ({ colors }: Indexed, depths: number[]): number =>
  depths.find((bits) => colors.length <= 2 ** bits) ?? 8;
