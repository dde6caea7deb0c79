import { checkLimit, type LimitName, type Limits } from "../../api/limits.js";
import { pixelCount, type Size } from "./raster.js";

/** `what` names the image in errors, as in "the source". */
export function checkSize(size: Size, frames: number, limit: LimitName, what: string, limits: Limits): void {
  const described = `${what} (${size.width}×${size.height}${frames > 1 ? `, ${frames} frames` : ""})`;
  checkLimit(limits, limit, pixelCount(size) * frames, `the number of pixels in ${described}`);
  checkLimit(limits, "side_pixels", Math.max(size.width, size.height), `the longer side of ${described}`);
  checkLimit(limits, "frames", frames, `the number of frames in ${what}`);
}
