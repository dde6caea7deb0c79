import type { Gradient } from "#gen/drawing.js";
import { checkRange, invalidField, required } from "../../errors.js";
import { parseColor } from "../color.js";
import type { PixelKind } from "../raster.js";
import { checkPoint } from "../shapes/contour.js";
import { type Ink, inkOf, type Shader } from "./shader.js";

interface Stop {
  offset: number;
  ink: Ink;
}

/** The offset at a pixel, in a frame where the start is (0, 0) and the end (1, 0). */
type Measure = (along: number, across: number) => number;

const BLACK_TO_WHITE = [
  { offset: 0, color: "black" },
  { offset: 1, color: "white" },
];
const SHORTEST = 1e-6;
const fraction = (value: number) => value - Math.floor(value);

export function gradientShader(gradient: Gradient, field: string, kind: PixelKind): Shader {
  const start = checkPoint(gradient.start ?? { x: 0, y: 0 }, `${field}.start`);
  const end = checkPoint(required(gradient.end, `${field}.end`), `${field}.end`);
  const length = Math.hypot(end.x - start.x, end.y - start.y);
  if (length < SHORTEST) throw invalidField(`${field}.end`, "must differ from the start");
  const dx = (end.x - start.x) / length ** 2;
  const dy = (end.y - start.y) / length ** 2;
  const measure = repeated(measureOf(gradient, field), gradient, field);
  const stops = (gradient.stops.length ? gradient.stops : BLACK_TO_WHITE)
    .map(({ offset, color }, index) => ({
      offset: checkRange(offset, `${field}.stops[${index}].offset`, 0, 1),
      ink: inkOf(parseColor(color, `${field}.stops[${index}].color`), kind),
    }))
    .sort((a, b) => a.offset - b.offset);

  return (y, left, right, inks) => {
    const down = y - start.y;
    for (let x = left; x < right; x++) {
      const offset = measure((x - start.x) * dx + down * dy, down * dx - (x - start.x) * dy);
      putMixed(stops, offset, inks, 4 * (x - left));
    }
  };
}

function measureOf({ radial, shape }: Gradient, field: string): Measure {
  if (radial && shape !== "GRADIENT_SHAPE_UNSPECIFIED") throw invalidField(`${field}.shape`, "cannot go with radial");
  if (radial) return (along, across) => Math.sqrt(along * along + across * across);
  switch (shape) {
    case "GRADIENT_SHAPE_BILINEAR":
      return (along) => Math.abs(along);
    case "GRADIENT_SHAPE_SQUARE":
      return (along, across) => Math.max(Math.abs(along), Math.abs(across));
    case "GRADIENT_SHAPE_REVOLUTION":
      return (along, across) => fraction(Math.atan2(across, along) / (2 * Math.PI));
    case "GRADIENT_SHAPE_CONICAL":
      return (along, across) => Math.abs(Math.atan2(across, along)) / Math.PI;
    default:
      return (along) => along;
  }
}

function repeated(measure: Measure, { repeat, shape }: Gradient, field: string): Measure {
  if (repeat === "GRADIENT_REPEAT_UNSPECIFIED" || repeat === "GRADIENT_REPEAT_NONE") return measure;
  if (shape === "GRADIENT_SHAPE_REVOLUTION" || shape === "GRADIENT_SHAPE_CONICAL") {
    throw invalidField(`${field}.repeat`, `cannot go with ${shape}`);
  }
  // Rounding must not leave a pixel that starts a tooth at the end of the one before.
  if (repeat === "GRADIENT_REPEAT_SAWTOOTH") return (along, across) => fraction(measure(along, across) + 1e-10);
  return (along, across) => 1 - Math.abs(2 * fraction(measure(along, across) / 2) - 1);
}

function putMixed(stops: Stop[], offset: number, inks: Float64Array, at: number): void {
  let passed = 0;
  for (let most = stops.length; passed < most; ) {
    const middle = (passed + most) >> 1;
    if ((stops[middle] as Stop).offset <= offset) passed = middle + 1;
    else most = middle;
  }
  const from = stops[Math.max(passed - 1, 0)] as Stop;
  const to = stops[Math.min(passed, stops.length - 1)] as Stop;
  const share = from === to ? 0 : (offset - from.offset) / (to.offset - from.offset);
  for (let channel = 0; channel < 4; channel++) {
    const first = from.ink[channel] as number;
    inks[at + channel] = first + ((to.ink[channel] as number) - first) * share;
  }
}
