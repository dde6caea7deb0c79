import type { EncodedImage, ImageSource } from "#gen/image_files.js";
import type { ImageOpsDefinition, Variant } from "#gen/image_ops.js";
import type { FormatInfo } from "#gen/image_pages.js";
import { invalidField, required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import type { Pager } from "../../api/paging.js";
import type { Handlers } from "../../api/service.js";
import { sniffFormat } from "../../graphics/codecs/sniff.js";
import { referencesIn } from "../assets/index.js";
import { visibleInfo } from "./location-tags.js";
import { inspectStream, type StreamParts, transformStream } from "./streams.js";
import type { NamedVariant } from "./transform.js";

export function imageOpsHandlers(parts: StreamParts & { pager: Pager }): Handlers<ImageOpsDefinition> {
  const { run, limits, pager } = parts;

  function named({ steps, output }: Variant, prefix: string): NamedVariant {
    checkLimit(limits, "steps", steps.length, `the number of ${prefix}steps`);
    return { steps, output, prefix };
  }

  return {
    async inspect({ source }, context) {
      const info = await run("quick", "inspect", { source: checkSource(source) }, context);
      return { info: source?.kind?.$case === "imageId" ? visibleInfo(info, context.caller) : info };
    },
    async transform(request, context) {
      const { images, layouts } = await run(
        "heavy",
        "transform",
        { source: checkSource(request.source), variants: [named(request, "")] },
        context,
      );
      return { image: images[0] as EncodedImage, layouts };
    },
    async transformMany(request, context) {
      if (!request.variants.length) throw invalidField("variants", "must hold at least one variant");
      checkLimit(limits, "variants", request.variants.length, "the number of variants");
      const variants = request.variants.map((variant, index) => named(variant, `variants[${index}].`));
      return run("heavy", "transform", { source: checkSource(request.source), variants }, context);
    },
    inspectStream: async (messages, context) => ({ info: await inspectStream(messages, context, parts) }),
    transformStream: (messages, context) => transformStream(messages, context, parts),
    assemble: (request, context) => run("heavy", "assemble", request, context),
    split: (request, context) => run("heavy", "split", request, context),
    readPixels: (request, context) => run("heavy", "readPixels", request, context),
    compare: (request, context) => run("heavy", "compare", request, context),
    predictSize: (request, context) =>
      run(referencesIn(request).trims ? "heavy" : "quick", "predictSize", request, context),
    makePlaceholder: async (request, context) => ({
      placeholder: await run("heavy", "makePlaceholder", request, context),
    }),
    async listFormats(request, context) {
      const all = await run("quick", "listFormats", {}, context);
      const { rows, nextPageToken } = await pager.page<FormatInfo, number>(request, {
        boundTo: ["ListFormats"],
        fetch: async (start = 0, count) => all.slice(start, start + count),
        cursor: (row) => all.indexOf(row) + 1,
      });
      return { formats: rows, nextPageToken };
    },
  };
}

/** Refuses data that is clearly not an image here, before the call is queued for a worker. */
function checkSource(given: ImageSource | undefined): ImageSource {
  const source = required(given, "source");
  if (source.kind?.$case === "data") sniffFormat(source.kind.value, "source.data");
  return source;
}
