// What lines leave on the page, once they have their places.
import type { Bounds } from "#gen/drawing.js";
import type { GlyphRun, Rule } from "../typeset.js";
import { asDrawn, type Look, lookAt } from "./content.js";
import { STRETCHES } from "./flags.js";
import type { Part } from "./parts.js";
import { ADVANCE, AT, DX, DY, ID, STRIDE } from "./shape.js";
import type { Line } from "./wrapper.js";

export interface PlacedLine {
  line: Line;
  /** The left end of the baseline, or the middle of a column's top. */
  x: number;
  y: number;
  scale: number;
  /** The pixels that each stretching grapheme gains, from the offset `from` on. */
  stretch: { by: number; from: number } | undefined;
}

/** `glyph` is an index into the piece's glyphs. The pen goes from `pen` to `nextPen` along the line. */
type Visit = (part: Part, glyph: number, x: number, y: number, pen: number, nextPen: number) => void;

/** The last glyph of a grapheme that stretches, unless it ends the line. */
export function stretchesAfter({ parts }: Line, part: Part, glyph: number, from: number): boolean {
  const { glyphs, source } = part.piece;
  const at = glyphs[glyph + AT] as number;
  if (at < from || !source.flags.has(at, STRETCHES)) return false;
  return glyph + STRIDE < part.to ? glyphs[glyph + STRIDE + AT] !== at : part !== parts.at(-1);
}

function walk({ line, x, y, scale, stretch }: PlacedLine, visit: Visit): void {
  let pen = 0;
  for (const part of line.parts) {
    const { glyphs, source } = part.piece;
    for (let glyph = part.from; glyph < part.to; glyph += STRIDE) {
      let nextPen = pen + (glyphs[glyph + ADVANCE] as number) * scale;
      if (stretch && stretchesAfter(line, part, glyph, stretch.from)) nextPen += stretch.by;
      const left = x + (glyphs[glyph + DX] as number) * scale + (source.isVertical ? 0 : pen);
      const top = y + (glyphs[glyph + DY] as number) * scale + (source.isVertical ? pen : 0);
      visit(part, glyph, left, top, pen, nextPen);
      pen = nextPen;
    }
  }
}

const lookOf = ({ piece }: Part, glyph: number) => lookAt(piece.source.content, piece.glyphs[glyph + AT] as number);

/** The text of a glyph that is the first of its cluster to be read. */
function textOf({ piece, from, to, end }: Part, glyph: number): string {
  const { glyphs, level, source } = piece;
  const step = level % 2 ? -STRIDE : STRIDE;
  const offsetOf = (index: number) => (index >= from && index < to ? glyphs[index + AT] : undefined);
  const at = offsetOf(glyph);
  if (offsetOf(glyph - step) === at) return "";
  let next = glyph + step;
  while (offsetOf(next) === at) next += step;
  return asDrawn(source.content.text.slice(at, offsetOf(next) ?? end));
}

export function runsOf(placed: PlacedLine): GlyphRun[] {
  const runs: GlyphRun[] = [];
  walk(placed, (part, glyph, x, y) => {
    const { face, look, glyphs, source } = part.piece;
    const [size, { span }] = [look.size * placed.scale, lookOf(part, glyph)];
    let run = runs.at(-1);
    if (run?.face !== face || run.span !== span || run.size !== size) {
      run = { face, size, widthScale: source.content.widthScale, span, glyphs: [] };
      runs.push(run);
    }
    run.glyphs.push({ id: glyphs[glyph + ID] as number, x, y, text: textOf(part, glyph) });
  });
  return runs;
}

/** `length` is the line's. A column is underlined on its right. */
export function rulesOf(placed: PlacedLine, length: number): Rule[] {
  const { x, y, scale, line } = placed;
  const stretches: { look: Look; from: number; to: number }[] = [];
  walk(placed, (part, glyph, _x, _y, from, to) => {
    const [look, last] = [lookOf(part, glyph), stretches.at(-1)];
    if (last && last.look.span === look.span) last.to = to;
    else stretches.push({ look, from, to });
  });
  const last = stretches.at(-1);
  if (last) last.to = length;
  const source = line.parts[0]?.piece.source;
  return stretches.flatMap(({ look, from, to }) =>
    (["underline", "strikeThrough"] as const)
      .filter((kind) => look[kind] && to > from)
      .map((kind): Rule => {
        const [size, stroke, { span }] = [look.size * scale, look.stack.primary[kind], look];
        const [top, thickness] = [y + stroke.top * size, stroke.thickness * size];
        if (!source?.isVertical) return { left: x + from, top, right: x + to, bottom: top + thickness, span };
        const left = x + (kind === "underline" ? 0.55 * size * source.content.widthScale : -thickness / 2);
        return { left, top: y + from, right: left + thickness, bottom: y + to, span };
      }),
  );
}

/** The ink of lines and rules, and the characters that were drawn as boxes. */
export function survey(lines: PlacedLine[], rules: Rule[]): { ink: Bounds | undefined; missingCharacters: string } {
  const far = Number.POSITIVE_INFINITY;
  const ink = { left: far, top: far, right: -far, bottom: -far };
  function include(left: number, top: number, right: number, bottom: number) {
    if (left < ink.left) ink.left = left;
    if (top < ink.top) ink.top = top;
    if (right > ink.right) ink.right = right;
    if (bottom > ink.bottom) ink.bottom = bottom;
  }
  const missing = new Set<string>();
  let searched: { part: Part; at: number } | undefined;
  function findMissing(part: Part, glyph: number) {
    const { glyphs, level, face } = part.piece;
    const at = glyphs[glyph + AT] as number;
    if (searched?.part === part && searched.at === at) return;
    searched = { part, at };
    const step = level % 2 ? STRIDE : -STRIDE;
    let first = glyph;
    while (glyphs[first + step + AT] === at) first += step;
    for (const character of textOf(part, first).replace(/\p{Default_Ignorable_Code_Point}/gu, "")) {
      if (!face.has(character.codePointAt(0) as number)) missing.add(character);
    }
  }

  const scale = lines[0]?.scale ?? 1;
  const visit: Visit = (part, glyph, x, y) => {
    const { face, glyphs, look, source } = part.piece;
    const id = (glyphs[glyph + ID] as number) | 0;
    if (!id) findMissing(part, glyph);
    const box = face.ink(id);
    const down = look.size * scale;
    const across = down * source.content.widthScale;
    if (box) include(x + box.left * across, y + box.top * down, x + box.right * across, y + box.bottom * down);
  };
  for (const placed of lines) walk(placed, visit);
  for (const { left, top, right, bottom } of rules) include(left, top, right, bottom);
  return { ink: ink.left < far ? ink : undefined, missingCharacters: [...missing].join("") };
}
