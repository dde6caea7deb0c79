import type { Overlay } from "#gen/image_steps.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { LazyImage } from "../../../graphics/raster/lazy-image.js";
import type { Brush, Region } from "../../../graphics/raster/mask.js";
import { brushOn, checkCompositing } from "../../../graphics/raster/paint/brush.js";
import { tileShader, translated } from "../../../graphics/raster/paint/tiles.js";
import {
  type Area,
  maxSample,
  pixelCount,
  type Raster,
  type Size,
  sameSize,
  wrap,
} from "../../../graphics/raster/raster.js";
import { scale } from "../../../graphics/raster/scale.js";
import { checkSize } from "../../../graphics/raster/size-limits.js";
import { scaleSize } from "./geometry.js";
import { place } from "./gravity.js";
import { type InnerImage, inPlace, type Planner } from "./step.js";

export const overlay: Planner<Overlay> = async (step, input, field, { planInner, limits }) => {
  checkFields(step, field);
  const mixing = checkCompositing(step, field, input);
  const source = await planInner(step.source, `${field}.source`, { steps: step.steps, prefix: `${field}.` });
  const factor = step.relativeWidth ? (step.relativeWidth * input.width) / source.shape.width : 1;
  const planScaled = (image: InnerImage, name: string) => {
    const size = scaleSize(image.shape, factor, factor);
    if (factor > 1) checkSize(size, 1, "result_pixels", `${field}.${name} at its relative_width`, limits);
    return scaled(image, size);
  };
  const layer = planScaled(source, "source");
  const mask = step.mask && planScaled(await planInner(step.mask, `${field}.mask`), "mask");
  const { left, top } = position(step, layer.size, input);
  const period = { width: layer.size.width + step.tileGap, height: layer.size.height + step.tileGap };
  // Nothing shows beyond a mask that is smaller than the source.
  const shown = (side: keyof Size) => Math.min(layer.size[side], (mask ?? layer).size[side]);
  const area = { left, top, width: shown("width"), height: shown("height") };

  async function composite(target: Raster): Promise<void> {
    const [tile, stencil] = await Promise.all([layer.pixels(), mask?.pixels()]);
    const brush = brushOn(target, translated(tileShader(tile, target, step.blend, period), left, top), mixing);
    const region = step.tile ? tiled(area, period, input) : clipped(area, input);
    region(stencil ? masked(stencil, area, period, brush) : brush);
  }
  return inPlace(input, composite, pixelCount(layer.size) + (mask ? pixelCount(mask.size) : 0));
};

function checkFields(step: Overlay, field: string): void {
  checkRange(step.relativeWidth, `${field}.relative_width`, 0, 1);
  if (step.tileGap && !step.tile) throw invalidField(`${field}.tile_gap`, "needs tile");
  if (step.gravity === "GRAVITY_ATTENTION") throw invalidField(`${field}.gravity`, "cannot be GRAVITY_ATTENTION");
}

/** An enlarged image is scaled again for each frame, as the memory estimate counts only its original as held. */
function scaled(inner: InnerImage, size: Size): { size: Size; pixels(): Promise<Raster> } {
  if (sameSize(inner.shape, size)) return { size, pixels: inner.pixels };
  const render = async (image: LazyImage) => (await scale(image, size)).pixels();
  if (pixelCount(size) > pixelCount(inner.shape)) {
    return { size, pixels: async () => render(LazyImage.of(await inner.pixels())) };
  }
  let cached: Promise<Raster> | undefined;
  return { size, pixels: () => (cached ??= inner.image().then(render)) };
}

function position({ gravity, left, top }: Overlay, layer: Size, image: Size): { left: number; top: number } {
  if (gravity === "GRAVITY_UNSPECIFIED") return { left, top };
  const placed = place(layer, image, gravity);
  return {
    left: placed.left + (gravity.includes("RIGHT") ? -left : left),
    top: placed.top + (gravity.includes("BOTTOM") ? -top : top),
  };
}

function clipped(area: Area, image: Size): Region {
  const left = Math.max(area.left, 0);
  const right = Math.min(area.left + area.width, image.width);
  const bottom = Math.min(area.top + area.height, image.height);
  return (brush) => {
    for (let y = Math.max(area.top, 0); y < bottom && left < right; y++) brush(y, left, right, 1);
  };
}

function tiled(area: Area, period: Size, image: Size): Region {
  const first = -wrap(-area.left, period.width);
  // Tiles that touch are painted as one run.
  const [length, step] = area.width < period.width ? [area.width, period.width] : [Infinity, Infinity];
  return (brush) => {
    for (let y = 0; y < image.height; y++) {
      if (wrap(y - area.top, period.height) >= area.height) continue;
      for (let left = first; left < image.width; left += step) {
        if (left + length > 0) brush(y, Math.max(left, 0), Math.min(left + length, image.width), 1);
      }
    }
  };
}

/** Scales the coverage by the first channel of a mask, which starts at the corner of each tile. */
function masked(mask: Raster, { left, top }: Area, period: Size, brush: Brush): Brush {
  const { data, width, channels } = mask;
  const full = maxSample(mask.bits);
  return (y, from, to, coverage) => {
    const row = wrap(y - top, period.height) * width;
    let column = wrap(from - left, period.width);
    for (let start = from, end = from; start < to; start = end) {
      const sample = data[(row + column) * channels] as number;
      for (; end < to && data[(row + column) * channels] === sample; end++) if (++column === period.width) column = 0;
      if (sample) brush(y, start, end, (coverage * sample) / full);
    }
  };
}
