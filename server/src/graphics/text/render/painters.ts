import type { Paint, Point } from "#gen/drawing.js";
import { type OpenImage, type Painter, planPaint } from "../../raster/paint/paint.js";
import type { Area, PixelFormat } from "../../raster/raster.js";
import type { Appearance, Fill } from "./appearance.js";

/** A paint stays where it is in the layout's terms. `window` is the part of the layout that the target shows. */
export type Painters = (fill: Fill, window: Area) => Promise<Painter>;

/** Checks every paint, and opens each picture once. */
export async function planPainters(appearance: Appearance, kind: PixelFormat, openImage: OpenImage): Promise<Painters> {
  const pictures = new Map<string, ReturnType<OpenImage>>();
  const openOnce: OpenImage = (source, field) => {
    const picture = pictures.get(field) ?? openImage(source, field);
    pictures.set(field, picture);
    return picture;
  };
  for (const { paint, field } of appearance.fills) await planPaint(paint, field, kind, openOnce);
  return ({ paint, field }, window) => planPaint(seenFrom(paint, window), field, kind, openOnce);
}

function seenFrom(paint: Paint, { left, top }: Area): Paint {
  const { kind } = paint;
  if (!kind || kind.$case === "color") return paint;
  if (kind.$case !== "gradient") return { ...paint, offsetX: paint.offsetX - left, offsetY: paint.offsetY - top };
  const moved = ({ x, y }: Point = { x: 0, y: 0 }) => ({ x: x - left, y: y - top });
  const value = { ...kind.value, start: moved(kind.value.start), end: moved(kind.value.end) };
  return { ...paint, kind: { $case: "gradient", value } };
}
