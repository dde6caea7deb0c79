// TextLayout's tasks. Their code is loaded on first use, because it takes a fifth of a worker's start-up time and many
// workers never see a text.
import { type AssetTools, withAssets } from "../assets/tasks.js";
import type * as Work from "./work.js";

export type TextTasks = typeof Work;

/** The module is remembered because even a repeated import() is a measurable part of a short task. */
let work: TextTasks | undefined;

const lazy = (name: keyof TextTasks) => async (request: never, tools: AssetTools) => {
  work ??= await import("./work.js");
  return work[name](request, tools);
};

const NAMES = ["examineFont", "measureText", "wrapText", "renderText", "flowText"] as const;

export const textLayoutTasks = withAssets(Object.fromEntries(NAMES.map((name) => [name, lazy(name)])));
