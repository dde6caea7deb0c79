import { convertHsvToRgb, convertRgbToHsv } from "culori";
import type { GradientCurve, GradientStop } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { type Color, parseColor } from "../color.js";
import { type PixelFormat, wrap } from "../raster.js";
import { type Ink, inkOf, putInk } from "./shader.js";

/** Writes the ink that lies at an offset. */
export type Ramp = (offset: number, inks: Float64Array, at: number) => void;

interface Stop {
  offset: number;
  /** Writes the ink at a fraction of the way to the next stop. */
  toNext: Ramp;
}

type Checked = Omit<GradientStop, "color"> & { color: Color; field: string };

const CURVES: Partial<Record<GradientCurve, (fraction: number) => number>> = {
  GRADIENT_CURVE_SINE: (fraction) => (1 - Math.cos(fraction * Math.PI)) / 2,
  GRADIENT_CURVE_EASE_OUT: (fraction) => Math.sqrt(1 - (1 - fraction) ** 2),
  GRADIENT_CURVE_EASE_IN: (fraction) => 1 - Math.sqrt(1 - fraction ** 2),
};

export function rampOf(requested: GradientStop[], field: string, format: PixelFormat): Ramp {
  const checked = requested
    .map((stop, index) => checkStop(stop, `${field}[${index}]`))
    .sort((a, b) => a.offset - b.offset);
  const stops = checked.map((stop, index) => ({
    offset: stop.offset,
    toNext: segment(stop, checked[index + 1], format),
  }));

  return (offset, inks, at) => {
    let passed = 0;
    for (let max = stops.length; passed < max; ) {
      const middle = (passed + max) >> 1;
      if ((stops[middle] as Stop).offset <= offset) passed = middle + 1;
      else max = middle;
    }
    const from = stops[Math.max(passed - 1, 0)] as Stop;
    const to = stops[Math.min(passed, stops.length - 1)] as Stop;
    from.toNext(from === to ? 0 : (offset - from.offset) / (to.offset - from.offset), inks, at);
  };
}

function checkStop(stop: GradientStop, field: string): Checked {
  checkRange(stop.offset, `${field}.offset`, 0, 1);
  if (stop.middle !== undefined) checkRange(stop.middle, `${field}.middle`, 0, 1);
  return { ...stop, field, color: parseColor(stop.color, `${field}.color`) };
}

function segment(from: Checked, to: Checked | undefined, format: PixelFormat): Ramp {
  const { middle, curve, hueTurn } = from;
  const isPlain = middle === undefined && curve === "GRADIENT_CURVE_UNSPECIFIED";
  const turns = hueTurn !== "HUE_TURN_UNSPECIFIED";
  if (!to && (turns || !isPlain)) {
    throw invalidField(from.field, "is the last stop, so it takes no middle, curve or hue_turn: they lead to the next");
  }
  const mix =
    to && turns ? byHue(from, to.color, format) : byRgb(inkOf(from.color, format), inkOf((to ?? from).color, format));
  if (isPlain) return mix;
  const bend = CURVES[curve] ?? ((fraction) => fraction);
  return (fraction, inks, at) => mix(bend(centred(fraction, middle ?? 0.5)), inks, at);
}

/** Maps `middle` to 0.5, and scales each side of it linearly. */
function centred(fraction: number, middle: number): number {
  if (fraction === 0) return 0;
  return fraction < middle ? fraction / middle / 2 : 0.5 + (fraction - middle) / (1 - middle) / 2;
}

function byRgb(from: Ink, to: Ink): Ramp {
  return (fraction, inks, at) => {
    for (let channel = 0; channel < 4; channel++) {
      const first = from[channel] as number;
      inks[at + channel] = first + ((to[channel] as number) - first) * fraction;
    }
  };
}

function byHue({ color, hueTurn }: Checked, next: Color, format: PixelFormat): Ramp {
  // culori gives gray no hue, which counts as red here.
  const [from, to] = [
    { h: 0, ...convertRgbToHsv(color) },
    { h: 0, ...convertRgbToHsv(next) },
  ];
  const turn = hueTurn === "HUE_TURN_INCREASING" ? wrap(to.h - from.h, 360) : -wrap(from.h - to.h, 360);
  return (fraction, inks, at) => {
    const mix = (first: number, last: number) => first + (last - first) * fraction;
    const { r, g, b } = convertHsvToRgb({ h: from.h + turn * fraction, s: mix(from.s, to.s), v: mix(from.v, to.v) });
    putInk(inks, at, inkOf({ r, g, b, alpha: mix(color.alpha, next.alpha) }, format));
  };
}
