// What ImageOps does in the child processes.
import type { Fonts } from "../text/index.js";
import type { JobContext } from "../workers/protocol.js";
import { inspect } from "./inspect.js";
import { assemble, listFormats, split } from "./pages.js";
import type { JobTools } from "./steps/step.js";
import { transform } from "./transform.js";

export type ImageJobs = ReturnType<typeof createImageJobs>;

export function createImageJobs(fonts: Fonts) {
  function job<Request, Response>(work: (request: Request, tools: JobTools) => Promise<Response>) {
    return (request: Request, context: JobContext) => work(request, { ...context, fonts });
  }
  return { inspect: job(inspect), transform: job(transform), assemble: job(assemble), split: job(split), listFormats };
}
