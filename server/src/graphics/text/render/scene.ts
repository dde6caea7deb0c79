// A scene is the display list of a text, which images and documents are both drawn from. Its layers are the shadow, the
// outline, and one for each fill. Its coordinates are the layout's.
import type { Bounds } from "#gen/drawing.js";
import type { Decoration, Typeset } from "../typeset.js";
import type { Appearance, Fill } from "./appearance.js";
import { blurReach } from "./blur.js";
import { intersection, outset, union } from "./bounds.js";
import { type Drawable, type DrawableCache, decorationDrawable } from "./drawables.js";

export interface DisplayItem {
  drawable: Drawable;
  x: number;
  y: number;
  fill: Fill;
  /** This is the text that the item stands for, if any. */
  text: string;
}

/** A layer's items are painted as one shape, so that none darkens another. None of them is blank. */
export interface Layer {
  items: DisplayItem[];
  fill: Fill;
  /** Each item grows by this many pixels. */
  spread: number;
  blur: number;
  /** These items are cut out of the shape, which would otherwise show through them. */
  holes: DisplayItem[];
  /** If set, the items are colour glyphs, which take only the fill's compositing settings. */
  isColored: boolean;
  antialias: boolean;
}

export interface Scene {
  /** The items are in text order, and include blank ones. */
  items: DisplayItem[];
  /** The layers are ordered from the bottom up. */
  layers: Layer[];
  antialias: boolean;
}

const NO_INK = { left: 0, top: 0, right: 0, bottom: 0 };

/** On an image, glyphs are snapped to quarter pixels, so that few masks serve a long text. */
export const snap = (value: number, antialias: boolean): number =>
  antialias ? Math.round(value * 4) / 4 : Math.round(value);

/** Returns an item's bounds on an image, before any blur. */
export const itemBounds = ({ drawable, x, y }: DisplayItem, spread: number, antialias: boolean): Bounds =>
  outset(drawable.ink as Bounds, spread, snap(x, antialias), snap(y, antialias));

/** Leaves out what cannot show within `window`. */
export function buildScene(typeset: Typeset, appearance: Appearance, drawables: DrawableCache, window?: Bounds): Scene {
  const { outline, shadow, antialias } = appearance;
  const spread = outline?.width ?? 0;
  const near = window && outset(window, spread + 1);
  const reach = near && shadow ? union(near, outset(near, blurReach(shadow.blur), -shadow.x, -shadow.y)) : near;
  const items = itemsOf(typeset, appearance, drawables, reach);
  const inked = items.filter(({ drawable }) => drawable.ink);

  const plain = { spread: 0, blur: 0, holes: [], isColored: false, antialias };
  const layers: Layer[] = [];
  if (shadow) {
    const moved = inked.map((item) => ({ ...item, x: item.x + shadow.x, y: item.y + shadow.y }));
    layers.push({ ...plain, items: moved, fill: shadow.fill, spread, blur: shadow.blur });
  }
  if (outline) {
    const holes = inked.filter(({ drawable, fill }) =>
      drawable.colorGlyph ? (fill.paint.opacity ?? 1) < 1 : !fill.isOpaque,
    );
    layers.push({ ...plain, items: inked, fill: outline.fill, spread, holes });
  }
  for (const isColored of [false, true]) {
    const byFill = new Map<Fill, DisplayItem[]>();
    for (const item of inked) {
      if (Boolean(item.drawable.colorGlyph) !== isColored) continue;
      if (!byFill.get(item.fill)?.push(item)) byFill.set(item.fill, [item]);
    }
    for (const [fill, own] of byFill) layers.push({ ...plain, items: own, fill, isColored });
  }
  return { items, layers: inked.length ? layers : [], antialias };
}

/** Returns the bounds of all that a layer paints, on an image or in a document. */
export function extentOf({ items, spread, blur, antialias }: Layer): Bounds {
  let extent: Bounds | undefined;
  for (const item of items) {
    const exact = outset(item.drawable.ink as Bounds, spread, item.x, item.y);
    extent = union(extent, union(exact, itemBounds(item, spread, antialias)));
  }
  return outset(extent as Bounds, blurReach(blur));
}

function itemsOf(
  typeset: Typeset,
  appearance: Appearance,
  drawables: DrawableCache,
  reach: Bounds | undefined,
): DisplayItem[] {
  const { runs, decorations } = typeset.positionedRuns();
  const items: DisplayItem[] = [];
  for (const run of runs) {
    const fill = appearance.fillOf(run.span);
    const drawableOf = drawables.of(run, fill.color);
    for (const { id, x, y, text } of run.glyphs) {
      const drawable = drawableOf(id);
      if (!reach || intersection(outset(drawable.ink ?? NO_INK, 1, x, y), reach))
        items.push({ drawable, x, y, fill, text });
    }
  }
  for (const decoration of decorations) {
    // The decoration is clipped, as it may be longer than canvas can draw.
    const box = intersection(
      appearance.antialias ? decoration : snapToPixels(decoration),
      reach ?? outset(decoration, 2),
    );
    if (!box) continue;
    const drawable = decorationDrawable(box.right - box.left, box.bottom - box.top);
    items.push({ drawable, x: box.left, y: box.top, fill: appearance.fillOf(decoration.span), text: "" });
  }
  return items;
}

/** Without anti-aliasing, a thin decoration between two rows would vanish. */
function snapToPixels(decoration: Decoration): Bounds {
  const [left, top] = [Math.round(decoration.left), Math.round(decoration.top)];
  const height = Math.max(Math.round(decoration.bottom - decoration.top), 1);
  return { left, top, right: Math.max(Math.round(decoration.right), left + 1), bottom: top + height };
}
