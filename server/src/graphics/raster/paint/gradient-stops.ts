import { convertHsvToRgb, convertRgbToHsv } from "culori";
import type { GradientCurve, GradientStop } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { type Color, parseColor } from "../color.js";
import { type PixelFormat, wrap } from "../raster.js";
import { type Ink, inkOf, putInk } from "./shader.js";

/** Replaces `count` offsets, each of which stands in the first place of an ink, with the inks that lie at them. */
export type Ramp = (inks: Float64Array, count: number) => void;

/** Writes the ink at a fraction of the way from one stop to the next. */
type Mix = (fraction: number, inks: Float64Array, at: number) => void;

/** A span lies between two stops, before the first or after the last. */
interface Span {
  start: number;
  end: number;
  first: Ink;
  last: Ink;
  /** This is undefined for an even mix in RGB, which is the usual one and is several times as fast without a call. */
  mix: Mix | undefined;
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
  const spans = [undefined, ...checked].map((stop, index) => spanOf(stop, checked[index], format));

  return (inks, count) => {
    for (let at = 0; at < 4 * count; ) {
      let index = 0;
      for (let last = spans.length - 1; index < last; ) {
        const middle = (index + last) >> 1;
        if ((spans[middle] as Span).end <= (inks[at] as number)) index = middle + 1;
        else last = middle;
      }
      at = fillSpan(spans[index] as Span, inks, at, 4 * count);
    }
  };
}

function checkStop(stop: GradientStop, field: string): Checked {
  checkRange(stop.offset, `${field}.offset`, 0, 1);
  if (stop.middle !== undefined) checkRange(stop.middle, `${field}.middle`, 0, 1);
  return { ...stop, field, color: parseColor(stop.color, `${field}.color`) };
}

function spanOf(from: Checked | undefined, to: Checked | undefined, format: PixelFormat): Span {
  const [start, end] = [from?.offset ?? Number.NEGATIVE_INFINITY, to?.offset ?? Number.POSITIVE_INFINITY];
  const [first, last] = [from ?? to, to ?? from].map((stop) => inkOf((stop as Checked).color, format)) as [Ink, Ink];
  return { start, end, first, last, mix: from && specialMix(from, to, format) };
}

/** Does the work of a `Ramp` from the place `begin` until an offset lies outside the span, and returns that place. */
function fillSpan({ start, end, first, last, mix }: Span, inks: Float64Array, begin: number, limit: number): number {
  const length = end - start;
  const origin = Number.isFinite(length) ? start : 0;
  const [red, green, blue, alpha] = first;
  const redChange = last[0] - red;
  const greenChange = last[1] - green;
  const blueChange = last[2] - blue;
  const alphaChange = last[3] - alpha;
  let at = begin;
  for (; at < limit; at += 4) {
    const offset = inks[at] as number;
    if (offset < start || offset >= end) break;
    const fraction = (offset - origin) / length;
    if (mix) mix(fraction, inks, at);
    else {
      inks[at] = red + redChange * fraction;
      inks[at + 1] = green + greenChange * fraction;
      inks[at + 2] = blue + blueChange * fraction;
      inks[at + 3] = alpha + alphaChange * fraction;
    }
  }
  return at;
}

function specialMix(from: Checked, to: Checked | undefined, format: PixelFormat): Mix | undefined {
  const { middle, curve, hueTurn } = from;
  const isEven = middle === undefined && curve === "GRADIENT_CURVE_UNSPECIFIED";
  const turns = hueTurn !== "HUE_TURN_UNSPECIFIED";
  if (isEven && !turns) return undefined;
  if (!to) {
    throw invalidField(from.field, "is the last stop, so it takes no middle, curve or hue_turn: they lead to the next");
  }
  const mix = turns ? byHue(from, to.color, format) : byRgb(inkOf(from.color, format), inkOf(to.color, format));
  if (isEven) return mix;
  const bend = CURVES[curve] ?? ((fraction) => fraction);
  return (fraction, inks, at) => mix(bend(centred(fraction, middle ?? 0.5)), inks, at);
}

/** Maps `middle` to 0.5, and scales each side of it linearly. */
function centred(fraction: number, middle: number): number {
  if (fraction === 0) return 0;
  return fraction < middle ? fraction / middle / 2 : 0.5 + (fraction - middle) / (1 - middle) / 2;
}

function byRgb(from: Ink, to: Ink): Mix {
  return (fraction, inks, at) => {
    for (let channel = 0; channel < 4; channel++) {
      const first = from[channel] as number;
      inks[at + channel] = first + ((to[channel] as number) - first) * fraction;
    }
  };
}

function byHue({ color, hueTurn }: Checked, next: Color, format: PixelFormat): Mix {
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
