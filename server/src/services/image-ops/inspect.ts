// The tasks that need only an image's header.
import type { ImageInfo, ImageSource } from "#gen/image_files.js";
import type { PredictSizeRequest, PredictSizeResponse } from "#gen/image_reading.js";
import { MIME_TYPES } from "../../graphics/codecs/formats.js";
import type { OpenedImage } from "../../graphics/codecs/opened-image.js";
import { planImage } from "./plan.js";
import { openSource, withUpload } from "./source.js";
import type { TaskTools } from "./steps/step.js";

export async function inspect(request: { source: ImageSource; upload?: string }, tools: TaskTools): Promise<ImageInfo> {
  return infoOf(await openSource(await withUpload(request.source, request.upload), "source", tools));
}

export async function infoOf(source: OpenedImage): Promise<ImageInfo> {
  const { format = "IMAGE_FORMAT_RAW", shape, bitsPerSample, pages } = source;
  const htmlAttributes = `width="${shape.width}" height="${shape.height}"`;
  const tags = (await source.tags?.()) ?? {};
  return { format, mimeType: MIME_TYPES[format], ...shape, bitsPerSample, pages, tags, htmlAttributes };
}

export async function predictSize(request: PredictSizeRequest, tools: TaskTools): Promise<PredictSizeResponse> {
  const { width, height, channels } = (await planImage(request, tools)).shape;
  return { width, height, channels };
}
