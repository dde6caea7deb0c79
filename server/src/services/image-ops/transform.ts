import { writeFile } from "node:fs/promises";
import type { EncodedImage, ImageFormat, ImageSource } from "#gen/image_files.js";
import type {
  StepLayout,
  TransformManyResponse,
  TransformRequest,
  TransformResponse,
  Variant,
} from "#gen/image_ops.js";
import { Frame } from "#gen/image_pages.js";
import { checkLimit } from "../../api/limits.js";
import type { OpenedImage, Timing } from "../../graphics/codecs/opened-image.js";
import { type Output, planOutput } from "../../graphics/codecs/output.js";
import { LazyImage } from "../../graphics/raster/lazy-image.js";
import { pixelCount, type Size } from "../../graphics/raster/raster.js";
import { scale } from "../../graphics/raster/scale.js";
import { mapSeries } from "../../lib/concurrency/map-series.js";
import { diskFailed } from "../../platform/files/scratch.js";
import { assembleSources } from "./frames/assemble.js";
import { openFrames } from "./frames/split.js";
import { sum } from "./frames/totals.js";
import { unsmoothedSteps } from "./palette-resize.js";
import { decoderBytes, type Plan, planSteps } from "./plan.js";
import { openSource, withUpload } from "./source.js";
import type { TaskTools } from "./steps/step.js";

export interface NamedVariant extends Variant {
  /** The prefix of field names in errors, such as "variants[2].". */
  prefix: string;
  /** The format to use, instead of the source's, if the output names none. */
  defaultFormat?: ImageFormat;
}

export interface PlannedVariant extends Plan {
  output: Output;
  /** The timing is set if the result is an animation. */
  timing: Timing | undefined;
  /** Returns a better plan, if the result of this one shows that there is one. */
  reconsider(result: EncodedImage): Promise<PlannedVariant> | undefined;
}

/** Makes the variants from one decoding of the source, or two if they differ in depth. */
export async function transform(
  request: { source: ImageSource | undefined; variants: NamedVariant[] },
  tools: TaskTools,
): Promise<TransformManyResponse> {
  const layouts: StepLayout[] = [];
  const source = await openSource(request.source, "source", tools);
  const recording = { ...tools, layouts };
  const isMultiPage = source.pages > 1 && !source.timing && request.source?.page === undefined;
  const outputs = isMultiPage ? request.variants.map((variant) => outputOf(source, variant, tools)) : [];
  if (!outputs.some(({ format }) => format === "TIFF")) {
    const plans = await mapSeries(request.variants, (variant) => planVariant(source, variant, recording));
    return { images: await makeVariants(source, plans, tools), layouts };
  }

  // A TIFF keeps all the pages of its source, so these variants share no decoding.
  const images: EncodedImage[] = [];
  for (const [index, variant] of request.variants.entries()) {
    const { steps, prefix } = variant;
    const output = outputs[index] as Output;
    if (output.format === "TIFF") {
      const sources = await openFrames({ source: request.source, steps }, source, tools);
      const frames = sources.map(() => ({ ...Frame.create(), steps, prefix }));
      images.push(await assembleSources({ sources, frames, output }, recording));
    } else images.push(...(await makeVariants(source, [await planVariant(source, variant, recording)], tools)));
    checkResponse(sum(images.map(({ data }) => data.length)), tools);
  }
  return { images, layouts };
}

function outputOf(source: OpenedImage, variant: NamedVariant, { limits, resultLimit }: TaskTools): Output {
  // AVIF is written only as a still, so its own format would drop the frames of an animated one.
  const isAnimatedAvif = source.format === "IMAGE_FORMAT_AVIF" && source.timing;
  const defaultFormat = variant.defaultFormat ?? (isAnimatedAvif ? "IMAGE_FORMAT_WEBP" : undefined);
  return planOutput(variant.output, `${variant.prefix}output`, limits, { source, defaultFormat, resultLimit });
}

const checkResponse = (bytes: number, { limits, resultLimit = "file_message_bytes" }: TaskTools) =>
  checkLimit(limits, resultLimit, bytes, "the size of the response in bytes");

