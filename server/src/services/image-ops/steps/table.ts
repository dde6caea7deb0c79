import type { Step } from "#gen/image_steps.js";
import { invalidField } from "../../../api/errors.js";
import { protoName } from "../../assets/tasks.js";
import { adjust } from "./adjust.js";
import { affine } from "./affine.js";
import { autoLevels } from "./auto-levels.js";
import { blur } from "./blur.js";
import { combine } from "./combine.js";
import { convert } from "./convert.js";
import { convolve } from "./convolve.js";
import { crop } from "./crop.js";
import { draw } from "./draw.js";
import { flatten } from "./flatten.js";
import { flip } from "./flip.js";
import { invert } from "./invert.js";
import { map } from "./map.js";
import { mosaic } from "./mosaic.js";
import { noise } from "./noise.js";
import { overlay } from "./overlay.js";
import { pad } from "./pad.js";
import { resize } from "./resize.js";
import { rotate } from "./rotate.js";
import { roundCorners } from "./round-corners.js";
import { sharpen } from "./sharpen.js";
import type { Planner } from "./step.js";
import { trim } from "./trim.js";

type Kind = NonNullable<Step["kind"]>;

const PLANNERS: { [One in Kind as One["$case"]]: Planner<One["value"]> } = {
  resize,
  crop,
  rotate,
  flip,
  overlay,
  draw,
  // The text code is loaded on first use, as it takes a fifth of a worker's start-up time.
  text: async (...args) => (await import("./text.js")).text(...args),
  label: async (...args) => (await import("./text.js")).label(...args),
  convert,
  map,
  blur,
  convolve,
  combine,
  sharpen,
  adjust,
  invert,
  autoLevels,
  noise,
  mosaic,
  trim,
  pad,
  flatten,
  roundCorners,
  affine,
};

export const planStep: Planner<Step> = ({ kind }, input, field, tools) => {
  if (!kind) throw invalidField(field, `must be one of ${Object.keys(PLANNERS).map(protoName).join(", ")}`);
  return PLANNERS[kind.$case](kind.value as never, input, `${field}.${protoName(kind.$case)}`, tools);
};
