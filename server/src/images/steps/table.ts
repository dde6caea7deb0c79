import type { Step } from "#gen/image_steps.js";
import { invalidField } from "../../errors.js";
import { crop } from "./crop.js";
import { draw } from "./draw.js";
import { flip } from "./flip.js";
import { label } from "./label.js";
import { overlay } from "./overlay.js";
import { resize } from "./resize.js";
import { rotate } from "./rotate.js";
import type { Planner } from "./step.js";

type Kind = NonNullable<Step["kind"]>;

const PLANNERS: { [One in Kind as One["$case"]]: Planner<One["value"]> } = {
  resize,
  crop,
  rotate,
  flip,
  overlay,
  draw,
  label,
};

export const planStep: Planner<Step> = ({ kind }, input, field, tools) => {
  if (!kind) throw invalidField(field, `must be one of ${Object.keys(PLANNERS).join(", ")}`);
  return PLANNERS[kind.$case](kind.value as never, input, `${field}.${kind.$case}`, tools);
};
