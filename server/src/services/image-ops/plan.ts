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

/** How steps will change a source. Every size is known and every limit checked, and only a trim has read pixels. */
export interface Plan {
  /** Of the result. */
  shape: Shape;
  /** Set if any rendition of the source that is at least this large will do. */
  needs: Size | undefined;
  /** An estimate, without the source's decoder. */
  memoryBytes: number;
  /** Called once for each frame, in order. */
  apply(frame: LazyImage): Promise<LazyImage>;
}

export interface PlanRequest {
  source: OpenedImage;
  steps: Step[];
  /** Leads the names of the fields in errors: "variants[2].". */
  prefix: string;
  bits: Bits;
  /** Whether the steps apply to every frame. */
  animated?: boolean;
  /** Shared by the pages of one call, which meet the limits together. */
  usage?: Usage;
}

/** What counts against the limits: all steps, and the pixels of the pictures within them. */
export interface Usage {
  steps: number;
  innerPixels: number;
}

export const newUsage = (): Usage => ({ steps: 0, innerPixels: 0 });

/** What a result and the pictures within it have used so far. */
interface Tally {
  usage: Usage;
  /** Inner pictures stay in memory from one frame to the next. */
  innerBytes: number;
}

export async function planSteps(request: PlanRequest, tools: TaskTools): Promise<Plan> {
  const plan = await planResult(request, tools);
  return { ...plan, apply: forgottenAfter(request.animated ? request.source.pages : 1, plan.apply) };
}

type Still = InnerImage & { source: OpenedImage; memoryBytes: number };

/** Plans one still picture from its source on, as a step's or a call's input. */
export async function planImage(
  given: { source: ImageSource | undefined; steps?: Step[]; field: string; prefix: string; bits: Bits },
  tools: TaskTools,
): Promise<Still> {
  const source = await openSource(given.source, given.field, tools);
  return planStill({ source, steps: given.steps ?? [], prefix: given.prefix, bits: given.bits }, tools);
}

/** The same, for a source that is open. */
export async function planStill(request: Omit<PlanRequest, "animated">, tools: TaskTools): Promise<Still> {
  const { source } = request;
  const plan = await planResult(request, tools);
  const memoryBytes = plan.memoryBytes + decoderBytes(source) + byteCount(plan.shape);
  return { ...stillOf(source, plan), source, memoryBytes };
}

/** librsvg keeps several copies of each. */
const BYTES_PER_EMBEDDED_PIXEL = 12;

export const decoderBytes = ({ bytesPerPixel, shape, embeddedPixels = 0 }: OpenedImage): number =>
  bytesPerPixel * pixelCount(shape) + BYTES_PER_EMBEDDED_PIXEL * embeddedPixels;

async function planResult(request: PlanRequest, tools: TaskTools): Promise<Plan> {
  checkSource(request.source, request.animated ?? false, "the source", tools.limits);
  const tally = { usage: request.usage ?? newUsage(), innerBytes: 0 };
  const plan = await planAtDepth(request, tools, tally, 0);
  return { ...plan, memoryBytes: plan.memoryBytes + tally.innerBytes };
}

/** Lets the steps go after the last frame, or the inner pictures of a call's variants would add up in memory. */
function forgottenAfter(frames: number, apply: Plan["apply"] | undefined): Plan["apply"] {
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
  checkLimit(
    limits,
    "steps",
    usage.steps,
    isFirst ? `the number of ${prefix}steps` : `the number of steps, up to ${prefix}steps,`,
  );

  const frames = request.animated ? source.pages : 1;
  const planned: PlannedStep[] = [];
  let shape: Shape = { ...source.shape, bits };
  // For 16 bits a source is decoded whole and then widened, even if the first step shrinks it.
  let heldPixels = bits === 16 ? 1.5 * pixelCount(shape) : 0;
  const memoryBytes = () => (heldPixels * bits) / 2;
  /** The frames as the first steps leave them, once a step has asked. */
  let seen: { rasters: Raster[]; steps: number } | undefined;

  const stepTools: StepTools = {
    ...tools,
    async planInner(given, field, inner = { steps: [], prefix: "" }) {
      checkLimit(limits, "source_depth", depth + 1, `the depth of ${field}`);
      const source = await openSource(given, field, tools);
      checkSource(source, false, field, limits);
      usage.innerPixels += pixelsRead(source);
      checkLimit(
        limits,
        "source_pixels",
        usage.innerPixels,
        `the number of pixels that the steps read, up to ${field},`,
      );
      const plan = await planAtDepth({ source, ...inner, bits }, tools, tally, depth + 1);
      tally.innerBytes += plan.memoryBytes + decoderBytes(source) + byteCount(plan.shape);
      return stillOf(source, plan);
    },
    async preview() {
      const framesBytes = (frames * (pixelCount(source.shape) + pixelCount(shape)) * bits) / 2;
      await tools.reserveMemory(decoderBytes(source) + framesBytes + memoryBytes() + tally.innerBytes);
      const from = seen?.rasters.map((raster) => LazyImage.of(raster)) ?? (await source.frames(frames > 1, bits));
      const rest = planned.slice(seen?.steps);
      const rasters = await mapSeries(from, async (frame) => (await applySteps(rest, frame)).pixels());
      seen = { rasters, steps: planned.length };
      return rasters;
    },
  };

  for (const [index, step] of steps.entries()) {
    const field = `${prefix}steps[${index}]`;
    const next = await planStep(step, shape, field, stepTools);
    checkSize(next.shape, frames, "result_pixels", `the result of ${field}`, limits);
    // libvips streams a file into a step that can do with a smaller rendition.
    const inputPixels = index === 0 && next.needs ? pixelCount(next.needs) : pixelCount(shape);
    heldPixels = Math.max(heldPixels, inputPixels + (next.workingPixels ?? 0) + pixelCount(next.shape));
    shape = next.shape;
    planned.push(next);
  }
  seen = undefined;
  return { shape, needs: planned[0]?.needs, memoryBytes: memoryBytes(), apply: (frame) => applySteps(planned, frame) };
}

async function applySteps(steps: PlannedStep[], frame: LazyImage): Promise<LazyImage> {
  let picture = frame;
  for (const step of steps) picture = await step.apply(picture);
  return picture;
}

function stillOf(source: OpenedImage, plan: Plan): InnerImage {
  const picture = async () => plan.apply((await source.frames(false, plan.shape.bits))[0] as LazyImage);
  let pixels: ReturnType<InnerImage["pixels"]> | undefined;
  return { shape: plan.shape, picture, pixels: () => (pixels ??= picture().then((result) => result.pixels())) };
}
