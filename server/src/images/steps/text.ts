import type { TextBlock } from "#gen/text_layout.js";
import type { Planner } from "./step.js";

export const text: Planner<TextBlock> = () => {
  throw new Error("not built");
};
