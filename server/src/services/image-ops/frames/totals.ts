import { checkLimit, type LimitName, type Limits } from "../../../api/limits.js";
import { type OpenedImage, pixelsRead } from "../../../graphics/codecs/opened-image.js";
import { pixelCount, type Shape } from "../../../graphics/raster/raster.js";

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
export const largest = (values: number[]) => values.reduce((max, value) => Math.max(max, value), 0);

/** Frames that are each within the limits may exceed them together. */
export function checkSources(sources: OpenedImage[], limits: Limits): void {
  const check = (limit: LimitName, some: OpenedImage[]) =>
    checkLimit(limits, limit, sum(some.map(pixelsRead)), "the number of pixels in all sources");
  check("source_pixels", sources);
  for (const limit of new Set(sources.flatMap((source) => source.pixelLimit ?? []))) {
    const limited = sources.filter((source) => source.pixelLimit === limit);
    check(limit, limited);
  }
}

export function checkResults(results: { shape: Shape }[], limits: Limits): void {
  const pixels = sum(results.map(({ shape }) => pixelCount(shape)));
  checkLimit(limits, "result_pixels", pixels, "the number of pixels in all results");
}
