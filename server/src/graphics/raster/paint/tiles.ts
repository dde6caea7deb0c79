import type { Blend } from "#gen/drawing.js";
import { GRAY_WEIGHTS } from "../color.js";
import { inverse, type Matrix } from "../matrix.js";
import { hasAlpha, maxSample, type PixelFormat, type Raster, type Size, wrap } from "../raster.js";
import type { Shader } from "./shader.js";

/** Tiles an image of the target's depth from the origin, every `period`. What lies between tiles is undefined. */
export function tileShader(tile: Raster, target: PixelFormat, blend: Blend, period: Size = tile): Shader {
  const { data, width, channels } = tile;
  const full = maxSample(tile.bits);
  const step = channels < 3 ? 0 : 1;
  const turnsGray = target.channels < 3 && channels >= 3;
  const isTranslucent = hasAlpha(channels);
  // Dropping the alpha would expose the colour of invisible pixels.
  const liesOnBlack = blend === "BLEND_REPLACE" && !hasAlpha(target.channels);
  const [redWeight, greenWeight, blueWeight] = GRAY_WEIGHTS;
  return (y, left, right, inks) => {
    const row = wrap(y, period.height) * width;
    let x = wrap(left, period.width);
    for (let to = 0; to < 4 * (right - left); to += 4) {
      const from = (row + x) * channels;
      const alpha = isTranslucent ? (data[from + channels - 1] as number) / full : 1;
      const fraction = liesOnBlack ? alpha : 1;
      const red = (data[from] as number) * fraction;
      const green = (data[from + step] as number) * fraction;
      const blue = (data[from + 2 * step] as number) * fraction;
      inks[to] = turnsGray ? redWeight * red + greenWeight * green + blueWeight * blue : red;
      inks[to + 1] = green;
      inks[to + 2] = blue;
      inks[to + 3] = liesOnBlack ? 1 : alpha;
      if (++x === period.width) x = 0;
    }
  };
}

export function translated(shader: Shader, dx: number, dy: number): Shader {
  return (y, left, right, inks) => shader(y - dy, left - dx, right - dx, inks);
}

/** Samples a tile through a matrix, with bilinear interpolation that is weighted by alpha. */
export function transformed(shader: Shader, tile: Size, matrix: Matrix): Shader {
  const { a, b, c, d, e, f } = inverse(matrix);
  const pair = new Float64Array(8);
  return (y, left, right, inks) => {
    inks.fill(0, 0, 4 * (right - left));
    for (let x = left, to = 0; x < right; x++, to += 4) {
      const u = wrap(a * x + c * y + e, tile.width);
      const v = wrap(b * x + d * y + f, tile.height);
      const column = Math.floor(u);
      const row = Math.floor(v);
      let alpha = 0;
      for (let down = 0; down < 2; down++) {
        shader(row + down, column, column + 2, pair);
        for (let across = 0; across < 2; across++) {
          const nearness = (across ? u - column : 1 - u + column) * (down ? v - row : 1 - v + row);
          const weight = nearness * (pair[4 * across + 3] as number);
          for (let channel = 0; channel < 3; channel++) {
            inks[to + channel] = (inks[to + channel] as number) + weight * (pair[4 * across + channel] as number);
          }
          alpha += weight;
        }
      }
      for (let at = to; alpha > 0 && at < to + 3; at++) inks[at] = (inks[at] as number) / alpha;
      inks[to + 3] = Math.min(alpha, 1);
    }
  };
}
