import type { Flip } from "#gen/image_steps.js";
import type { Planner } from "./step.js";

export const flip: Planner<Flip> = ({ horizontal, vertical }, shape) => ({
  shape,
  apply: (image) => image.flip(horizontal, vertical),
});
