// These are point operations, which change each pixel independently of its neighbours.
import { type Bits, type Channels, clamp, colorChannels, createRaster, maxSample, type Raster } from "./raster.js";

/** Tabulates `curve`, which works on levels from 0 to 1, for every sample of this depth. */
export function lookupTable(bits: Bits, curve: (level: number) => number): Uint16Array {
  const full = maxSample(bits);
  const table = new Uint16Array(full + 1);
  for (let sample = 0; sample <= full; sample++) table[sample] = clamp(curve(sample / full), 0, 1) * full + 0.5;
  return table;
}

export function mapChannel({ data, channels }: Raster, channel: number, table: Uint16Array): void {
  for (let at = channel; at < data.length; at += channels) data[at] = table[data[at] as number] as number;
}

export function mapColors(raster: Raster, curve: (level: number) => number): void {
  const table = lookupTable(raster.bits, curve);
  for (let channel = 0; channel < colorChannels(raster.channels); channel++) mapChannel(raster, channel, table);
}

/** Each row defines a new channel: a weight for each old channel, and then a constant from 0 to 1. */
export function mixChannels(source: Raster, rows: number[][], rounding: "nearest" | "down"): Raster {
  const { data, channels } = source;
  const full = maxSample(source.bits);
  const result = createRaster({ ...source, channels: rows.length as Channels });
  const samples = result.data;
  for (const [channel, row] of rows.entries()) {
    const weights = Float64Array.from({ length: channels }, (_, index) => row[index] ?? 0);
    const constant = (row[channels] ?? 0) * full + (rounding === "nearest" ? 0.5 : 1e-6);
    for (let from = 0, to = channel; from < data.length; to += rows.length) {
      let sum = constant;
      for (let index = 0; index < channels; index++) sum += (weights[index] as number) * (data[from++] as number);
      samples[to] = clamp(sum, 0, full);
    }
  }
  return result;
}
