// Assemble, which writes several images as the frames of one file: an animation, a multi-page TIFF or an icon.
import type { EncodedImage } from "#gen/image_files.js";
import type { AssembleRequest, AssembleResponse, Frame } from "#gen/image_pages.js";
import { milliseconds } from "../../../api/duration.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import type { OpenedImage } from "../../../graphics/codecs/opened-image.js";
import { type Output, planOutput } from "../../../graphics/codecs/output.js";
import { MAX_TIMING, screenOf } from "../../../graphics/codecs/write/animation.js";
import { CAPABILITIES, formatsThat } from "../../../graphics/codecs/write/capabilities.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import { byteCount, type Shape } from "../../../graphics/raster/raster.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { decoderBytes, newUsage, type PlanRequest, planSteps } from "../plan.js";
import { openSource } from "../source.js";
import type { TaskTools } from "../steps/step.js";
import { checkResults, checkSources, largest, sum } from "./totals.js";

const DEFAULT_DELAY_MS = 100;

export async function assemble(
  { frames, playCount, ...request }: AssembleRequest,
  tools: TaskTools,
): Promise<AssembleResponse> {
  const { limits } = tools;
  if (!frames.length) throw invalidField("frames", "must hold at least one frame");
  checkLimit(limits, "frames", frames.length, "the number of frames");
  checkLimit(limits, "steps", sum(frames.map(({ steps }) => steps.length)), "the number of steps in all frames");
  const sources = await mapSeries(frames, ({ source }, index) => openSource(source, `frames[${index}].source`, tools));
  const output = planOutput(request.output, "output", limits, { source: sources[0] });
  const { pages } = CAPABILITIES[output.format];
  if (!pages)
    throw invalidField(
      "output.format",
      `must be one of ${formatsThat(({ pages }) => pages)}, as ${output.format} holds one image`,
    );
  if (playCount) checkTiming(playCount, "play_count", MAX_TIMING, output);
  if (playCount && "gif_loop" in (request.output?.tags ?? {}))
    throw invalidField("play_count", "cannot go with the tag gif_loop");

  const named = frames.map((frame, index) => ({ ...frame, prefix: `frames[${index}].` }));
  const image = await assembleSources({ sources, frames: named, output, playCount }, tools);
  checkLimit(limits, "file_message_bytes", image.data.length, "the size of the response in bytes");
  return { image };
}

/** `prefix` is the prefix of the frame's field names in errors. */
type NamedFrame = Frame & { prefix: string };

/** Makes one file with a frame for each of `sources`, which it empties to free their memory. */
export async function assembleSources(
  {
    sources,
    frames,
    output,
    playCount,
  }: { sources: OpenedImage[]; frames: NamedFrame[]; output: Output; playCount?: number },
  tools: TaskTools,
): Promise<EncodedImage> {
  const { limits } = tools;
  checkSources(sources, limits);
  const usage = newUsage();
  const planned = await mapSeries(frames, (frame, index) =>
    planFrame(frame, { source: sources[index] as OpenedImage, usage }, output, tools),
  );
  checkResults(planned, limits);
  const screen: Shape = { ...screenOf(planned), channels: 4, bits: output.bits };
  // The frames of an animation are encoded together, all at the size of the screen.
  const encoderBytes = output.holdsAnimation
    ? output.checkScreen(screen, frames.length) + byteCount(screen) * frames.length
    : largest(planned.map((frame) => frame.encoderBytes));
  const heldBytes = 2 * sum(planned.map(({ shape }) => byteCount(shape)));
  await tools.reserveMemory(largest(planned.map(({ memoryBytes }) => memoryBytes)) + heldBytes + encoderBytes);

  // Each frame's plan is dropped once it has run, and with it whatever its source and steps have decoded.
  sources.length = 0;
  const rendered = [];
  for (let frame = planned.shift(); frame; frame = planned.shift()) rendered.push(await frame.render());
  return output.encodeFrames(rendered, output.holdsAnimation ? playCount : undefined);
}

async function planFrame(
  frame: NamedFrame,
  { source, usage }: Pick<PlanRequest, "source" | "usage">,
  output: Output,
  tools: TaskTools,
) {
  const { steps, delay, prefix } = frame;
  const delayMs = delay && milliseconds(delay);
  if (delayMs !== undefined) checkTiming(delayMs / 1000, `${prefix}delay`, MAX_TIMING / 1000, output);
  if (delayMs !== undefined && "gif_delay" in frame.tags)
    throw invalidField(`${prefix}delay`, "cannot go with the tag gif_delay");
  const { shape, apply, memoryBytes } = await planSteps({ source, steps, prefix, bits: output.bits, usage }, tools);
  const { tags, memoryBytes: encoderBytes } = output.checkFrame(shape, frame.tags, prefix.slice(0, -1));
  // The frame's own delay outranks the file's tag.
  if (delayMs !== undefined) delete tags.gif_delay;
  async function render() {
    const result = await apply((await source.frames(false, output.bits))[0] as LazyImage);
    return { image: LazyImage.of(await result.pixels()), tags, delay: delayMs ?? DEFAULT_DELAY_MS };
  }
  return { shape, tags, render, encoderBytes, memoryBytes: memoryBytes + decoderBytes(source) };
}

function checkTiming(value: number, field: string, max: number, { holdsAnimation, format }: Output): void {
  if (!holdsAnimation) throw invalidField(field, `is for animations, not ${format}`);
  checkRange(value, field, 0, max);
}
