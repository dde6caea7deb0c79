// What ImageOps does in the child processes.
import type { ImageInfo, ImageSource } from "#gen/image_files.js";
import { MIME_TYPES } from "../raster/formats.js";
import type { Fonts } from "../text/index.js";
import type { JobContext } from "../workers/protocol.js";
import { openSource } from "./source.js";
import { type NamedVariant, transform } from "./transform.js";

export type ImageJobs = ReturnType<typeof createImageJobs>;

export function createImageJobs(fonts: Fonts) {
  return {
    async inspect(source: ImageSource, { limits }: JobContext): Promise<ImageInfo> {
      const { format = "IMAGE_FORMAT_RAW", shape, bitsPerSample, pages } = await openSource(source, "source", limits);
      const htmlAttributes = `width="${shape.width}" height="${shape.height}"`;
      return { format, mimeType: MIME_TYPES[format], ...shape, bitsPerSample, pages, htmlAttributes };
    },
    async transform({ source, variants }: { source: ImageSource; variants: NamedVariant[] }, context: JobContext) {
      return transform(await openSource(source, "source", context.limits), variants, { ...context, fonts });
    },
  };
}
