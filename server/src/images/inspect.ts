import type { ImageInfo, ImageSource } from "#gen/image_files.js";
import { MIME_TYPES } from "../raster/formats.js";
import { openSource } from "./source.js";
import type { JobTools } from "./steps/step.js";

export async function inspect(given: ImageSource | undefined, tools: JobTools): Promise<ImageInfo> {
  const source = await openSource(given, "source", tools);
  const { format = "IMAGE_FORMAT_RAW", shape, bitsPerSample, pages } = source;
  const htmlAttributes = `width="${shape.width}" height="${shape.height}"`;
  const tags = (await source.tags?.()) ?? {};
  return { format, mimeType: MIME_TYPES[format], ...shape, bitsPerSample, pages, tags, htmlAttributes };
}
