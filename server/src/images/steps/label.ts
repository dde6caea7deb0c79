import type { TextLabel } from "#gen/text_layout.js";
import type { Planner } from "./step.js";

export const label: Planner<TextLabel> = () => {
  throw new Error("not built");
};
