import type { EncodedImage, ImageSource } from "#gen/image_files.js";
import type {
  AssembleRequest,
  AssembleResponse,
  Frame,
  ListFormatsResponse,
  SplitRequest,
  SplitResponse,
} from "#gen/image_pages.js";
import { checkRange, invalidField } from "../errors.js";
import { checkLimit, type Limits } from "../limits.js";
import { type Format, MIME_TYPES } from "../raster/formats.js";
import { type Output, planOutput } from "../raster/output.js";
import { Picture } from "../raster/picture.js";
import { byteCount, pixelCount, type Shape } from "../raster/raster.js";
import type { Source } from "../raster/source.js";
import { singlePageView } from "../raster/tiff-pages.js";
import { MOST_TIMING, screenOf } from "../raster/write/animation.js";
import { CAPABILITIES, formatsThat, writtenAs } from "../raster/write/capabilities.js";
import { tagNames } from "../raster/write/tags.js";
import { inTurn } from "../turns.js";
import type { JobContext } from "../workers/protocol.js";
import { decoderBytes, planSteps } from "./plan.js";
import { openSource } from "./source.js";
import type { JobTools } from "./steps/step.js";

type Tools = JobTools & JobContext;

const DEFAULT_DELAY_MS = 100;
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const largest = (values: number[]) => values.reduce((most, value) => Math.max(most, value), 0);

export async function assemble(
  { frames, plays, ...request }: AssembleRequest,
  tools: Tools,
): Promise<AssembleResponse> {
  const { limits } = tools;
  if (!frames.length) throw invalidField("frames", "must hold at least one frame");
  checkLimit(limits, "frames", frames.length, "the number of frames");
  checkLimit(limits, "steps", sum(frames.map(({ steps }) => steps.length)), "the number of steps in all frames");
  const sources = await inTurn(frames, ({ source }, index) => openSource(source, `frames[${index}].source`, tools));
  const output = planOutput(request.output, "output", limits, sources[0]);
  const { pages } = CAPABILITIES[output.format];
  if (!pages)
    throw invalidField(
      "output.format",
      `must be one of ${formatsThat(({ pages }) => pages)}, as ${output.format} holds one picture`,
    );
  if (plays) checkTiming(plays, "plays", output);
  if (plays && "gif_loop" in (request.output?.tags ?? {}))
    throw invalidField("plays", "cannot go with the tag gif_loop");

  const planned = await inTurn(frames, (frame, index) =>
    planFrame(frame, sources[index] as Source, `frames[${index}]`, output, tools),
  );
  checkTotals(sources, planned, limits);
  const whole: Shape = { ...screenOf(planned), channels: 4, bits: output.bits };
  // The frames of an animation are all encoded at the size of the whole, and together.
  const encoderBytes = output.holdsAnimation
    ? output.checkScreen(whole, frames.length) + byteCount(whole) * frames.length
    : largest(planned.map((frame) => frame.encoderBytes));
  const heldBytes = 2 * sum(planned.map(({ shape }) => byteCount(shape)));
  await tools.reserveMemory(largest(planned.map(({ memoryBytes }) => memoryBytes)) + heldBytes + encoderBytes);

  // Each is let go once made, and with it whatever its source and steps have decoded.
  sources.length = 0;
  const made = [];
  for (let frame = planned.shift(); frame; frame = planned.shift()) made.push(await frame.make());
  const image = await output.encodePages(made, output.holdsAnimation ? plays : undefined);
  checkLimit(limits, "file_message_bytes", image.data.length, "the size of the response in bytes");
  return { image };
}

async function planFrame(frame: Frame, source: Source, field: string, output: Output, tools: Tools) {
  const { steps, delayMs } = frame;
  if (delayMs !== undefined) checkTiming(delayMs, `${field}.delay_ms`, output);
  if (delayMs !== undefined && "gif_delay" in frame.tags)
    throw invalidField(`${field}.delay_ms`, "cannot go with the tag gif_delay");
  const { shape, apply, memoryBytes } = await planSteps(
    { source, steps, prefix: `${field}.`, bits: output.bits },
    tools,
  );
  const { tags, memoryBytes: encoderBytes } = output.checkPage(shape, frame.tags, field);
  // The frame's own delay outranks the file's tag.
  if (delayMs !== undefined) delete tags.gif_delay;
  async function make() {
    const result = await apply((await source.frames(false, output.bits))[0] as Picture);
    return { picture: Picture.of(await result.pixels()), tags, delay: delayMs ?? DEFAULT_DELAY_MS };
  }
  return { shape, tags, make, encoderBytes, memoryBytes: memoryBytes + decoderBytes(source) };
}

