import { type Gradient, GradientStop } from "#gen/drawing.js";
import { checkRange, invalidField, required } from "../../../api/errors.js";
import type { PixelFormat } from "../raster.js";
import { checkPoint } from "../shapes/contour.js";
import { rampOf } from "./gradient-stops.js";
import type { Shader } from "./shader.js";

/** Gives the gradient's offset at a point, in coordinates where the start is (0, 0) and the end (1, 0). */
type Measure = (along: number, across: number) => number;

const BLACK_TO_WHITE = ["black", "white"].map((color, offset) => GradientStop.create({ offset, color }));
const MIN_LENGTH = 1e-6;
const fraction = (value: number) => value - Math.floor(value);

const STRAIGHT: Measure = (along) => along;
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
  const shader: Shader = (y, left, right, inks) => {
    const count = Math.round(right - left);
    const down = y - start.y;
    const first = left - start.x;
    for (let pixel = 0; pixel < count; pixel++) {
      const along = (first + pixel) * dx + down * dy;
      // A call for each pixel would double the time of a straight gradient.
      inks[4 * pixel] = measure === STRAIGHT ? along : measure(along, down * dx - (first + pixel) * dy);
    }
    ramp(inks, count);
  };
  const side = checkRange(gradient.superSample || 1, `${field}.super_sample`, 1, 4);
  return side === 1 ? shader : averaged(shader, side);
}

/** The shader must accept coordinates that lie between pixels. */
function averaged(shader: Shader, side: number): Shader {
  const shifts = Array.from({ length: side }, (_, index) => (index + 0.5) / side - 0.5);
  let samples = new Float64Array(0);
  return (y, left, right, inks) => {
    const length = 4 * (right - left);
    if (samples.length < length) samples = new Float64Array(length);
    inks.fill(0, 0, length);
    for (const down of shifts) {
      for (const across of shifts) {
        shader(y + down, left + across, right + across, samples);
        for (let at = 0; at < length; at++) inks[at] = (inks[at] as number) + (samples[at] as number) / side ** 2;
      }
    }
  };
}

function measureOf({ radial, shape }: Gradient, field: string): Measure {
  if (radial && shape !== "GRADIENT_SHAPE_UNSPECIFIED") throw invalidField(`${field}.shape`, "cannot go with radial");
  if (radial) return (along, across) => Math.sqrt(along * along + across * across);
  return SHAPES[shape] ?? STRAIGHT;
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
