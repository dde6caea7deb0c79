import type { ImageSource } from "#gen/image_files.js";
import type { ImageOpsDefinition, Variant } from "#gen/image_ops.js";
import { invalidField, required } from "../errors.js";
import { checkLimit, type Limits } from "../limits.js";
import { sniffFormat } from "../raster/formats.js";
import type { Handlers } from "../rpc/context.js";
import type { Workers } from "../workers/workers.js";
import type { ImageJobs } from "./jobs.js";
import type { NamedVariant } from "./transform.js";

export function imageOpsHandlers(workers: Workers, limits: Limits): Handlers<ImageOpsDefinition> {
  const runQuick = workers.runner<ImageJobs>("quick");
  const runHeavy = workers.runner<ImageJobs>("heavy");

  function named({ steps, output }: Variant, prefix: string): NamedVariant {
    checkLimit(limits, "steps", steps.length, `the number of ${prefix}steps`);
    return { steps, output, prefix };
  }

  return {
    async inspect({ source }, { signal }) {
      return { info: await runQuick("inspect", checked(source), signal) };
    },
    async transform(request, { signal }) {
      const [image] = await runHeavy(
        "transform",
        { source: checked(request.source), variants: [named(request, "")] },
        signal,
      );
      return { image };
    },
    async transformMany(request, { signal }) {
      if (!request.variants.length) throw invalidField("variants", "must hold at least one variant");
      checkLimit(limits, "variants", request.variants.length, "the number of variants");
      const variants = request.variants.map((variant, index) => named(variant, `variants[${index}].`));
      return { images: await runHeavy("transform", { source: checked(request.source), variants }, signal) };
    },
    assemble: (request, { signal }) => runHeavy("assemble", request, signal),
    split: (request, { signal }) => runHeavy("split", request, signal),
    listFormats: (_, { signal }) => runQuick("listFormats", undefined, signal),
  };
}

/** What is plainly no picture is refused here, without a place in the queue. */
function checked(given: ImageSource | undefined): ImageSource {
  const source = required(given, "source");
  if (source.kind?.$case === "data") sniffFormat(source.kind.value, "source.data");
  return source;
}
