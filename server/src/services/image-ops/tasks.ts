// What ImageOps does in the child processes.
import { readFile } from "node:fs/promises";
import type { TaskContext, Tasks } from "../../platform/workers/protocol.js";
import { type FaceCache, Fonts, GlyphCache, type RenderTools } from "../text-layout/tasks.js";
import { compare } from "./compare.js";
import { assemble } from "./frames/assemble.js";
import { split } from "./frames/split.js";
import { inspect, predictSize } from "./inspect.js";
import { listFormats } from "./list-formats.js";
import { makePlaceholder } from "./placeholder.js";
import { planImage } from "./plan.js";
import { readPixels } from "./read-pixels.js";
import type { TaskInput } from "./runner.js";
import type { TaskTools } from "./steps/step.js";
import { transform, transformFile } from "./transform.js";

export { scale } from "../../graphics/raster/scale.js";
export { infoOf } from "./inspect.js";
export { placeholderOf } from "./placeholder.js";
export { planImage } from "./plan.js";
export { openSource, withUpload } from "./source.js";
export type { TaskTools } from "./steps/step.js";
export { makeVariants, type PlannedVariant, planVariant } from "./transform.js";

export type ImageTasks = typeof imageTasks;

export const imageTasks = {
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

/** The child's side of `siteRunner`: turns each job's parcel into its tools. */
export function withSiteTools(
  tasks: Record<string, (request: never, tools: TaskTools & RenderTools) => Promise<unknown>>,
  faces: FaceCache,
): Tasks {
  const glyphCache = new GlyphCache();
  const entries = Object.entries(tasks).map(([name, work]) => [
    name,
    async ({ request, fonts, files }: TaskInput<never>, context: TaskContext) => {
      await faces.trim();
      const read = new Map<string, Promise<Buffer>>();
      const tools: TaskTools & RenderTools = {
        ...context,
        glyphCache,
        fonts: new Fonts(faces, fonts, context.limits),
        readNamed(picture) {
          if (!read.has(picture)) read.set(picture, readFile(files.get(picture) as string));
          return read.get(picture) as Promise<Buffer>;
        },
        openImage: (source, field, bits) => planImage({ source, field, prefix: "", bits }, tools),
      };
      return work(request, tools);
    },
  ]);
  return Object.fromEntries(entries);
}