export async function makeVariants(
  source: OpenedImage,
  plans: PlannedVariant[],
  tools: TaskTools,
): Promise<EncodedImage[]> {
  const animated = plans.some((plan) => plan.timing);
  // An SVG is rasterised again at each size, as a shared decoding would be enlarged from its nominal size.
  const isShared = plans.length > 1 && source.format !== "IMAGE_FORMAT_SVG";
  const sharedSize = isShared ? largestNeeded(source, plans) : undefined;
  const depths = [...new Set(plans.map((plan) => plan.output.bits))];

  const decodedPixels =
    (animated ? source.pages * pixelCount(source.shape) : 0) + (sharedSize ? pixelCount(sharedSize) : 0);
  const decodedBytes = (decodedPixels * Math.max(...depths)) / 2;
  await tools.reserveMemory(decoderBytes(source) + decodedBytes + Math.max(...plans.map((plan) => plan.memoryBytes)));

  const images: EncodedImage[] = [];
  let bytes = 0;
  for (const bits of depths) {
    let frames = await source.frames(animated, bits);
    if (sharedSize) frames = await mapSeries(frames, (frame) => share(frame, sharedSize));
    for (const [index, plan] of plans.entries()) {
      if (plan.output.bits !== bits) continue;
      let image = await render(frames, plan);
      const better = await plan.reconsider(image);
      if (better) image = await render(await source.frames(false, bits), better);
      bytes += image.data.length;
      checkResponse(bytes, tools);
      images[index] = image;
    }
  }
  return images;
}

/** Takes the source from the file `upload`, if there is one, and writes the image to the file `result`. */
export async function transformFile(
  { source, steps, output, upload, result }: TransformRequest & { upload: string | undefined; result: string },
  tools: TaskTools,
): Promise<{ response: TransformResponse; bytes: number }> {
  const request = { source: await withUpload(source, upload), variants: [{ steps, output, prefix: "" }] };
  const { images, layouts } = await transform(request, { ...tools, resultLimit: "stream_bytes" });
  const { data, ...image } = images[0] as EncodedImage;
  // The file must not be created here, because nobody would remove it if the call has ended.
  await writeFile(result, data, { flag: "r+" }).catch(diskFailed);
  return { response: { image: { ...image, data: Buffer.alloc(0) }, layouts }, bytes: data.length };
}

export async function planVariant(
  source: OpenedImage,
  variant: NamedVariant,
  tools: TaskTools,
): Promise<PlannedVariant> {
  const { steps, prefix } = variant;
  const output = outputOf(source, variant, tools);
  const timing = output.keepsAnimation ? source.timing : undefined;
  const plan = await planSteps({ source, steps, prefix, bits: output.bits, animated: Boolean(timing) }, tools);
  const framesBytes = timing ? output.bits * source.pages * pixelCount(plan.shape) : 0;
  const encoderBytes = output.check(plan.shape, timing ? source.pages : 1);
  function reconsider(result: EncodedImage) {
    const unsmoothed = output.keepsPalette && !timing ? unsmoothedSteps(steps, source, result) : undefined;
    return unsmoothed && planVariant(source, { ...variant, steps: unsmoothed }, tools);
  }
  return { ...plan, output, timing, reconsider, memoryBytes: plan.memoryBytes + framesBytes + encoderBytes };
}

async function render(frames: LazyImage[], { apply, output, timing }: PlannedVariant): Promise<EncodedImage> {
  if (!timing) return output.encodeStill(await apply(frames[0] as LazyImage));
  // Each frame is finished before the next, so that only one frame's intermediate pixels are held.
  const results = await mapSeries(frames, async (frame) => LazyImage.of(await (await apply(frame)).pixels()));
  return output.encodeAnimation(results, timing);
}

/** Returns the smallest size of the source from which every variant can start. */
function largestNeeded({ shape }: OpenedImage, plans: Plan[]): Size {
  const needs = plans.map((plan) => plan.needs ?? shape);
  const largest = (side: keyof Size) => Math.min(shape[side], Math.max(...needs.map((size) => size[side])));
  return { width: largest("width"), height: largest("height") };
}

async function share(frame: LazyImage, size: Size): Promise<LazyImage> {
  return LazyImage.of(await (await scale(frame, size)).pixels(), { shared: true });
}
