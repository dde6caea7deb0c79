// Split, which writes each frame of an animation or a multi-page file as a file of its own.
import type { EncodedImage, ImageSource } from "#gen/image_files.js";
import type { SplitRequest, SplitResponse } from "#gen/image_pages.js";
import { toDuration } from "../../../api/duration.js";
import { checkLimit } from "../../../api/limits.js";
import type { OpenedImage } from "../../../graphics/codecs/opened-image.js";
import { planOutput } from "../../../graphics/codecs/output.js";
import { splitPnm } from "../../../graphics/codecs/read/pnm.js";
import { singleFrameView } from "../../../graphics/codecs/read/tiff-frames.js";
import { byteCount } from "../../../graphics/raster/raster.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { decoderBytes, newUsage, planSteps } from "../plan.js";
import { openSource } from "../source.js";
import type { TaskTools } from "../steps/step.js";
import { checkResults, checkSources, largest } from "./totals.js";

export async function split(request: SplitRequest, tools: TaskTools): Promise<SplitResponse> {
  const { limits } = tools;
  const source = await openSource(request.source, "source", tools);
  const { timing } = source;
  // An animation's frames come from one decoding. Those of other files differ in size, so each is its own source.
  const sources =
    timing || source.pages === 1 || request.source?.page !== undefined
      ? [source]
      : await openFrames(request, source, tools);
  const count = timing ? source.pages : 1;
  checkSources(sources, limits);
  const usage = newUsage();
  const plans = await mapSeries(sources, async (part) => {
    // Each source has its own metadata, and may or may not have a palette.
    const output = planOutput(request.output, "output", limits, { source: part });
    const { bits } = output;
    const plan = await planSteps(
      { source: part, steps: request.steps, prefix: "", bits, animated: Boolean(timing), usage },
      tools,
    );
    const framesBytes = timing ? count * byteCount({ ...part.shape, bits }) : 0;
    return {
      ...plan,
      part,
      output,
      memoryBytes: plan.memoryBytes + decoderBytes(part) + framesBytes + output.check(plan.shape, count),
    };
  });
  checkResults(plans, limits);
  await tools.reserveMemory(largest(plans.map((plan) => plan.memoryBytes)));

  const images: EncodedImage[] = [];
  let bytes = 0;
  sources.length = 0;
  for (let plan = plans.shift(); plan; plan = plans.shift()) {
    for (const frame of await plan.part.frames(Boolean(timing), plan.output.bits)) {
      const image = await plan.output.encodeStill(await plan.apply(frame));
      bytes += image.data.length;
      checkLimit(limits, "file_message_bytes", bytes, "the size of the response in bytes");
      images.push(image);
    }
  }
  return { images, delays: timing?.delays.map(toDuration) ?? [], playCount: timing?.loop ?? 0 };
}

/** Opens each frame of a multi-page file as a source. They share one buffer, so they must be decoded one at a time. */
export function openFrames(
  { source: given, steps }: Omit<SplitRequest, "output">,
  opened: OpenedImage,
  tools: TaskTools,
): Promise<OpenedImage[]> {
  const { format, file, pages: count } = opened;
  checkLimit(tools.limits, "frames", count, "the number of pages in the source");
  checkLimit(tools.limits, "steps", steps.length * count, "the number of steps for all pages");
  const view = format === "IMAGE_FORMAT_TIFF" && file && singleFrameView(file, count);
  const open = (changes: Partial<ImageSource>) => openSource(given && { ...given, ...changes }, "source", tools);
  if (format === "IMAGE_FORMAT_PNM" && file) {
    return mapSeries(splitPnm(file), (value) => open({ kind: { $case: "data", value } }));
  }
  return mapSeries(Array.from({ length: count }), async (_, page): Promise<OpenedImage> => {
    if (!view) return open({ page });
    view.select(page);
    const source = await open({ kind: { $case: "data", value: view.data } });
    return {
      ...source,
      frames(animated, bits) {
        view.select(page);
        return source.frames(animated, bits);
      },
    };
  });
}
