// Plans a list of steps before any pixels are decoded. Planning works out each intermediate size, checks every limit
// and estimates the memory, so that a task can be refused, or can reserve its memory, first. Only a trim step reads
// pixels while it is planned. An inner image, such as an overlay, is planned recursively and counts against the same
// limits.
import type { ImageSource } from "#gen/image_files.js";
import type { Step } from "#gen/image_steps.js";
import { checkLimit } from "../../api/limits.js";
import { checkSource, type OpenedImage, pixelsRead } from "../../graphics/codecs/opened-image.js";
import { LazyImage } from "../../graphics/raster/lazy-image.js";
import { type Bits, byteCount, pixelCount, type Raster, type Shape, type Size } from "../../graphics/raster/raster.js";
import { checkSize } from "../../graphics/raster/size-limits.js";
import { mapSeries } from "../../lib/concurrency/map-series.js";
import { openSource } from "./source.js";
import type { InnerImage, PlannedStep, StepTools, TaskTools } from "./steps/step.js";
import { planStep } from "./steps/table.js";

export interface Plan {
  /** The shape of the result. */
  shape: Shape;
  /** If this is set, any scaled version of the source that is at least this large can be the input. */
  needs: Size | undefined;
  /** The estimated memory, not counting the source's decoder. */
  memoryBytes: number;
  /** Must be called once for each frame, in order. */
  apply(frame: LazyImage): Promise<LazyImage>;
}

export interface PlanRequest {
  source: OpenedImage;
  steps: Step[];
  /** The prefix of field names in errors, such as "variants[2].". */
  prefix: string;
  bits: Bits;
  /** Whether the steps apply to every frame. */
  animated?: boolean;
  /** The frames of one call share this, so that the limits apply to them together. */
  usage?: Usage;
}

/** The totals that count against the limits: all steps, and the pixels of the inner images. */
export interface Usage {
  steps: number;
  innerPixels: number;
}

export const newUsage = (): Usage => ({ steps: 0, innerPixels: 0 });

/** Tracks what one result and its inner images have used so far. */
interface Tally {
  usage: Usage;
  /** Inner images stay in memory from one frame to the next. */
  innerBytes: number;
}

export async function planSteps(request: PlanRequest, tools: TaskTools): Promise<Plan> {
  const { source, animated = false } = request;
  checkSource(source, animated, "the source", tools.limits);
  const tally = { usage: request.usage ?? newUsage(), innerBytes: 0 };
  const plan = await planAtDepth(request, tools, tally, 0);
  const apply = releasedAfter(animated ? source.pages : 1, plan.apply);
  return { ...plan, apply, memoryBytes: plan.memoryBytes + tally.innerBytes };
}

type Still = InnerImage & { source: OpenedImage; memoryBytes: number };

/** Opens a source and plans its steps, as a still image. */
export async function planImage(
  given: { source: ImageSource | undefined; steps?: Step[] },
  tools: TaskTools,
  bits: Bits = 8,
  field = "source",
): Promise<Still> {
  const source = await openSource(given.source, field, tools);
  return planStill({ source, steps: given.steps ?? [], prefix: "", bits }, tools);
}

/** Plans the steps of a still image whose source is already open. The result can be decoded only once. */
export async function planStill(request: Omit<PlanRequest, "animated">, tools: TaskTools): Promise<Still> {
  return stillOf(request.source, await planSteps(request, tools));
}

/** librsvg keeps several copies of each pixel of an image that an SVG embeds. */
const BYTES_PER_EMBEDDED_PIXEL = 12;

export const decoderBytes = ({ bytesPerPixel, shape, storedSize = shape, embeddedPixels = 0 }: OpenedImage): number =>
  bytesPerPixel * pixelCount(storedSize) + BYTES_PER_EMBEDDED_PIXEL * embeddedPixels;

