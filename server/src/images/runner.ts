import type { Context } from "../rpc/context.js";
import type { Workers } from "../workers/workers.js";
import type { ImageJobs } from "./jobs.js";

export type RunImageJob = <Name extends keyof ImageJobs>(
  name: Name,
  request: Parameters<ImageJobs[Name]>[0],
  context: Context,
) => ReturnType<ImageJobs[Name]>;

/** These read no pixels. */
const QUICK_JOBS: (keyof ImageJobs)[] = ["inspect", "predictSize", "listFormats"];

export function imageJobRunner(workers: Workers): RunImageJob {
  return (name, request, { signal }) =>
    workers.runner<ImageJobs>(QUICK_JOBS.includes(name) ? "quick" : "heavy")(name, request, signal);
}
