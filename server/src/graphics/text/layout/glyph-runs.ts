// Turns positioned lines into glyph runs, decorations and ink bounds.
import type { Bounds } from "#gen/drawing.js";
import type { Decoration, GlyphRun } from "../typeset.js";
import { asDrawn, type ResolvedStyle, styleAt } from "./content.js";
import { EXPANDS } from "./flags.js";
import type { Line } from "./line-wrapper.js";
import type { RunSlice } from "./run-slices.js";
import { ADVANCE, CLUSTER, DX, DY, ID, STRIDE } from "./shape.js";

export interface PlacedLine {
  line: Line;
  /** The origin is the left end of the baseline, or the middle of a column's top. */
  x: number;
  y: number;
  scale: number;
  /** In a justified line, each expansion opportunity from the offset `from` on gains `by` pixels. */
  expansion: { by: number; from: number } | undefined;
}

/** `glyph` is an index into the run's glyphs. The pen moves from `pen` to `nextPen` along the line. */
type Visit = (slice: RunSlice, glyph: number, x: number, y: number, pen: number, nextPen: number) => void;

/** Space is added after the last glyph of a grapheme that expands, unless it ends the line. */
export function expandsAfter({ slices }: Line, slice: RunSlice, glyph: number, from: number): boolean {
  const { glyphs, context } = slice.run;
  const at = glyphs[glyph + CLUSTER] as number;
  if (at < from || !context.flags.has(at, EXPANDS)) return false;
  return glyph + STRIDE < slice.to ? glyphs[glyph + STRIDE + CLUSTER] !== at : slice !== slices.at(-1);
}

function walk({ line, x, y, scale, expansion }: PlacedLine, visit: Visit): void {
  let pen = 0;
  for (const slice of line.slices) {
    const { glyphs, context } = slice.run;
    for (let glyph = slice.from; glyph < slice.to; glyph += STRIDE) {
      let nextPen = pen + (glyphs[glyph + ADVANCE] as number) * scale;
      if (expansion && expandsAfter(line, slice, glyph, expansion.from)) nextPen += expansion.by;
      const left = x + (glyphs[glyph + DX] as number) * scale + (context.isVertical ? 0 : pen);
      const top = y + (glyphs[glyph + DY] as number) * scale + (context.isVertical ? pen : 0);
      visit(slice, glyph, left, top, pen, nextPen);
      pen = nextPen;
    }
  }
}

const styleOf = ({ run }: RunSlice, glyph: number) =>
  styleAt(run.context.content, run.glyphs[glyph + CLUSTER] as number);

/** Returns a cluster's text for its logically first glyph, and "" for its other glyphs. */
function textOf({ run, from, to, end }: RunSlice, glyph: number): string {
  const { glyphs, level, context } = run;
  const step = level % 2 ? -STRIDE : STRIDE;
  const offsetOf = (index: number) => (index >= from && index < to ? glyphs[index + CLUSTER] : undefined);
  const at = offsetOf(glyph);
  if (offsetOf(glyph - step) === at) return "";
  let next = glyph + step;
  while (offsetOf(next) === at) next += step;
  return asDrawn(context.content.text.slice(at, offsetOf(next) ?? end));
}

export function runsOf(placed: PlacedLine): GlyphRun[] {
  const glyphRuns: GlyphRun[] = [];
  walk(placed, (slice, glyph, x, y) => {
    const { face, style, glyphs, context } = slice.run;
    const [size, { span }] = [style.size * placed.scale, styleOf(slice, glyph)];
    let glyphRun = glyphRuns.at(-1);
    if (glyphRun?.face !== face || glyphRun.span !== span || glyphRun.size !== size) {
      glyphRun = { face, size, widthScale: context.content.widthScale, span, glyphs: [] };
      glyphRuns.push(glyphRun);
    }
    glyphRun.glyphs.push({ id: glyphs[glyph + ID] as number, x, y, text: textOf(slice, glyph) });
  });
  return glyphRuns;
}

/** `length` is the line's length. A column is underlined on its right. */
export function decorationsOf(placed: PlacedLine, length: number): Decoration[] {
  const { x, y, scale, line } = placed;
  const extents: { style: ResolvedStyle; from: number; to: number }[] = [];
  walk(placed, (slice, glyph, _x, _y, from, to) => {
    const [style, last] = [styleOf(slice, glyph), extents.at(-1)];
    if (last && last.style.span === style.span) last.to = to;
    else extents.push({ style, from, to });
  });
  const last = extents.at(-1);
  if (last) last.to = length;
  const context = line.slices[0]?.run.context;
  return extents.flatMap(({ style, from, to }) =>
    (["underline", "strikeThrough"] as const)
      .filter((kind) => style[kind] && to > from)
      .map((kind): Decoration => {
        const [size, stroke, { span }] = [style.size * scale, style.stack.primary[kind], style];
        const [top, thickness] = [y + stroke.top * size, stroke.thickness * size];
        if (!context?.isVertical) return { left: x + from, top, right: x + to, bottom: top + thickness, span };
        const left = x + (kind === "underline" ? 0.55 * size * context.content.widthScale : -thickness / 2);
        return { left, top: y + from, right: left + thickness, bottom: y + to, span };
      }),
  );
}

/** Returns the ink bounds of lines and decorations, and the characters that were drawn as missing glyphs. */
export function measureInk(
  lines: PlacedLine[],
  decorations: Decoration[],
): { ink: Bounds | undefined; missingCharacters: string } {
  const far = Number.POSITIVE_INFINITY;
  const ink = { left: far, top: far, right: -far, bottom: -far };
  function include(left: number, top: number, right: number, bottom: number) {
    if (left < ink.left) ink.left = left;
    if (top < ink.top) ink.top = top;
    if (right > ink.right) ink.right = right;
    if (bottom > ink.bottom) ink.bottom = bottom;
  }
  const missing = new Set<string>();
  let searched: { slice: RunSlice; at: number } | undefined;
  function findMissing(slice: RunSlice, glyph: number) {
    const { glyphs, level, face } = slice.run;
    const at = glyphs[glyph + CLUSTER] as number;
    if (searched?.slice === slice && searched.at === at) return;
    searched = { slice, at };
    const step = level % 2 ? STRIDE : -STRIDE;
    let first = glyph;
    while (glyphs[first + step + CLUSTER] === at) first += step;
    for (const character of textOf(slice, first).replace(/\p{Default_Ignorable_Code_Point}/gu, "")) {
      if (!face.has(character.codePointAt(0) as number)) missing.add(character);
    }
  }

  const scale = lines[0]?.scale ?? 1;
  const visit: Visit = (slice, glyph, x, y) => {
    const { face, glyphs, style, context } = slice.run;
    const id = (glyphs[glyph + ID] as number) | 0;
    if (!id) findMissing(slice, glyph);
    const box = face.ink(id);
    const down = style.size * scale;
    const across = down * context.content.widthScale;
    if (box) include(x + box.left * across, y + box.top * down, x + box.right * across, y + box.bottom * down);
  };
  for (const placed of lines) walk(placed, visit);
  for (const { left, top, right, bottom } of decorations) include(left, top, right, bottom);
  return { ink: ink.left < far ? ink : undefined, missingCharacters: [...missing].join("") };
}
