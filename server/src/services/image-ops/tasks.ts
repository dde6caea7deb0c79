import { withAssets } from "../assets/tasks.js";
import { compare } from "./compare.js";
import { assemble } from "./frames/assemble.js";
import { split } from "./frames/split.js";
import { inspect, predictSize } from "./inspect.js";
import { listFormats } from "./list-formats.js";
import { makePlaceholder } from "./placeholder.js";
import { readPixels } from "./read-pixels.js";
import { transform, transformFile } from "./transform.js";

export { infoOf } from "./inspect.js";
export { placeholderOf } from "./placeholder.js";
export { planImage } from "./plan.js";
export { openSource, withUpload } from "./source.js";
export type { TaskTools } from "./steps/step.js";
export { makeVariants, type PlannedVariant, planVariant } from "./transform.js";

export type ImageTasks = typeof tasks;

const tasks = {
  inspect,
  transform,
  transformFile,
  assemble,
  split,
  readPixels,
  compare,
  predictSize,
  makePlaceholder,
  listFormats,
};

export const imageOpsTasks = withAssets(tasks);
