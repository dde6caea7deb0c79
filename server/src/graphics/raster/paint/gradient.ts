import { type Gradient, GradientStop } from "#gen/drawing.js";
import { checkRange, invalidField, required } from "../../../api/errors.js";
import type { PixelFormat } from "../raster.js";
import { checkPoint } from "../shapes/contour.js";
import { rampOf } from "./gradient-stops.js";
import type { Shader } from "./shader.js";

/** Gives the gradient's offset at a point, in coordinates where the start is (0, 0) and the end (1, 0). */
type Measure = (along: number, across: number) => number;

/** Writes the ink at a point. */
type Sampler = (x: number, y: number, inks: Float64Array, at: number) => void;

const BLACK_TO_WHITE = ["black", "white"].map((color, offset) => GradientStop.create({ offset, color }));
const MIN_LENGTH = 1e-6;
const fraction = (value: number) => value - Math.floor(value);

const SHAPES: Partial<Record<Gradient["shape"], Measure>> = {
  GRADIENT_SHAPE_BILINEAR: (along) => Math.abs(along),
  GRADIENT_SHAPE_SQUARE: (along, across) => Math.max(Math.abs(along), Math.abs(across)),
  GRADIENT_SHAPE_REVOLUTION: (along, across) => fraction(Math.atan2(across, along) / (2 * Math.PI)),
  GRADIENT_SHAPE_CONICAL: (along, across) => Math.abs(Math.atan2(across, along)) / Math.PI,
};

export function gradientShader(gradient: Gradient, field: string, format: PixelFormat): Shader {
  const start = checkPoint(gradient.start ?? { x: 0, y: 0 }, `${field}.start`);
  const end = checkPoint(required(gradient.end, `${field}.end`), `${field}.end`);
  const length = Math.hypot(end.x - start.x, end.y - start.y);
  if (length < MIN_LENGTH) throw invalidField(`${field}.end`, "must differ from the start");
  const dx = (end.x - start.x) / length ** 2;
  const dy = (end.y - start.y) / length ** 2;
  const measure = repeated(measureOf(gradient, field), gradient, field);
  const ramp = rampOf(gradient.stops.length ? gradient.stops : BLACK_TO_WHITE, `${field}.stops`, format);
  const atPoint: Sampler = (x, y, inks, at) =>
    ramp(measure((x - start.x) * dx + (y - start.y) * dy, (y - start.y) * dx - (x - start.x) * dy), inks, at);
  const side = checkRange(gradient.superSample || 1, `${field}.super_sample`, 1, 4);
  const sample = side === 1 ? atPoint : averaged(atPoint, side);

  return (y, left, right, inks) => {
    for (let x = left; x < right; x++) sample(x, y, inks, 4 * (x - left));
  };
}

function averaged(sample: Sampler, side: number): Sampler {
  const shifts = Array.from({ length: side }, (_, index) => (index + 0.5) / side - 0.5);
  const ink = new Float64Array(4);
  return (x, y, inks, at) => {
    inks.fill(0, at, at + 4);
    for (const down of shifts) {
      for (const across of shifts) {
        sample(x + across, y + down, ink, 0);
        for (let channel = 0; channel < 4; channel++) {
          inks[at + channel] = (inks[at + channel] as number) + (ink[channel] as number) / side ** 2;
        }
      }
    }
  };
}

function measureOf({ radial, shape }: Gradient, field: string): Measure {
  if (radial && shape !== "GRADIENT_SHAPE_UNSPECIFIED") throw invalidField(`${field}.shape`, "cannot go with radial");
  if (radial) return (along, across) => Math.sqrt(along * along + across * across);
  return SHAPES[shape] ?? ((along) => along);
}

function repeated(measure: Measure, { repeat, shape }: Gradient, field: string): Measure {
  if (repeat === "GRADIENT_REPEAT_UNSPECIFIED" || repeat === "GRADIENT_REPEAT_NONE") return measure;
  if (shape === "GRADIENT_SHAPE_REVOLUTION" || shape === "GRADIENT_SHAPE_CONICAL") {
    throw invalidField(`${field}.repeat`, `cannot go with ${shape}`);
  }
  // The epsilon keeps rounding from moving the first pixel of a period to the end of the previous one.
  if (repeat === "GRADIENT_REPEAT_SAWTOOTH") return (along, across) => fraction(measure(along, across) + 1e-10);
  return (along, across) => 1 - Math.abs(2 * fraction(measure(along, across) / 2) - 1);
}
