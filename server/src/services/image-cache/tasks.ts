// ImageCache's tasks.

import { ImageOutput, type ImageSource } from "#gen/image_files.js";
import type { TransformRequest } from "#gen/image_ops.js";
import type { Placeholder } from "#gen/image_reading.js";
import type { Shape } from "../../graphics/raster/raster.js";
import type { ExaminedImage } from "../assets/index.js";
import { withAssets } from "../assets/tasks.js";
import { infoOf, openSource, placeholderOf, planImage, type TaskTools, withUpload } from "../image-ops/tasks.js";
import {
  type NegotiatedImage,
  type NegotiatedRequest,
  planNegotiated,
  renderNegotiated,
} from "./delivery/negotiation.js";
import { grabTasks } from "./grabs/tasks.js";
import { type DownscaledCopy, downscale, openDownscaledCopy } from "./originals/downscaled-copy.js";

export type CacheTasks = typeof tasks;

const tasks = { examineImage, toPng, describeResult, checkResult, renderResult, renderDownscaled };

export const imageCacheTasks = { ...withAssets(tasks), ...grabTasks };

const ANY_BROWSER: Pick<NegotiatedRequest, "accepted" | "goal"> = { accepted: [], goal: "quickest" };

/** Decodes an image that is about to be stored, so that a damaged one is refused now. */
async function examineImage(
  request: { source: ImageSource; upload: string | undefined; downscales?: boolean },
  tools: TaskTools,
): Promise<ExaminedImage> {
  const source = await withUpload(request.source, request.upload);
  const plan = await planImage({ source }, tools);
  await tools.reserveMemory(plan.memoryBytes);
  const original = await plan.image();
  const downscaled = request.downscales ? await downscale(plan.source, original) : undefined;
  const placeholder = await placeholderOf(downscaled?.smallest ?? original);
  return { placeholder, info: await infoOf(plan.source), copies: downscaled?.copies ?? [] };
}

/** Encodes a `raw` or `blank` source, so that it can be stored. */
async function toPng({ source }: { source: ImageSource }, tools: TaskTools): Promise<Uint8Array> {
  const output = ImageOutput.create({ format: "IMAGE_FORMAT_PNG" });
  return (await renderResult({ source, steps: [], output, ...ANY_BROWSER }, { ...tools, resultLimit: "stream_bytes" }))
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
  return { shape: (await planNegotiated(source, { ...request, ...ANY_BROWSER }, tools)).shape };
}

/** Renders a delivered image. */
async function renderResult(request: TransformRequest & NegotiatedRequest, tools: TaskTools): Promise<NegotiatedImage> {
  const source = await openSource(request.source, "source", tools);
  return renderNegotiated(source, request, await planNegotiated(source, request, tools), tools);
}

/** Renders a delivered image from a downscaled copy of its source. Returns undefined if it needs the exact pixels. */
async function renderDownscaled(
  request: NegotiatedRequest & { downscaled: DownscaledCopy },
  tools: TaskTools,
): Promise<NegotiatedImage | undefined> {
  const source = openDownscaledCopy(request.downscaled);
  const plan = await planNegotiated(source, request, tools);
  return plan.needs && plan.output.bits === 8 ? renderNegotiated(source, request, plan, tools) : undefined;
}
