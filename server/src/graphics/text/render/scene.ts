// What is to be drawn, the same for pictures and documents. Coordinates are the layout's.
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
  /** What it stands for, if anything. */
  text: string;
}

/** Marks that are painted as one shape, so that none darkens another. None is blank. */
export interface Layer {
  items: DisplayItem[];
  fill: Fill;
  /** Pixels by which each mark grows. */
  spread: number;
  blur: number;
  /** Left out of the shape, lest it show through them. */
  holes: DisplayItem[];
  /** Its marks are colour glyphs, which take only the mixing of the fill. */
  isColored: boolean;
}

export interface Scene {
  /** In the text's order, blank ones too. */
  items: DisplayItem[];
  /** From the lowest up. */
  layers: Layer[];
  antialias: boolean;
}

const NO_INK = { left: 0, top: 0, right: 0, bottom: 0 };

/** On a picture, glyphs lie at quarters of a pixel, so that few masks serve a long text. */
export const snap = (value: number, antialias: boolean): number =>
  antialias ? Math.round(value * 4) / 4 : Math.round(value);

/** Where a mark of a layer lies on a picture, before any blur. */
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

  const plain = { spread: 0, blur: 0, holes: [], isColored: false };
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

/** Around all that a layer paints, on a picture or in a document. */
export function extentOf({ items, spread, blur }: Layer, antialias: boolean): Bounds {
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
    // canvas could not hold the length of a whole rule.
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

/** A thin rule between two rows would vanish. */
function snapToPixels(decoration: Decoration): Bounds {
  const [left, top] = [Math.round(decoration.left), Math.round(decoration.top)];
  const height = Math.max(Math.round(decoration.bottom - decoration.top), 1);
  return { left, top, right: Math.max(Math.round(decoration.right), left + 1), bottom: top + height };
}
