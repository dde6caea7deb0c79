import type * as hb from "harfbuzzjs";
import type { Bounds } from "#gen/drawing.js";
import type { Context } from "../../raster/canvas.js";
import type { Matrix } from "../../raster/matrix.js";

/** A subpath is closed. It holds its start, and then lines (two numbers each) and cubic curves (six). */
export type Subpath = number[][];
/** A path is filled by the nonzero rule. */
export type Path = Subpath[];

export function transformPath(path: Path, { a, b, c, d, e, f }: Matrix): Path {
  const move = (value: number, at: number, values: number[]) =>
    at % 2 ? b * (values[at - 1] as number) + d * value + f : a * value + c * (values[at + 1] as number) + e;
  return path.map((subpath) => subpath.map((segment) => segment.map(move)));
}

export function boxPath({ left, top, right, bottom }: Bounds): Path {
  const corners = [left, right, right, left].map((x, corner) => [x, corner < 2 ? top : bottom]);
  return [corners];
}

/** The path is in font units. It is cubic, as PDF has no quadratic curves and canvas bends one from the origin. */
export function glyphPath(font: hb.Font, glyph: number): Path {
  const path: Path = [];
  for (const { type, values } of font.glyphToJson(glyph)) {
    const subpath = path.at(-1) ?? [];
    if (type === "M") path.push([values]);
    else if (type === "Q") {
      const ends = [...(subpath.at(-1) ?? []).slice(-2), ...values.slice(2)];
      subpath.push([...ends.map((end, at) => (end + 2 * (values[at % 2] as number)) / 3), ...values.slice(2)]);
    } else if (type !== "Z") subpath.push(values);
  }
  return path;
}

export function tracePath(context: Context, path: Path): void {
  context.beginPath();
  for (const subpath of path) {
    for (const [index, segment] of subpath.entries()) {
      const [x = 0, y = 0] = segment;
      if (index === 0) context.moveTo(x, y);
      else if (segment.length === 2) context.lineTo(x, y);
      else context.bezierCurveTo(...(segment as Parameters<Context["bezierCurveTo"]>));
    }
    context.closePath();
  }
}
