// Smoothly resizing a sharp pattern of few colours causes moiré, which makes the file far larger than its source, with
// any palette.
import type { EncodedImage } from "#gen/image_files.js";
import type { Step } from "#gen/image_steps.js";
import type { OpenedImage } from "../../graphics/codecs/opened-image.js";

const MAX_GROWTH = 4;
/** Up to this share of a side, dropping or repeating lines looks as good as smoothing. */
const SLIGHT_CHANGE = 0.05;

/**
 * Returns the steps with the nearest kernel, if they are one slight resize by the default kernel that inflated the
 * file.
 */
export function unsmoothedSteps(steps: Step[], { file, shape }: OpenedImage, result: EncodedImage): Step[] | undefined {
  const isSlight = (side: "width" | "height") =>
    Math.abs(result[side] - shape[side]) <= 1 + SLIGHT_CHANGE * shape[side];
  const [step, ...others] = steps;
  if (step?.kind?.$case !== "resize" || step.kind.value.kernel !== "KERNEL_UNSPECIFIED" || others.length)
    return undefined;
  if (!file || result.data.length <= MAX_GROWTH * file.length || !isSlight("width") || !isSlight("height"))
    return undefined;
  return [{ kind: { $case: "resize", value: { ...step.kind.value, kernel: "KERNEL_NEAREST" } } }];
}
