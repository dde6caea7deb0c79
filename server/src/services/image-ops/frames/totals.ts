import { checkLimit, type Limits } from "../../../api/limits.js";
import { type OpenedImage, pixelsRead } from "../../../graphics/codecs/opened-image.js";
import { pixelCount, type Shape } from "../../../graphics/raster/raster.js";

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
export const largest = (values: number[]) => values.reduce((most, value) => Math.max(most, value), 0);

/** Pages that are each within the limits may pass them together. */
export function checkSources(sources: OpenedImage[], limits: Limits): void {
  const read = (some: OpenedImage[]) => sum(some.map(pixelsRead));
  checkLimit(limits, "source_pixels", read(sources), "the number of pixels in all sources");
  for (const limit of new Set(sources.flatMap((source) => source.pixelLimit ?? []))) {
    checkLimit(
      limits,
      limit,
      read(sources.filter((source) => source.pixelLimit === limit)),
      "the number of pixels in all sources",
    );
  }
}

export function checkResults(results: { shape: Shape }[], limits: Limits): void {
  checkLimit(
    limits,
    "result_pixels",
    sum(results.map(({ shape }) => pixelCount(shape))),
    "the number of pixels in all results",
  );
}
