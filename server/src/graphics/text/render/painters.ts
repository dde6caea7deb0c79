import type { Paint, Point } from "#gen/drawing.js";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { type OpenImage, type Painter, planPaint } from "../../raster/paint/paint.js";
import type { Area, PixelFormat } from "../../raster/raster.js";
import type { Appearance, Fill } from "./appearance.js";

/** A paint is fixed in the layout's coordinates. `window` is the part of the layout that the target shows. */
export type Painters = (fill: Fill, window: Area) => Promise<Painter>;

/** Checks every paint, and opens each image once. */
export async function planPainters(
  appearance: Appearance,
  format: PixelFormat,
  openImage: OpenImage,
): Promise<Painters> {
  const images = new Map<string, ReturnType<OpenImage>>();
  const openOnce: OpenImage = (source, field) => getOrInsert(images, field, () => openImage(source, field));
  for (const { paint, field } of appearance.fills) await planPaint(paint, field, format, openOnce);
  return ({ paint, field }, window) => planPaint(relativeTo(paint, window), field, format, openOnce);
}

function relativeTo(paint: Paint, { left, top }: Area): Paint {
  const { kind } = paint;
  if (!kind || kind.$case === "color") return paint;
  if (kind.$case !== "gradient") return { ...paint, offsetX: paint.offsetX - left, offsetY: paint.offsetY - top };
  const moved = ({ x, y }: Point = { x: 0, y: 0 }) => ({ x: x - left, y: y - top });
  const value = { ...kind.value, start: moved(kind.value.start), end: moved(kind.value.end) };
  return { ...paint, kind: { $case: "gradient", value } };
}
