// From characters to glyphs, by HarfBuzz.
import * as hb from "harfbuzzjs";
import type { Face } from "../fonts/face.js";
import { runHarfBuzz, type Shaped } from "../fonts/harfbuzz.js";
import type { Sort } from "../fonts/pairs.js";
import { type Content, type Look, lookIndexAt } from "./content.js";
import { type Flags, GRAPHEME, INVISIBLE, JOINS, type Range } from "./flags.js";
import { OTHER_SCRIPT } from "./letters.js";

export interface Source {
  content: Content;
  flags: Flags;
  isVertical: boolean;
}

/** Text that is shaped as one. Its spans differ only in what does not move a glyph. */
export interface Item extends Range {
  face: Face;
  look: Look;
  script: string;
  /** Odd from right to left. */
  level: number;
}

export interface Piece extends Item {
  source: Source;
  /** From left to right, or downwards: `STRIDE` numbers for each, in pixels before any shrinking. */
  glyphs: Float64Array;
}

/** `AT` is the offset of the glyph's text. `ADVANCE` includes `SPACING`. `IS_TIED` if it depends on the text before. */
export const [ID, AT, ADVANCE, SPACING, DX, DY, IS_TIED, STRIDE] = [0, 1, 2, 3, 4, 5, 6, 7];

/** As much as HarfBuzz looks at on either side. */
const CONTEXT = 10;
const LIGATURES = ["liga", "clig"];
const MAX_RANGES = 16;
/** A shorter text does not repay the study of a font. */
const MIN_FOR_PAIRS = 32;

/** Letters join to their neighbours as far as `within` reaches. */
export function shape(source: Source, item: Item, within: Range): Piece {
  const { start, end, face, look, script, level } = item;
  let glyphs = shapeByPairs(source, item);
  if (!glyphs || spanEdgesInLigatures(source, item, glyphs).length) glyphs = shapeInFull(source, item, within);
  return { start, end, face, look, script, level, source, glyphs };
}

/** Gives just what HarfBuzz would, many times faster; or else nothing. */
function shapeByPairs({ content, isVertical }: Source, item: Item): Float64Array | undefined {
  const { start, end, face, look, script, level } = item;
  if (end - start < MIN_FOR_PAIRS || script !== "Latn" || isVertical || level % 2 || look.letterSpacing)
    return undefined;
  const { pairs } = face;
  const sorts = pairs?.serves(look.language) && pairs.sortsOf(content.text, start, end);
  if (!pairs || !sorts) return undefined;
  const across = (look.size / face.unitsPerEm) * content.widthScale;
  const glyphs = new Float64Array(sorts.length * STRIDE);
  for (let index = 0, glyph = 0, at = start, isTied = 0; index < sorts.length; index++, glyph += STRIDE) {
    const sort = sorts[index] as Sort;
    const step = pairs.step(sort, index + 1 < sorts.length ? sorts[index + 1] : undefined);
    if (step < 0) return undefined;
    glyphs[glyph + ID] = sort.glyph;
    glyphs[glyph + AT] = at;
    glyphs[glyph + ADVANCE] = (step >> 1) * across;
    glyphs[glyph + IS_TIED] = isTied;
    isTied = step & 1;
    at += sort.text.length;
  }
  return glyphs;
}

function shapeInFull(source: Source, item: Item, within: Range): Float64Array {
  const { start, end, face, look, level } = item;
  const from = Math.max(within.start, start - CONTEXT);
  const text = source.content.text.slice(from, Math.min(within.end, end + CONTEXT));
  // Fonts draw control characters as boxes.
  const shown = text.replace(/\p{Cc}/gu, (control) => (control === "\t" ? " " : "\u2060"));
  const direction = source.isVertical ? hb.Direction.TTB : level % 2 ? hb.Direction.RTL : hb.Direction.LTR;
  const script = item.script === OTHER_SCRIPT ? undefined : item.script;
  function run(features: hb.Feature[]) {
    const shaping = { direction, script, language: look.language, features };
    return readGlyphs(runHarfBuzz(face.font, shown, start - from, end - start, shaping), source, item, from);
  }

  const withoutLigatures = () => LIGATURES.map((tag) => new hb.Feature(tag, 0));
  let glyphs = run(look.letterSpacing && !source.flags.has(start, JOINS) ? withoutLigatures() : []);
  const edges = look.letterSpacing ? [] : spanEdgesInLigatures(source, item, glyphs);
  if (edges.length > MAX_RANGES) glyphs = run(withoutLigatures());
  else if (edges.length)
    glyphs = run(edges.flatMap((at) => LIGATURES.map((tag) => new hb.Feature(tag, 0, at - from, at - from + 1))));
  if (look.letterSpacing) addSpacing(source, item, glyphs);
  return glyphs;
}

function readGlyphs(
  { infos, positions }: Shaped,
  source: Source,
  { face, look, end }: Item,
  from: number,
): Float64Array {
  const { content, flags, isVertical } = source;
  const down = -look.size / face.unitsPerEm;
  const across = -down * content.widthScale;
  const glyphs = new Float64Array(infos.length * STRIDE);
  for (let index = 0, glyph = 0; index < infos.length; index++, glyph += STRIDE) {
    const info = infos[index] as hb.GlyphInfo;
    const position = positions[index] as hb.GlyphPosition;
    let at = from + info.cluster;
    // A glyph may have taken over the place of a character that has none.
    while (flags.has(at, INVISIBLE) && at + 1 < end) at++;
    glyphs[glyph + ID] = info.codepoint;
    glyphs[glyph + AT] = at;
    glyphs[glyph + ADVANCE] = isVertical ? position.yAdvance * down : position.xAdvance * across;
    glyphs[glyph + DX] = position.xOffset * across;
    glyphs[glyph + DY] = position.yOffset * down;
    glyphs[glyph + IS_TIED] = info.flags & hb.GlyphFlag.UNSAFE_TO_BREAK;
  }
  return glyphs;
}

/** One glyph cannot have two colours. */
function spanEdgesInLigatures({ content, flags }: Source, { start, end }: Item, glyphs: Float64Array): number[] {
  const edges = new Set<number>();
  for (let index = lookIndexAt(content, start); (content.looks[index]?.end ?? end) < end; index++) {
    const at = (content.looks[index] as Look).end;
    if (flags.has(at, GRAPHEME) && !flags.has(at, INVISIBLE)) edges.add(at);
  }
  for (let glyph = 0; edges.size && glyph < glyphs.length; glyph += STRIDE) edges.delete(glyphs[glyph + AT] as number);
  return [...edges];
}

/** After the last glyph of each grapheme. However tight, the pen never goes back. */
function addSpacing({ flags, isVertical }: Source, { start, end, level, look }: Item, glyphs: Float64Array): void {
  let width = 0;
  for (let glyph = 0; glyph < glyphs.length; glyph += STRIDE) {
    const [at, next] = [glyphs[glyph + AT] as number, glyphs[glyph + STRIDE + AT]];
    width += glyphs[glyph + ADVANCE] as number;
    const edge = next === undefined ? (level % 2 ? start : end) : Math.max(at, next);
    if (next === at || !flags.has(edge, GRAPHEME)) continue;
    const spacing = flags.has(at, JOINS) && !isVertical ? 0 : Math.max(look.letterSpacing, -width);
    glyphs[glyph + SPACING] = spacing;
    glyphs[glyph + ADVANCE] = (glyphs[glyph + ADVANCE] as number) + spacing;
    width = 0;
  }
}
