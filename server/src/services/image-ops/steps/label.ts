import type { TextLabel } from "#gen/text_layout.js";
import { typesetLabel } from "../../text-layout/tasks.js";
import type { Planner } from "./step.js";
import { planText } from "./text.js";

export const label: Planner<TextLabel> = async (step, input, field, tools) =>
  planText(step, await typesetLabel(step, field, tools), input, field, tools);
