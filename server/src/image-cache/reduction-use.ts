// What the main process knows of reductions: it loads no picture code.
import type { TransformRequest } from "#gen/image_ops.js";

export const REDUCTION_WIDTH = 1440;
/** A result is at most this share of the reduction's sides, so that scaling averages its coding noise away. */
export const LARGEST_RESULT = 1 / 2;

/** False where the request alone shows that a reduction is too small for it, which spares fetching one. */
export function mayUseReduction({ steps: [first] }: TransformRequest): boolean {
  if (first?.kind?.$case !== "resize") return false;
  const { width, height, fit } = first.kind.value;
  const reachesWidth = !height || fit === "FIT_COVER" || fit === "FIT_OUTSIDE" || fit === "FIT_STRETCH";
  return !reachesWidth || width <= REDUCTION_WIDTH * LARGEST_RESULT;
}
