import type { EncodedImage } from "#gen/image_files.js";
import { checkLimit } from "../limits.js";
import type { Source } from "../raster/decode.js";
import { encodeAnimation, encodeStill } from "../raster/encode.js";
import { Picture } from "../raster/picture.js";
import { pixelCount, type Size } from "../raster/raster.js";
import type { JobContext } from "../workers/protocol.js";
import { type NamedVariant, type Plan, planVariant } from "./plan.js";
import { scale } from "./steps/resize.js";
import type { StepTools } from "./steps/step.js";

/** Makes each variant from one decoding of the source. */
export async function transform(
  source: Source,
  variants: NamedVariant[],
  tools: StepTools & JobContext,
): Promise<EncodedImage[]> {
  const plans = variants.map((variant) => planVariant(source, variant, tools));
  const animated = plans.some((plan) => plan.timing);
  const sharedSize = plans.length > 1 ? largestNeeded(source, plans) : undefined;

  const decodedPixels =
    (animated ? source.pages * pixelCount(source.shape) : 0) + (sharedSize ? pixelCount(sharedSize) : 0);
  const decoderBytes = source.bytesPerPixel * pixelCount(source.shape);
  await tools.reserveMemory(decoderBytes + 4 * decodedPixels + Math.max(...plans.map((plan) => plan.memoryBytes)));

  let frames = await source.frames(animated);
  if (sharedSize) frames = await inTurn(frames, (frame) => share(frame, sharedSize));
  let bytes = 0;
  return inTurn(plans, async (plan) => {
    const image = await render(frames, plan);
    bytes += image.data.length;
    checkLimit(tools.limits, "file_message_bytes", bytes, "the size of the response in bytes");
    return image;
  });
}

async function render(frames: Picture[], { steps, encoding, timing }: Plan): Promise<EncodedImage> {
  async function applySteps(frame: Picture): Promise<Picture> {
    let picture = frame;
    for (const step of steps) picture = await step.apply(picture);
    return picture;
  }
  if (!timing) return encodeStill(await applySteps(frames[0] as Picture), encoding);
  // Each frame is finished before the next, so that only one frame's intermediate pixels are held.
  const results = await inTurn(frames, async (frame) => Picture.of(await (await applySteps(frame)).pixels()));
  return encodeAnimation(results, timing, encoding);
}

/** The smallest rendition of the source from which every variant can start. */
function largestNeeded({ shape }: Source, plans: Plan[]): Size {
  const needs = plans.map((plan) => plan.steps[0]?.needs ?? shape);
  const largest = (side: keyof Size) => Math.min(shape[side], Math.max(...needs.map((size) => size[side])));
  return { width: largest("width"), height: largest("height") };
}

async function share(frame: Picture, size: Size): Promise<Picture> {
  return Picture.of(await (await scale(frame, size, "KERNEL_LANCZOS")).pixels(), { shared: true });
}

async function inTurn<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}