function checkTiming(value: number, field: string, { holdsAnimation, format }: Output): void {
  if (!holdsAnimation) throw invalidField(field, `is for animations, not ${format}`);
  checkRange(value, field, 0, MOST_TIMING);
}

/** Pages that are each within the limits may pass them together. */
function checkTotals(sources: Source[], results: { shape: Shape }[], limits: Limits): void {
  const read = (some: Source[]) => sum(some.map((source) => pixelCount(source.shape) * source.framesToPicked));
  checkLimit(limits, "source_pixels", read(sources), "the number of pixels in all sources");
  for (const limit of new Set(sources.flatMap((source) => source.pixelLimit ?? []))) {
    checkLimit(
      limits,
      limit,
      read(sources.filter((source) => source.pixelLimit === limit)),
      "the number of pixels in all sources",
    );
  }
  checkLimit(
    limits,
    "result_pixels",
    sum(results.map(({ shape }) => pixelCount(shape))),
    "the number of pixels in all results",
  );
}

export async function split(request: SplitRequest, tools: Tools): Promise<SplitResponse> {
  const { limits } = tools;
  const source = await openSource(request.source, "source", tools);
  const output = planOutput(request.output, "output", limits, source);
  const { timing } = source;
  const { bits } = output;
  // An animation's frames come from one decoding. Pages differ in size, so each is a source of its own.
  const pages =
    timing || source.pages === 1 || request.source?.page !== undefined
      ? [source]
      : await openPages(request, source, tools);
  const count = timing ? source.pages : 1;
  const plans = await inTurn(pages, async (page) => {
    const plan = await planSteps(
      { source: page, steps: request.steps, prefix: "", bits, animated: Boolean(timing) },
      tools,
    );
    const framesBytes = timing ? count * byteCount({ ...page.shape, bits }) : 0;
    return {
      ...plan,
      page,
      memoryBytes: plan.memoryBytes + decoderBytes(page) + framesBytes + output.check(plan.shape, count),
    };
  });
  checkTotals(pages, plans, limits);
  await tools.reserveMemory(largest(plans.map((plan) => plan.memoryBytes)));

  const images: EncodedImage[] = [];
  let bytes = 0;
  pages.length = 0;
  for (let plan = plans.shift(); plan; plan = plans.shift()) {
    for (const frame of await plan.page.frames(Boolean(timing), bits)) {
      const image = await output.encodeStill(await plan.apply(frame));
      bytes += image.data.length;
      checkLimit(limits, "file_message_bytes", bytes, "the size of the response in bytes");
      images.push(image);
    }
  }
  return { images, delaysMs: timing?.delays ?? [], plays: timing?.loop ?? 0 };
}

/** The pages must be decoded one at a time. */
function openPages({ source: given, steps }: SplitRequest, whole: Source, tools: Tools): Promise<Source[]> {
  const { format, file, pages: count } = whole;
  checkLimit(tools.limits, "frames", count, "the number of pages in the source");
  checkLimit(tools.limits, "steps", steps.length * count, "the number of steps for all pages");
  const view = format === "IMAGE_FORMAT_TIFF" && file && singlePageView(file, count);
  const open = (changes: Partial<ImageSource>) => openSource(given && { ...given, ...changes }, "source", tools);
  return inTurn(Array.from({ length: count }), async (_, page): Promise<Source> => {
    if (!view) return open({ page });
    view.turnTo(page);
    const source = await open({ kind: { $case: "data", value: view.data } });
    return {
      ...source,
      frames(animated, bits) {
        view.turnTo(page);
        return source.frames(animated, bits);
      },
    };
  });
}

export async function listFormats(): Promise<ListFormatsResponse> {
  const formats = (Object.keys(MIME_TYPES) as Format[]).map((format) => {
    const written = writtenAs(format);
    const can = written && CAPABILITIES[written];
    return {
      format,
      mimeType: MIME_TYPES[format],
      writable: Boolean(can),
      alpha: Boolean(can?.alpha),
      pages: Boolean(can?.pages),
      animation: can?.pages === "animation",
      bitsPerSample: can ? [8, ...(can.deepBits ?? [])] : [],
      options: can?.options ?? [],
      tags: written ? tagNames(written) : [],
    };
  });
  return { formats };
}
