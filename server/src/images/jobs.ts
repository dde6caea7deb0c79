// What ImageOps does in the child processes.

import type { ListFormatsResponse } from "#gen/image_pages.js";
import type { Fonts } from "../text/index.js";
import type { JobContext } from "../workers/protocol.js";
import { compare } from "./compare.js";
import { inspect, predictSize } from "./inspect.js";
import { assemble, listFormats, split } from "./pages.js";
import { makePlaceholder } from "./placeholder.js";
import { readPixels } from "./read-pixels.js";
import type { JobTools } from "./steps/step.js";
import { transform, transformFile } from "./transform.js";

export type ImageJobs = ReturnType<typeof createImageJobs>;

export function createImageJobs(fonts: Fonts) {
  function job<Request, Response>(work: (request: Request, tools: JobTools) => Promise<Response>) {
    return (request: Request, context: JobContext) => work(request, { ...context, fonts });
  }
  return {
    inspect: job(inspect),
    transform: job(transform),
    transformFile: job(transformFile),
    assemble: job(assemble),
    split: job(split),
    readPixels: job(readPixels),
    compare: job(compare),
    predictSize: job(predictSize),
    makePlaceholder: job(makePlaceholder),
    listFormats: job<object, ListFormatsResponse>(listFormats),
  };
}
