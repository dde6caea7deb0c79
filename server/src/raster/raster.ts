export interface Size {
  width: number;
  height: number;
}

export interface Area extends Size {
  left: number;
  top: number;
}

/** Gray, gray and alpha, RGB, RGBA. */
export type Channels = 1 | 2 | 3 | 4;

export interface Shape extends Size {
  channels: Channels;
}

/** 8-bit samples, pixel by pixel and row by row; alpha is not premultiplied. */
export interface Raster extends Shape {
  data: Buffer;
}

export const pixelCount = ({ width, height }: Size): number => width * height;
export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;
export const hasAlpha = (channels: number): boolean => channels % 2 === 0;
export const withAlpha = (channels: Channels): Channels => (channels < 3 ? 2 : 4);
export const colorChannels = (channels: Channels): 1 | 3 => (channels < 3 ? 1 : 3);
export const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/** Every pixel gets the samples of `fill`; by default 0. */
export function createRaster({ width, height, channels }: Shape, fill?: number[]): Raster {
  return { width, height, channels, data: Buffer.alloc(width * height * channels, fill && Buffer.from(fill)) };
}

/** Picks channels by their index in the old pixel; undefined gives a full one. */
export function pickChannels(
  { width, height, channels, data }: Size & { channels: number; data: Buffer },
  picks: (number | undefined)[],
): Raster {
  const result = createRaster({ width, height, channels: picks.length as Channels }, [255]);
  const samples = result.data;
  for (const [channel, pick] of picks.entries()) {
    if (pick === undefined) continue;
    for (let to = channel, from = pick; to < samples.length; to += picks.length, from += channels) {
      samples[to] = data[from] as number;
    }
  }
  return result;
}

/** Adds or drops alpha, and spreads gray over RGB. Colour becomes gray by its first channel, so it must be gray already. */
export function withChannels(raster: Size & { channels: number; data: Buffer }, channels: Channels): Raster {
  if (raster.channels === channels) return { ...raster, channels };
  const isGray = raster.channels < 3;
  const colors = channels < 3 ? [0] : isGray ? [0, 0, 0] : [0, 1, 2];
  const alpha = isGray ? 1 : 3;
  return pickChannels(raster, hasAlpha(channels) ? [...colors, alpha < raster.channels ? alpha : undefined] : colors);
}

/** Copies `source` into `target`, which has its channels and room for it. */
export function paste(target: Raster, source: Raster, left: number, top: number): void {
  const rowBytes = source.width * source.channels;
  for (let y = 0; y < source.height; y++) {
    source.data.copy(
      target.data,
      ((top + y) * target.width + left) * target.channels,
      y * rowBytes,
      (y + 1) * rowBytes,
    );
  }
}
