// A Gaussian blur is approximated by three box blurs with fractional ends, which have its variance. They cost the same
// at any sigma, and end at a known distance, so that an image can be sized to hold all of a shadow.
import type { Mask } from "../../raster/mask.js";

const PASSES = 3;
const radiusOf = (sigma: number) => Math.floor(Math.sqrt((12 * sigma ** 2) / PASSES + 1) / 2 - 0.5);

/** Returns the number of pixels by which a blur spreads. */
export const blurReach = (sigma: number): number => (sigma ? PASSES * (radiusOf(sigma) + 1) : 0);

/** What lies outside the mask counts as empty. */
export function blurMask({ data, width, height, stride }: Mask, sigma: number): void {
  const [radius, variance] = [radiusOf(sigma), sigma ** 2 / PASSES];
  const end = ((2 * radius + 1) * (radius * (radius + 1) - 3 * variance)) / (6 * (variance - (radius + 1) ** 2));
  const weight = 1 / (2 * radius + 1 + 2 * end);
  const margin = radius + 1;

  function blurLines(lines: number, lineStep: number, length: number, step: number): void {
    let [from, to] = [new Float32Array(length + 2 * margin), new Float32Array(length + 2 * margin)];
    for (let line = 0; line < lines; line++) {
      for (let at = 0; at < length; at++) from[margin + at] = data[line * lineStep + at * step] as number;
      for (let pass = 0; pass < PASSES; pass++) {
        let sum = 0;
        for (let at = margin; at <= margin + radius; at++) sum += from[at] as number;
        for (let at = margin; at < margin + length; at++) {
          const next = from[at + margin] as number;
          to[at] = (sum + end * ((from[at - margin] as number) + next)) * weight;
          sum += next - (from[at - radius] as number);
        }
        [from, to] = [to, from];
      }
      for (let at = 0; at < length; at++) data[line * lineStep + at * step] = (from[margin + at] as number) + 0.5;
    }
  }
  blurLines(height, stride, width, 1);
  blurLines(width, 1, height, stride);
}
