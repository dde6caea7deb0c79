import type { CompareRequest, CompareResponse } from "#gen/image_reading.js";
import { checkRange, invalidField } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { planOutput } from "../../graphics/codecs/output.js";
import { LazyImage } from "../../graphics/raster/lazy-image.js";
import {
  type Channels,
  createRaster,
  hasAlpha,
  maxSample,
  pixelCount,
  type Raster,
  type Size,
  sameSize,
  withAlpha,
  withBits,
  withChannels,
} from "../../graphics/raster/raster.js";
import { structuralSimilarity } from "../../graphics/raster/ssim.js";
import { planStill } from "./plan.js";
import { openSource } from "./source.js";
import type { TaskTools } from "./steps/step.js";

export async function compare(request: CompareRequest, tools: TaskTools): Promise<CompareResponse> {
  const tolerance = checkRange(request.tolerance, "tolerance", 0, 1);
  const output = request.differenceOutput && planOutput(request.differenceOutput, "difference_output", tools.limits);
  const sources = {
    first: await openSource(request.first, "first", tools),
    second: await openSource(request.second, "second", tools),
  };
  // The depth is no higher than needed, so that the steps give exactly the samples that Transform gives.
  const bits = Math.max(sources.first.bitsPerSample, sources.second.bitsPerSample, output?.bits ?? 8) > 8 ? 16 : 8;
  const plan = (field: "first" | "second") =>
    planStill({ source: sources[field], steps: request[`${field}Steps`], prefix: `${field}_`, bits }, tools);
  const first = await plan("first");
  const second = await plan("second");
  if (!sameSize(first.shape, second.shape)) {
    const size = ({ width, height }: Size) => `${width}×${height}`;
    throw invalidField(
      "second",
      `is ${size(second.shape)} and first is ${size(first.shape)}; crop or resize them to one size`,
    );
  }
  const counts = [first.shape.channels, second.shape.channels];
  const channels = ((counts.some((count) => count > 2) ? 3 : 1) + Number(counts.some(hasAlpha))) as Channels;
  const encoderBytes = output?.check({ ...first.shape, channels: withAlpha(channels), bits: output.bits }, 1) ?? 0;
  await tools.reserveMemory(first.memoryBytes + second.memoryBytes + 2 * bits * pixelCount(first.shape) + encoderBytes);

  const one = withChannels(await first.pixels(), channels);
  const other = withChannels(await second.pixels(), channels);
  const changes = output && createRaster({ ...one, channels: withAlpha(channels) });
  const totals = measure(one, other, tolerance, changes);
  const difference = changes && (await output.encodeStill(LazyImage.of(withBits(changes, output.bits))));
  checkLimit(tools.limits, "file_message_bytes", difference?.data.length ?? 0, "the size of the response in bytes");
  return { ...totals, ssim: await structuralSimilarity(one, other), difference };
}

/** Sums up the differences, and copies the pixels of `other` that differ into `changes`. */
function measure(one: Raster, other: Raster, tolerance: number, changes: Raster | undefined) {
  const { channels } = one;
  const full = maxSample(one.bits);
  let squares = 0;
  let differingPixelCount = 0;
  for (let pixel = 0; pixel < pixelCount(one); pixel++) {
    let maxGap = 0;
    for (let at = pixel * channels; at < (pixel + 1) * channels; at++) {
      const gap = Math.abs((one.data[at] as number) - (other.data[at] as number));
      squares += (gap / (full / 255)) ** 2;
      maxGap = Math.max(maxGap, gap);
    }
    if (maxGap <= tolerance * full) continue;
    differingPixelCount++;
    for (let channel = 0; changes && channel < changes.channels; channel++) {
      changes.data[pixel * changes.channels + channel] =
        channel < channels ? (other.data[pixel * channels + channel] as number) : full;
    }
  }
  return { sumOfSquaredDifferences: squares, differingPixelCount };
}
