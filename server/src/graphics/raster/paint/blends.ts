import type { Blend } from "#gen/drawing.js";
import { unitNoise } from "../noise.js";
import { clamp, colorChannels, hasAlpha, maxSample, type Raster } from "../raster.js";
import { hsvBlender } from "./hsv-blends.js";
import type { Blender } from "./shader.js";

const BLENDERS: Partial<Record<Blend, (target: Raster, full: number) => Blender>> = {
  BLEND_REPLACE: replacing,
  BLEND_DISSOLVE: dissolving,
  BLEND_ADD: (target) => adding(target, 1),
  BLEND_SUBTRACT: (target) => adding(target, -1),
  BLEND_MULTIPLY: (target, full) => blending(target, (ink, old) => (ink * old) / full),
  BLEND_DIFFERENCE: (target) => blending(target, (ink, old) => Math.abs(ink - old)),
  BLEND_LIGHTEN: (target) => blending(target, Math.max),
  BLEND_DARKEN: (target) => blending(target, Math.min),
  BLEND_HUE: (target) => hsvBlender(target, { hue: true }),
  BLEND_SATURATION: (target) => hsvBlender(target, { saturation: true }),
  BLEND_VALUE: (target) => hsvBlender(target, { value: true }),
  BLEND_COLOR: (target) => hsvBlender(target, { hue: true, saturation: true }),
};

export const blenderOn = (target: Raster, blend: Blend): Blender =>
  BLENDERS[blend]?.(target, maxSample(target.bits)) ?? blending(target);

const layoutOf = ({ data, channels, bits }: Raster) => ({
  data,
  colors: colorChannels(channels),
  full: maxSample(bits),
  isTranslucent: hasAlpha(channels),
});

/** Composites as the W3C specifies. `mix` is the blend function, and without it the mode is source-over. */
function blending(target: Raster, mix?: (ink: number, old: number) => number): Blender {
  const { data, colors, full, isTranslucent } = layoutOf(target);
  return (at, inks, from, strength) => {
    const over = (inks[from + 3] as number) * strength;
    if (over === 0) return;
    const under = isTranslucent ? (data[at + colors] as number) / full : 1;
    const alpha = over + under * (1 - over);
    const fraction = over / alpha;
    for (let channel = 0; channel < colors; channel++) {
      const ink = inks[from + channel] as number;
      const old = data[at + channel] as number;
      const color = mix ? ink + (mix(ink, old) - ink) * under : ink;
      data[at + channel] = old + (color - old) * fraction + 0.5;
    }
    if (isTranslucent) data[at + colors] = alpha * full + 0.5;
  };
}

function adding(target: Raster, sign: 1 | -1): Blender {
  const { data, colors, full, isTranslucent } = layoutOf(target);
  return (at, inks, from, strength) => {
    const over = (inks[from + 3] as number) * strength;
    if (over === 0) return;
    const under = isTranslucent ? (data[at + colors] as number) / full : 1;
    const alpha = Math.min(over + under, 1);
    for (let channel = 0; channel < colors; channel++) {
      const sum = (data[at + channel] as number) * under + sign * (inks[from + channel] as number) * over;
      data[at + channel] = clamp(sum / alpha, 0, full) + 0.5;
    }
    if (isTranslucent) data[at + colors] = alpha * full + 0.5;
  };
}

function replacing(target: Raster): Blender {
  const { data, colors, full, isTranslucent } = layoutOf(target);
  return (at, inks, from, strength) => {
    let fraction = strength;
    if (isTranslucent) {
      const over = (inks[from + 3] as number) * strength;
      const alpha = over + ((data[at + colors] as number) / full) * (1 - strength);
      if (alpha > 0) fraction = over / alpha;
      data[at + colors] = alpha * full + 0.5;
    }
    for (let channel = 0; channel < colors; channel++) {
      const old = data[at + channel] as number;
      data[at + channel] = old + ((inks[from + channel] as number) - old) * fraction + 0.5;
    }
  };
}

function dissolving(target: Raster): Blender {
  const { data, colors, full, isTranslucent } = layoutOf(target);
  return (at, inks, from, strength) => {
    if ((inks[from + 3] as number) * strength <= unitNoise(at / target.channels)) return;
    for (let channel = 0; channel < colors; channel++) data[at + channel] = (inks[from + channel] as number) + 0.5;
    if (isTranslucent) data[at + colors] = full;
  };
}
