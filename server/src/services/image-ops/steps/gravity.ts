import type { Point } from "#gen/drawing.js";
import type { Gravity } from "#gen/image_steps.js";
import type { LazyImage } from "../../../graphics/raster/lazy-image.js";
import { type Area, clamp, type Size } from "../../../graphics/raster/raster.js";

/** Returns the area that `inner` takes within `outer`. */
export function place(inner: Size, outer: Size, gravity: Gravity): Area {
  const share = (start: string, end: string) => (gravity.includes(start) ? 0 : gravity.includes(end) ? 1 : 0.5);
  return {
    left: Math.floor((outer.width - inner.width) * share("LEFT", "RIGHT")),
    top: Math.floor((outer.height - inner.height) * share("TOP", "BOTTOM")),
    width: inner.width,
    height: inner.height,
  };
}

/** Places an area within `outer`, centred as nearly as possible on a point that is given in fractions of `outer`. */
export function placeAround({ width, height }: Size, outer: Size, focus: Point): Area {
  return {
    left: clamp(Math.round(focus.x * outer.width - width / 2), 0, outer.width - width),
    top: clamp(Math.round(focus.y * outer.height - height / 2), 0, outer.height - height),
    width,
    height,
  };
}

/** Places an area on the part of the image that libvips' attention strategy picks. */
export async function placeByAttention({ width, height }: Size, image: LazyImage): Promise<Area> {
  const { info } = await image.render((pipeline) =>
    pipeline.resize({ width, height, fit: "cover", position: "attention", withoutReduction: true }).raw(),
  );
  return { left: Math.abs(info.cropOffsetLeft ?? 0), top: Math.abs(info.cropOffsetTop ?? 0), width, height };
}
