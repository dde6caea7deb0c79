// ImageCache's tasks.

import { type EncodedImage, type ImageFormat, ImageOutput, type ImageSource } from "#gen/image_files.js";
import type { TransformRequest } from "#gen/image_ops.js";
import type { Placeholder } from "#gen/image_reading.js";
import { PlinthError } from "../../api/errors.js";
import type { OpenedImage } from "../../graphics/codecs/opened-image.js";
import { hasAlpha, type Shape } from "../../graphics/raster/raster.js";
import type { ExaminedImage } from "../assets/index.js";
import { withAssets } from "../assets/tasks.js";
import {
  infoOf,
  makeVariants,
  openSource,
  type PlannedVariant,
  placeholderOf,
  planImage,
  planVariant,
  type TaskTools,
  withUpload,
} from "../image-ops/tasks.js";
import { grabTasks } from "./grabs/tasks.js";
import { type DownscaledCopy, downscale, isLargeEnough, openDownscaledCopy } from "./originals/downscaled-copy.js";

export type CacheTasks = typeof tasks;

const tasks = { examineImage, toPng, describeResult, checkResult, renderResult, renderDownscaled };

export const imageCacheTasks = { ...withAssets(tasks), ...grabTasks };

/** These formats usually hold photos, which a browser without WebP gets as JPEG. */
const PHOTO_FORMATS = ["JPEG", "HEIC", "WEBP", "AVIF", "TIFF"].map((name) => `IMAGE_FORMAT_${name}`);

/** Decodes an image that is about to be stored, so that a damaged one is refused now. */
async function examineImage(
  request: { source: ImageSource; upload: string | undefined; downscales?: boolean },
  tools: TaskTools,
): Promise<ExaminedImage> {
  const source = await withUpload(request.source, request.upload);
  const plan = await planImage({ source }, tools);
  await tools.reserveMemory(plan.memoryBytes);
  const original = await plan.image();
  const copy = request.downscales ? await downscale(plan.source, original) : undefined;
  const placeholder = await placeholderOf(copy?.image ?? original);
  return { placeholder, info: await infoOf(plan.source), downscaled: copy?.file };
}

/** Encodes a `raw` or `blank` source, so that it can be stored. */
async function toPng({ source }: { source: ImageSource }, tools: TaskTools): Promise<Uint8Array> {
  const output = ImageOutput.create({ format: "IMAGE_FORMAT_PNG" });
  return (await renderResult({ source, steps: [], output, accepted: [] }, { ...tools, resultLimit: "stream_bytes" }))
    .data;
}

async function describeResult(
  request: Omit<TransformRequest, "output">,
  tools: TaskTools,
): Promise<{ shape: Shape; placeholder: Placeholder }> {
  const plan = await planImage(request, tools);
  await tools.reserveMemory(plan.memoryBytes);
  return { shape: plan.shape, placeholder: await placeholderOf(await plan.image()) };
}

/** Throws the errors that a browser's request would meet, and returns the result's shape. */
async function checkResult(request: TransformRequest, tools: TaskTools): Promise<{ shape: Shape }> {
  const source = await openSource(request.source, "source", tools);
  return { shape: (await planBest(source, request, [], tools)).shape };
}

/** Renders a delivered image. `accepted` lists the newer formats that the browser takes, best first. */
async function renderResult(
  request: TransformRequest & { accepted: ImageFormat[] },
  tools: TaskTools,
): Promise<EncodedImage> {
  const source = await openSource(request.source, "source", tools);
  const plan = await planBest(source, request, request.accepted, tools);
  const [image] = await makeVariants(source, [plan], tools);
  return image as EncodedImage;
}

/** Renders a delivered image from the source's downscaled copy. Returns undefined if the copy is too small. */
async function renderDownscaled(
  request: Omit<TransformRequest, "source"> & { accepted: ImageFormat[]; downscaled: DownscaledCopy },
  tools: TaskTools,
): Promise<EncodedImage | undefined> {
  const source = openDownscaledCopy(request.downscaled);
  const plan = await planBest(source, request, request.accepted, tools);
  return isLargeEnough(request.downscaled, plan) ? (await makeVariants(source, [plan], tools))[0] : undefined;
}

/**
 * Plans the result. If the output names no format, it picks the first one that can hold the result with its options.
 */
async function planBest(
  source: OpenedImage,
  request: Omit<TransformRequest, "source">,
  accepted: ImageFormat[],
  tools: TaskTools,
): Promise<PlannedVariant> {
  const output = request.output ?? ImageOutput.create();
  const planAs = (format: ImageFormat) =>
    planVariant(source, { steps: request.steps, output, defaultFormat: format, prefix: "" }, tools);
  if (output.format !== "IMAGE_FORMAT_UNSPECIFIED") return planAs(output.format);

  const [jpeg, png] = ["IMAGE_FORMAT_JPEG", "IMAGE_FORMAT_PNG"] as const;
  const formats: ImageFormat[] = source.timing
    ? [...accepted.filter((format) => format === "IMAGE_FORMAT_WEBP"), source.format === png ? png : "IMAGE_FORMAT_GIF"]
    : [...accepted, ...(PHOTO_FORMATS.includes(source.format ?? "") ? [jpeg, png] : [png, jpeg])];
  let flattened: PlannedVariant | undefined;
  let failure: unknown;
  for (const format of formats) {
    try {
      const plan = await planAs(format);
      if (format !== jpeg || !hasAlpha(plan.shape.channels)) return plan;
      flattened = plan;
    } catch (error) {
      if (!isOutputError(error)) throw error;
      if (!accepted.includes(format)) failure ??= error;
    }
  }
  if (flattened) return flattened;
  throw failure;
}

function isOutputError(error: unknown): boolean {
  if (!(error instanceof PlinthError)) return false;
  return /^(output|webp_avif_pixels|format_side_pixels)/.test(error.metadata.field ?? error.metadata.limit ?? "");
}
