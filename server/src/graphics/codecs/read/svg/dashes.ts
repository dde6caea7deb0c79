// librsvg ignores `pathLength`, by which progress rings and gauges state their dashes, so Plinth scales the dashes.
import { svgPathProperties } from "svg-path-properties";
import svgpath from "svgpath";
import type { Size } from "../../../raster/raster.js";
import type { Style } from "./cascade.js";

interface Shape {
  name: string;
  style: Style;
  viewport: Size;
}

export const measurePath = (d: string, transform = "") =>
  new svgPathProperties(svgpath(d).transform(transform).abs().unshort().unarc().toString());

/** Returns the declarations that give a shape's dashes in user units, or nothing if they are in those already. */
export function scaledDashes(shape: Shape, attributes: Record<string, string>): string {
  const stated = Number(attributes.pathLength);
  const { style, viewport } = shape;
  const dashes = style.get("stroke-dasharray") ?? "none";
  if (!(stated > 0) || dashes === "none") return "";
  const scale = perimeterOf(shape, attributes) / stated;
  const scaled = (list: string) =>
    list.replace(/[^\s,]+/g, (word) => String((style.length(word, diagonalOf(viewport)) ?? 0) * scale));
  return scale
    ? `stroke-dasharray:${scaled(dashes)};stroke-dashoffset:${scaled(style.get("stroke-dashoffset") ?? "0")};`
    : "";
}

/** A percentage that is neither horizontal nor vertical refers to this length. */
const diagonalOf = ({ width, height }: Size) => Math.hypot(width, height) / Math.SQRT2;

/** Returns 0 for an element that is no shape. */
function perimeterOf({ name, style, viewport }: Shape, attributes: Record<string, string>): number {
  const across = (key: string) => style.length(attributes[key], viewport.width);
  const down = (key: string) => style.length(attributes[key], viewport.height);
  const [rx, ry] = [across("rx") ?? down("ry") ?? 0, down("ry") ?? across("rx") ?? 0];
  switch (name) {
    case "path":
      return lengthOfPath(attributes.d ?? "");
    case "polyline":
    case "polygon":
      return lengthOfPath(`M${attributes.points ?? ""}${name === "polygon" ? "z" : ""}`);
    case "line":
      return Math.hypot((across("x2") ?? 0) - (across("x1") ?? 0), (down("y2") ?? 0) - (down("y1") ?? 0));
    case "circle":
      return 2 * Math.PI * (style.length(attributes.r, diagonalOf(viewport)) ?? 0);
    case "ellipse":
      return aroundEllipse(rx, ry);
    case "rect": {
      const [width, height] = [across("width") ?? 0, down("height") ?? 0];
      const [x, y] = rx && ry ? [Math.min(rx, width / 2), Math.min(ry, height / 2)] : [0, 0];
      return 2 * (width + height) - 4 * (x + y) + aroundEllipse(x, y);
    }
    default:
      return 0;
  }
}

const lengthOfPath = (d: string) => (svgpath(d).toString() ? measurePath(d).getTotalLength() : 0);

/** This is Ramanujan's approximation. */
const aroundEllipse = (a: number, b: number) => Math.PI * (3 * (a + b) - Math.sqrt((3 * a + b) * (a + 3 * b)));
