// What is to be drawn, the same for pictures and documents. Coordinates are the layout's.
import type { Bounds } from "#gen/drawing.js";
import type { Rule, Typeset } from "../typeset.js";
import type { Appearance, Fill } from "./appearance.js";
import { around, grown, shared } from "./areas.js";
import { blurReach } from "./blur.js";
import { type Figure, type Figures, ruleFigure } from "./figures.js";

export interface Mark {
  figure: Figure;
  x: number;
  y: number;
  fill: Fill;
  /** What it stands for, if anything. */
  text: string;
}

/** Marks that are painted as one shape, so that none darkens another. None is blank. */
export interface Layer {
  marks: Mark[];
  fill: Fill;
  /** Pixels by which each mark grows. */
  spread: number;
  blur: number;
  /** Left out of the shape, lest it show through them. */
  holes: Mark[];
  /** Its marks are colour glyphs, which take only the mixing of the fill. */
  isColored: boolean;
}

export interface Scene {
  /** In the text's order, blank ones too. */
  marks: Mark[];
  /** From the lowest up. */
  layers: Layer[];
  antialias: boolean;
}

const NO_INK = { left: 0, top: 0, right: 0, bottom: 0 };

/** On a picture, glyphs lie at quarters of a pixel, so that few masks serve a long text. */
export const snap = (value: number, antialias: boolean): number =>
  antialias ? Math.round(value * 4) / 4 : Math.round(value);

/** Where a mark of a layer lies on a picture, before any blur. */
export const placeOf = ({ figure, x, y }: Mark, spread: number, antialias: boolean): Bounds =>
  grown(figure.ink as Bounds, spread, snap(x, antialias), snap(y, antialias));

/** Leaves out what cannot show within `window`. */
export function stage(typeset: Typeset, appearance: Appearance, figures: Figures, window?: Bounds): Scene {
  const { outline, shadow, antialias } = appearance;
  const spread = outline?.width ?? 0;
  const near = window && grown(window, spread + 1);
  const reach = near && shadow ? around(near, grown(near, blurReach(shadow.blur), -shadow.x, -shadow.y)) : near;
  const marks = marksOf(typeset, appearance, figures, reach);
  const inked = marks.filter(({ figure }) => figure.ink);

  const plain = { spread: 0, blur: 0, holes: [], isColored: false };
  const layers: Layer[] = [];
  if (shadow) {
    const moved = inked.map((mark) => ({ ...mark, x: mark.x + shadow.x, y: mark.y + shadow.y }));
    layers.push({ ...plain, marks: moved, fill: shadow.fill, spread, blur: shadow.blur });
  }
  if (outline) {
    const holes = inked.filter(({ figure, fill }) => (figure.artwork ? (fill.paint.opacity ?? 1) < 1 : !fill.isOpaque));
    layers.push({ ...plain, marks: inked, fill: outline.fill, spread, holes });
  }
  for (const isColored of [false, true]) {
    const byFill = new Map<Fill, Mark[]>();
    for (const mark of inked) {
      if (Boolean(mark.figure.artwork) !== isColored) continue;
      if (!byFill.get(mark.fill)?.push(mark)) byFill.set(mark.fill, [mark]);
    }
    for (const [fill, own] of byFill) layers.push({ ...plain, marks: own, fill, isColored });
  }
  return { marks, layers: inked.length ? layers : [], antialias };
}

/** Around all that a layer paints, on a picture or in a document. */
export function extentOf({ marks, spread, blur }: Layer, antialias: boolean): Bounds {
  let extent: Bounds | undefined;
  for (const mark of marks) {
    const exact = grown(mark.figure.ink as Bounds, spread, mark.x, mark.y);
    extent = around(extent, around(exact, placeOf(mark, spread, antialias)));
  }
  return grown(extent as Bounds, blurReach(blur));
}

function marksOf(typeset: Typeset, appearance: Appearance, figures: Figures, reach: Bounds | undefined): Mark[] {
  const { runs, rules } = typeset.marks();
  const marks: Mark[] = [];
  for (const run of runs) {
    const fill = appearance.fillOf(run.span);
    const figureOf = figures.of(run, fill.color);
    for (const { id, x, y, text } of run.glyphs) {
      const figure = figureOf(id);
      if (!reach || shared(grown(figure.ink ?? NO_INK, 1, x, y), reach)) marks.push({ figure, x, y, fill, text });
    }
  }
  for (const rule of rules) {
    // canvas could not hold the length of a whole rule.
    const box = shared(appearance.antialias ? rule : inWholePixels(rule), reach ?? grown(rule, 2));
    if (!box) continue;
    const figure = ruleFigure(box.right - box.left, box.bottom - box.top);
    marks.push({ figure, x: box.left, y: box.top, fill: appearance.fillOf(rule.span), text: "" });
  }
  return marks;
}

/** A thin rule between two rows would vanish. */
function inWholePixels(rule: Rule): Bounds {
  const [left, top] = [Math.round(rule.left), Math.round(rule.top)];
  const height = Math.max(Math.round(rule.bottom - rule.top), 1);
  return { left, top, right: Math.max(Math.round(rule.right), left + 1), bottom: top + height };
}
