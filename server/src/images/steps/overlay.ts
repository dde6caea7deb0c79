import type { Overlay } from "#gen/image_steps.js";
import { invalidField } from "../../errors.js";
import type { Planner } from "./step.js";

export const overlay: Planner<Overlay> = (_step, _input, field) => {
  throw invalidField(field, "is not available");
};
