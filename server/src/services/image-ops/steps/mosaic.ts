import type { Mosaic } from "#gen/image_filters.js";
import { invalidField } from "../../../api/errors.js";
import { hasAlpha } from "../../../graphics/raster/raster.js";
import { storePremultiplied } from "../../../graphics/raster/resample.js";
import { inPlace, type Planner } from "./step.js";

export const mosaic: Planner<Mosaic> = ({ size }, shape, field) => {
  if (!size) throw invalidField(`${field}.size`, "must be at least 1");
  return inPlace(shape, ({ width, height, channels, data }) => {
    const alpha = hasAlpha(channels) ? channels - 1 : -1;
    const sums = new Float64Array(channels);

    function fillSquare(left: number, top: number, across: number, down: number): void {
      const first = (top * width + left) * channels;
      const end = first + down * width * channels;
      sums.fill(0);
      for (let row = first; row < end; row += width * channels) {
        for (let at = row; at < row + across * channels; at += channels) {
          const weight = (alpha < 0 ? 1 : (data[at + alpha] as number)) / (across * down);
          for (let channel = 0; channel < channels; channel++) {
            (sums[channel] as number) += channel === alpha ? weight : weight * (data[at + channel] as number);
          }
        }
      }
      storePremultiplied(sums, alpha, data, first);
      for (let at = first + channels; at < first + across * channels; at++) data[at] = data[at - channels] as number;
      for (let row = first + width * channels; row < end; row += width * channels) {
        data.copyWithin(row, first, first + across * channels);
      }
    }

    for (let top = 0; top < height; top += size) {
      for (let left = 0; left < width; left += size) {
        fillSquare(left, top, Math.min(size, width - left), Math.min(size, height - top));
      }
    }
  });
};
