import type { Draw } from "#gen/drawing.js";
import { checkRange, invalidField } from "../../../../api/errors.js";
import { checkCoordinate, MAX_COORDINATE } from "../../../../graphics/raster/shapes/contour.js";

export type DrawnShape = NonNullable<Draw["shape"]>;

const MAX_LINE_WIDTH = 32_767;
const MIN_DASH_PERIOD = 0.01;

/** Refuses fields that would have no effect on the shape. */
export function checkFields(step: Draw, shape: DrawnShape, field: string): void {
  const needs = (name: string, isSet: unknown, condition: unknown, what: string) => {
    if (isSet && !condition) throw invalidField(`${field}.${name}`, `needs ${what}`);
  };
  const is = (...kinds: DrawnShape["$case"][]) => kinds.includes(shape.$case);
  const isStroked = is("line") || step.outline;
  const hasCap = step.lineCap !== "LINE_CAP_UNSPECIFIED";
  const hasJoin = step.lineJoin !== "LINE_JOIN_UNSPECIFIED";

  needs("paint", step.paint, !is("samples"), "a shape other than samples");
  needs("antialias", step.antialias, !is("flood", "pixels", "samples"), "a line, box, arc, polygon or path");
  needs("outline", step.outline, is("box", "arc", "polygon", "path"), "a box, arc, polygon or path");
  needs("line_width", step.lineWidth, isStroked, "a line or an outline");
  needs("dashes", step.dashes.length, isStroked, "a line or an outline");
  needs("dash_offset", step.dashOffset, step.dashes.length, "dashes");
  needs("line_cap", hasCap, isStroked && (step.dashes.length || !is("box", "polygon")), "a line with ends, or dashes");
  needs("line_join", hasJoin, isStroked && !is("box", "arc"), "a line, or the outline of a polygon or path");
  if (shape.$case === "polygon") needs("polygon.nonzero", shape.value.nonzero, !step.outline, "a filled polygon");
  if (shape.$case === "path") needs("path.nonzero", shape.value.nonzero !== undefined, !step.outline, "a filled path");
  if (shape.$case === "line") needs("line.skip_end", shape.value.skipEnd, hasButtCap(step), "LINE_CAP_BUTT");

  checkRange(step.lineWidth, `${field}.line_width`, 0, MAX_LINE_WIDTH);
  checkCoordinate(step.dashOffset, `${field}.dash_offset`);
  let period = 0;
  for (const [index, dash] of step.dashes.entries())
    period += checkRange(dash, `${field}.dashes[${index}]`, 0, MAX_COORDINATE);
  if (step.dashes.length && period < MIN_DASH_PERIOD) {
    throw invalidField(`${field}.dashes`, `must add up to at least ${MIN_DASH_PERIOD}, not ${period}`);
  }
}

export const hasButtCap = ({ lineCap }: Draw): boolean =>
  lineCap === "LINE_CAP_UNSPECIFIED" || lineCap === "LINE_CAP_BUTT";
