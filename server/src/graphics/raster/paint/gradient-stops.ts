import type { GradientCurve, GradientStop } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { type Color, parseColor } from "../color.js";
import { type PixelFormat, wrap } from "../raster.js";
import { type Ink, inkOf, putInk } from "./shader.js";

/** Writes the ink that lies at an offset. */
export type Ramp = (offset: number, inks: Float64Array, at: number) => void;

interface Stop {
  offset: number;
  /** Writes the ink at a share of the way to the next stop. */
  onward: Ramp;
}

type Checked = Omit<GradientStop, "color"> & { color: Color; field: string };

const CURVES: Partial<Record<GradientCurve, (share: number) => number>> = {
  GRADIENT_CURVE_SINE: (share) => (1 - Math.cos(share * Math.PI)) / 2,
  GRADIENT_CURVE_EASE_OUT: (share) => Math.sqrt(1 - (1 - share) ** 2),
  GRADIENT_CURVE_EASE_IN: (share) => 1 - Math.sqrt(1 - share ** 2),
};

export function rampOf(given: GradientStop[], field: string, kind: PixelFormat): Ramp {
  const checked = given.map((stop, index) => checkStop(stop, `${field}[${index}]`)).sort((a, b) => a.offset - b.offset);
  const stops = checked.map((stop, index) => ({
    offset: stop.offset,
    onward: segment(stop, checked[index + 1], kind),
  }));

  return (offset, inks, at) => {
    let passed = 0;
    for (let most = stops.length; passed < most; ) {
      const middle = (passed + most) >> 1;
      if ((stops[middle] as Stop).offset <= offset) passed = middle + 1;
      else most = middle;
    }
    const from = stops[Math.max(passed - 1, 0)] as Stop;
    const to = stops[Math.min(passed, stops.length - 1)] as Stop;
    from.onward(from === to ? 0 : (offset - from.offset) / (to.offset - from.offset), inks, at);
  };
}

function checkStop(stop: GradientStop, field: string): Checked {
  checkRange(stop.offset, `${field}.offset`, 0, 1);
  if (stop.middle !== undefined) checkRange(stop.middle, `${field}.middle`, 0, 1);
  return { ...stop, field, color: parseColor(stop.color, `${field}.color`) };
}

function segment(from: Checked, to: Checked | undefined, kind: PixelFormat): Ramp {
  const { middle, curve, hueTurn } = from;
  const isPlain = middle === undefined && curve === "GRADIENT_CURVE_UNSPECIFIED";
  const turns = hueTurn !== "HUE_TURN_UNSPECIFIED";
  if (!to && (turns || !isPlain)) {
    throw invalidField(from.field, "is the last stop, so it takes no middle, curve or hue_turn: they lead to the next");
  }
  const mix =
    to && turns ? byHue(from, to.color, kind) : straight(inkOf(from.color, kind), inkOf((to ?? from).color, kind));
  if (isPlain) return mix;
  const bend = CURVES[curve] ?? ((share) => share);
  return (share, inks, at) => mix(bend(centred(share, middle ?? 0.5)), inks, at);
}

/** Stretches the two sides of `middle` to a half each. */
function centred(share: number, middle: number): number {
  if (share === 0) return 0;
  return share < middle ? share / middle / 2 : 0.5 + (share - middle) / (1 - middle) / 2;
}

function straight(from: Ink, to: Ink): Ramp {
  return (share, inks, at) => {
    for (let channel = 0; channel < 4; channel++) {
      const first = from[channel] as number;
      inks[at + channel] = first + ((to[channel] as number) - first) * share;
    }
  };
}

function byHue({ color, hueTurn }: Checked, next: Color, kind: PixelFormat): Ramp {
  const [from, to] = [hsvOf(color), hsvOf(next)];
  const turn = hueTurn === "HUE_TURN_INCREASING" ? wrap(to.hue - from.hue, 6) : -wrap(from.hue - to.hue, 6);
  return (share, inks, at) => {
    const interpolate = (first: number, last: number) => first + (last - first) * share;
    const [saturation, value] = [interpolate(from.saturation, to.saturation), interpolate(from.value, to.value)];
    const level = (shift: number) => {
      const sixths = wrap(from.hue + turn * share + shift, 6);
      return value * (1 - saturation * Math.max(0, Math.min(sixths, 4 - sixths, 1)));
    };
    putInk(
      inks,
      at,
      inkOf({ r: level(5), g: level(3), b: level(1), alpha: interpolate(color.alpha, next.alpha) }, kind),
    );
  };
}

/** The hue is in sixths of a turn; that of gray is red. */
function hsvOf({ r, g, b }: Color) {
  const value = Math.max(r, g, b);
  const range = value - Math.min(r, g, b);
  if (!range) return { hue: 0, saturation: 0, value };
  const hue = value === r ? (g - b) / range : value === g ? 2 + (b - r) / range : 4 + (r - g) / range;
  return { hue, saturation: range / value, value };
}
