import { colorChannels, hasAlpha, type Raster, type Samples } from "../raster.js";
import type { Blender } from "./shader.js";

/** Replaces the named HSV components of a pixel with the ink's. The pixel keeps its alpha. */
export function hsvBlender(target: Raster, takes: { hue?: true; saturation?: true; value?: true }): Blender {
  const { data, channels } = target;
  const colors = colorChannels(channels);
  const old = new HsvColor(colors);
  const ink = new HsvColor(colors);
  return (at, inks, from, strength) => {
    const over = (inks[from + 3] as number) * strength;
    if (over === 0 || (hasAlpha(channels) && data[at + colors] === 0)) return;
    old.read(data, at);
    ink.read(inks, from);
    const hue = takes.hue && ink.saturation > 0 ? ink : old;
    const saturation = takes.saturation && colors === 3 ? ink.saturation : old.saturation;
    const value = takes.value ? ink.value : old.value;
    for (let channel = 0; channel < colors; channel++) {
      const before = data[at + channel] as number;
      const color = value * (1 - saturation * (hue.dips[channel] as number));
      data[at + channel] = before + (color - before) * over + 0.5;
    }
  };
}

class HsvColor {
  /** The hue is held as each channel's position from the highest (0) to the lowest (1). Gray counts as red. */
  readonly dips = new Float64Array(3);
  saturation = 0;
  value = 0;

  constructor(private readonly colors: number) {}

  read(samples: Samples | Float64Array, at: number): void {
    let max = 0;
    let min = Number.POSITIVE_INFINITY;
    for (let channel = 0; channel < this.colors; channel++) {
      max = Math.max(max, samples[at + channel] as number);
      min = Math.min(min, samples[at + channel] as number);
    }
    for (let channel = 0; channel < this.colors; channel++) {
      const dip = max - (samples[at + channel] as number);
      this.dips[channel] = max > min ? dip / (max - min) : Math.sign(channel);
    }
    this.saturation = max > min ? (max - min) / max : 0;
    this.value = max;
  }
}
