import type { Sharpen } from "#gen/image_filters.js";
import { checkRange } from "../../../api/errors.js";
import { clamp, colorChannels, maxSample, pixelCount, type Raster } from "../../../graphics/raster/raster.js";
import { blurred, checkSigma } from "./blur.js";
import { inPlace, type Planner } from "./step.js";

export const sharpen: Planner<Sharpen> = (step, shape, field) => {
  const full = maxSample(shape.bits);
  const sigma = checkSigma(step.sigma || 1, field);
  const amount = checkRange(step.amount ?? 1, `${field}.amount`, 0, 100);
  const threshold = checkRange(step.threshold, `${field}.threshold`, 0, 1) * full;
  async function addDetail(raster: Raster): Promise<void> {
    const { data, channels } = raster;
    const soft = (await blurred(raster, sigma)).data;
    for (let channel = 0; channel < colorChannels(channels); channel++) {
      for (let at = channel; at < data.length; at += channels) {
        const detail = (data[at] as number) - (soft[at] as number);
        if (Math.abs(detail) > threshold) data[at] = clamp((data[at] as number) + amount * detail + 0.5, 0, full);
      }
    }
  }
  return inPlace(shape, addDetail, 4 * pixelCount(shape));
};