/** Drops the steps after the last frame. Otherwise the inner images of all variants would stay in memory together. */
function releasedAfter(frames: number, apply: Plan["apply"] | undefined): Plan["apply"] {
  return (frame) => {
    const run = apply;
    if (!run) throw new Error("a plan was applied to more frames than it has");
    if (--frames === 0) apply = undefined;
    return run(frame);
  };
}

async function planAtDepth(request: PlanRequest, tools: TaskTools, tally: Tally, depth: number): Promise<Plan> {
  const { source, steps, prefix, bits } = request;
  const { limits } = tools;
  const { usage } = tally;
  const isFirst = !depth && !usage.steps;
  usage.steps += steps.length;
  const counted = isFirst ? `the number of ${prefix}steps` : `the number of steps, up to ${prefix}steps,`;
  checkLimit(limits, "steps", usage.steps, counted);

  const frames = request.animated ? source.pages : 1;
  const planned: PlannedStep[] = [];
  let shape: Shape = { ...source.shape, bits };
  // For 16 bits a source is decoded whole and then widened, even if the first step shrinks it.
  let heldPixels = bits === 16 ? 1.5 * pixelCount(shape) : 0;
  const memoryBytes = () => (heldPixels * bits) / 2;
  /** The frames after the first `steps` steps, once a step has called `preview`. */
  let previewed: { rasters: Raster[]; steps: number } | undefined;

  const stepTools: StepTools = {
    ...tools,
    async planInner(given, field, inner = { steps: [], prefix: "" }) {
      checkLimit(limits, "source_depth", depth + 1, `the depth of ${field}`);
      const source = await openSource(given, field, tools);
      checkSource(source, false, field, limits);
      usage.innerPixels += pixelsRead(source);
      const counted = `the number of pixels that the steps read, up to ${field},`;
      checkLimit(limits, "source_pixels", usage.innerPixels, counted);
      const still = stillOf(source, await planAtDepth({ source, ...inner, bits }, tools, tally, depth + 1));
      tally.innerBytes += still.memoryBytes;
      return still;
    },
    async preview() {
      const framesBytes = (frames * (pixelCount(source.shape) + pixelCount(shape)) * bits) / 2;
      await tools.reserveMemory(decoderBytes(source) + framesBytes + memoryBytes() + tally.innerBytes);
      const from = previewed?.rasters.map((raster) => LazyImage.of(raster)) ?? (await source.frames(frames > 1, bits));
      const rest = planned.slice(previewed?.steps);
      const rasters = await mapSeries(from, async (frame) => (await applySteps(rest, frame)).pixels());
      previewed = { rasters, steps: planned.length };
      return rasters;
    },
  };

  for (const [index, step] of steps.entries()) {
    const field = `${prefix}steps[${index}]`;
    const next = await planStep(step, shape, field, stepTools);
    checkSize(next.shape, frames, "result_pixels", `the result of ${field}`, limits);
    // libvips streams the file into a first step that scales, so the full-size input is never held.
    const inputPixels = index === 0 && next.needs ? pixelCount(next.needs) : pixelCount(shape);
    heldPixels = Math.max(heldPixels, inputPixels + (next.workingPixels ?? 0) + pixelCount(next.shape));
    shape = next.shape;
    planned.push(next);
  }
  previewed = undefined;
  return { shape, needs: planned[0]?.needs, memoryBytes: memoryBytes(), apply: (frame) => applySteps(planned, frame) };
}

async function applySteps(steps: PlannedStep[], frame: LazyImage): Promise<LazyImage> {
  let image = frame;
  for (const step of steps) image = await step.apply(image);
  return image;
}

function stillOf(source: OpenedImage, plan: Plan): Still {
  const image = async () => plan.apply((await source.frames(false, plan.shape.bits))[0] as LazyImage);
  let pixels: ReturnType<InnerImage["pixels"]> | undefined;
  const decode = async () => (await image()).pixels();
  const memoryBytes = plan.memoryBytes + decoderBytes(source) + byteCount(plan.shape);
  return { source, shape: plan.shape, memoryBytes, image, pixels: () => (pixels ??= decode()) };
}
