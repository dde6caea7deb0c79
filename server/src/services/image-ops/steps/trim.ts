import type { Trim } from "#gen/image_steps.js";
import { checkRange } from "../../../api/errors.js";
import { parseColor, toSamples } from "../../../graphics/raster/color.js";
import { hasAlpha, maxSample, type Raster, sameSize } from "../../../graphics/raster/raster.js";
import { type Planner, unchanged } from "./step.js";

export const trim: Planner<Trim> = async (step, input, field, { preview }) => {
  const tolerance = checkRange(step.tolerance, `${field}.tolerance`, 0, 1) * maxSample(input.bits);
  const color = step.color ? parseColor(step.color, `${field}.color`) : undefined;
  const frames = await preview();
  // No pixel of an opaque image is translucent.
  if (color && color.alpha < 255 && !hasAlpha(input.channels)) return unchanged(input);
  const border = color ? toSamples(color, input) : [...(frames[0] as Raster).data.subarray(0, input.channels)];

  let [left, top, right, bottom] = [input.width, input.height, 0, 0];
  for (const frame of frames) {
    const differs = differenceFrom(border, frame, tolerance);
    for (let y = 0; y < input.height; y++) {
      let first = 0;
      while (first < input.width && !differs(first, y)) first++;
      if (first === input.width) continue;
      let end = input.width;
      while (end > right && !differs(end - 1, y)) end--;
      [left, top, right, bottom] = [Math.min(left, first), Math.min(top, y), end, Math.max(bottom, y + 1)];
    }
  }
  const size = { width: right - left, height: bottom - top };
  if (right === 0 || sameSize(size, input)) return unchanged(input);
  return { shape: { ...input, ...size }, apply: (image) => image.crop({ left, top, ...size }) };
};

/** Returns a test of whether a pixel differs from the border. Colours are compared premultiplied by their alpha. */
function differenceFrom(border: number[], { data, width, channels, bits }: Raster, tolerance: number) {
  const alpha = hasAlpha(channels) ? channels - 1 : -1;
  const full = maxSample(bits);
  const wanted = border.map((sample, channel) =>
    channel === alpha ? sample : sample * ((border[alpha] ?? full) / full),
  );
  return (x: number, y: number): boolean => {
    const at = (y * width + x) * channels;
    const weight = alpha < 0 ? 1 : (data[at + alpha] as number) / full;
    for (let channel = 0; channel < channels; channel++) {
      const sample = (data[at + channel] as number) * (channel === alpha ? 1 : weight);
      if (Math.abs(sample - (wanted[channel] as number)) > tolerance) return true;
    }
    return false;
  };
}
