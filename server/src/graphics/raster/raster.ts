export interface Size {
  width: number;
  height: number;
}

export interface Area extends Size {
  left: number;
  top: number;
}

/** The channel counts stand for gray, gray with alpha, RGB and RGBA. */
export type Channels = 1 | 2 | 3 | 4;
export type Bits = 8 | 16;
export type Samples = Uint8Array | Uint16Array;

export interface PixelFormat {
  channels: Channels;
  bits: Bits;
}

export interface Shape extends Size, PixelFormat {}

/** A raster holds interleaved samples, row by row. Its alpha is not premultiplied. */
export interface Raster extends Shape {
  data: Samples;
}

/** A wide raster may have more than four channels. */
type WideRaster = Omit<Raster, "channels"> & { channels: number };

export const pixelCount = ({ width, height }: Size): number => width * height;
export const byteCount = (shape: Shape): number => (pixelCount(shape) * shape.channels * shape.bits) / 8;
export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;
export const hasAlpha = (channels: number): boolean => channels % 2 === 0;
export const withAlpha = (channels: Channels): Channels => (channels < 3 ? 2 : 4);
export const colorChannels = (channels: Channels): 1 | 3 => (channels < 3 ? 1 : 3);
export const maxSample = (bits: Bits): number => (bits === 8 ? 255 : 65_535);
export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);
/** Returns the modulus, which is never negative. */
export const wrap = (value: number, period: number): number => ((value % period) + period) % period;
export const shapeOf = ({ width, height, channels, bits }: Shape): Shape => ({ width, height, channels, bits });

/** Views samples as bytes, without a copy. 16-bit samples are in the machine's byte order. */
export const bytesOf = (data: Samples): Buffer => Buffer.from(data.buffer, data.byteOffset, data.byteLength);

/** Inverts `bytesOf`. */
export function samplesOf(bytes: Uint8Array, bits: Bits): Samples {
  const aligned = bits === 16 && bytes.byteOffset % 2 ? new Uint8Array(bytes) : bytes;
  // The result is never a Buffer, whose slice() does not copy. Loops are also faster over fewer array types.
  const Type = bits === 8 ? Uint8Array : Uint16Array;
  return new Type(aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / Type.BYTES_PER_ELEMENT);
}

/** Every pixel gets the samples of `fill`, or else zeros. */
export function createRaster(shape: Shape, fill?: number[]): Raster {
  const Type = shape.bits === 8 ? Uint8Array : Uint16Array;
  const data = new Type(pixelCount(shape) * shape.channels);
  if (fill) bytesOf(data).fill(bytesOf(Type.from(fill)));
  return { ...shapeOf(shape), data };
}

export const copyRaster = (raster: Raster): Raster => ({ ...raster, data: raster.data.slice() });

/** Picks channels by their index in the old pixel. An undefined index gives a channel at its maximum. */
export function pickChannels(raster: WideRaster, picks: (number | undefined)[]): Raster {
  const { channels, data } = raster;
  const result = createRaster({ ...raster, channels: picks.length as Channels }, [maxSample(raster.bits)]);
  const samples = result.data;
  for (const [channel, pick] of picks.entries()) {
    if (pick === undefined) continue;
    for (let to = channel, from = pick; to < samples.length; to += picks.length, from += channels) {
      samples[to] = data[from] as number;
    }
  }
  return result;
}

/** Adds or drops alpha, and expands gray to RGB. RGB becomes gray by its first channel, so it must look gray. */
export function withChannels(raster: WideRaster, channels: Channels): Raster {
  if (raster.channels === channels) return { ...raster, channels };
  const isGray = raster.channels < 3;
  const colors = channels < 3 ? [0] : isGray ? [0, 0, 0] : [0, 1, 2];
  const alpha = isGray ? 1 : 3;
  return pickChannels(raster, hasAlpha(channels) ? [...colors, alpha < raster.channels ? alpha : undefined] : colors);
}

export function withBits(raster: Raster, bits: Bits): Raster {
  if (raster.bits === bits) return raster;
  const result = createRaster({ ...raster, bits });
  const factor = maxSample(bits) / maxSample(raster.bits);
  for (let at = 0; at < result.data.length; at++) result.data[at] = (raster.data[at] as number) * factor + 0.5;
  return result;
}

/** Copies `source` into `target`, which must have the same pixel format and be large enough. */
export function paste(target: Raster, source: Raster, left: number, top: number): void {
  const rowLength = source.width * source.channels;
  for (let y = 0; y < source.height; y++) {
    const row = source.data.subarray(y * rowLength, (y + 1) * rowLength);
    target.data.set(row, ((top + y) * target.width + left) * target.channels);
  }
}

/** Copies an area, which must lie within the raster. */
export function cut(source: Raster, { left, top, width, height }: Area): Raster {
  const result = createRaster({ ...source, width, height });
  const rowLength = width * source.channels;
  for (let y = 0; y < height; y++) {
    const start = ((top + y) * source.width + left) * source.channels;
    result.data.set(source.data.subarray(start, start + rowLength), y * rowLength);
  }
  return result;
}

/** Transposes each of a series of matrices. This converts between pixel and line interleaving. */
export function transposeEach(samples: Samples, rows: number, columns: number): Samples {
  const result = samples instanceof Uint16Array ? new Uint16Array(samples.length) : new Uint8Array(samples.length);
  for (let start = 0, to = 0; start < samples.length; start += rows * columns) {
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) result[to++] = samples[start + row * columns + column] as number;
    }
  }
  return result;
}
