// What ImageOps does in the child processes.
import { readFile } from "node:fs/promises";
import { type FaceCache, Fonts, type RenderTools, Stamps } from "../text-layout/tasks.js";
import type { JobContext, Jobs } from "../../platform/workers/protocol.js";
import { compare } from "./compare.js";
import { inspect, predictSize } from "./inspect.js";
import { assemble } from "./pages/assemble.js";
import { listFormats } from "./pages/list-formats.js";
import { split } from "./pages/split.js";
import { makePlaceholder } from "./placeholder.js";
import { planPicture } from "./plan.js";
import { readPixels } from "./read-pixels.js";
import type { Parcel } from "./runner.js";
import type { JobTools } from "./steps/step.js";
import { transform, transformFile } from "./transform.js";

export { scale } from "../../graphics/raster/scale.js";
export { infoOf } from "./inspect.js";
export { placeholderOf } from "./placeholder.js";
export { planPicture } from "./plan.js";
export { openSource, withUpload } from "./source.js";
export type { JobTools } from "./steps/step.js";
export { makeVariants, type PlannedVariant, planVariant } from "./transform.js";

export type ImageJobs = typeof imageJobs;

export const imageJobs = {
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
  jobs: Record<string, (request: never, tools: JobTools & RenderTools) => Promise<unknown>>,
  faces: FaceCache,
): Jobs {
  const stamps = new Stamps();
  const entries = Object.entries(jobs).map(([name, work]) => [
    name,
    async ({ request, fonts, files }: Parcel<never>, context: JobContext) => {
      await faces.trim();
      const read = new Map<string, Promise<Buffer>>();
      const tools: JobTools & RenderTools = {
        ...context,
        stamps,
        fonts: new Fonts(faces, fonts, context.limits),
        readNamed(picture) {
          if (!read.has(picture)) read.set(picture, readFile(files.get(picture) as string));
          return read.get(picture) as Promise<Buffer>;
        },
        openPicture: (source, field, bits) => planPicture({ source, field, prefix: "", bits }, tools),
      };
      return work(request, tools);
    },
  ]);
  return Object.fromEntries(entries);
}
