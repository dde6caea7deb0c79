import type { Draw } from "#gen/drawing.js";
import { invalidField } from "../../errors.js";
import type { Planner } from "./step.js";

export const draw: Planner<Draw> = (_step, _input, field) => {
  throw invalidField(field, "is not available");
};
