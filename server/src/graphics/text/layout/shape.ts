// Shapes an item, which turns its characters into positioned glyphs.
import * as hb from "harfbuzzjs";
import type { Face } from "../fonts/face.js";
import { runHarfBuzz, type Shaped } from "../fonts/harfbuzz.js";
import type { PairGlyph } from "../pair-shaper/pair-shaper.js";
import { type Content, type ResolvedStyle, styleIndexAt } from "./content.js";
import { type Flags, GRAPHEME, INVISIBLE, JOINS, type Range } from "./flags.js";
import { OTHER_SCRIPT } from "./graphemes.js";

export interface ShapingContext {
  content: Content;
  flags: Flags;
  isVertical: boolean;
}

/** An item is text that is shaped as a unit. Its spans differ only in properties that move no glyph. */
export interface Item extends Range {
  face: Face;
  style: ResolvedStyle;
  script: string;
  /** The bidi level is odd for right-to-left text. */
  level: number;
}

export interface ShapedRun extends Item {
  context: ShapingContext;
  /** The glyphs are in visual order, with `STRIDE` numbers each. Lengths are pixels before any shrinking. */
  glyphs: Float64Array;
}

/** These are a glyph's fields. `CLUSTER` is the offset of its text, and `ADVANCE` includes `SPACING`. */
export const [ID, CLUSTER, ADVANCE, SPACING, DX, DY, UNSAFE_TO_BREAK, STRIDE] = [0, 1, 2, 3, 4, 5, 6, 7];

/** HarfBuzz looks at no more context than this on either side. */
const CONTEXT = 10;
const LIGATURES = ["liga", "clig"];
const MAX_RANGES = 16;
/** A shorter text does not repay the analysis of a font's tables. */
const MIN_FOR_PAIRS = 32;

/** Letters join to their neighbours as far as `within` reaches. */
export function shape(context: ShapingContext, item: Item, within: Range): ShapedRun {
  const { start, end, face, style, script, level } = item;
  let glyphs = shapeByPairs(context, item);
  if (!glyphs || spanEdgesInLigatures(context, item, glyphs).length) glyphs = shapeWithHarfBuzz(context, item, within);
  return { start, end, face, style, script, level, context, glyphs };
}

/** Returns exactly the glyphs that HarfBuzz would, or undefined if the pair shaper cannot shape this item. */
function shapeByPairs({ content, isVertical }: ShapingContext, item: Item): Float64Array | undefined {
  const { start, end, face, style, script, level } = item;
  if (end - start < MIN_FOR_PAIRS || script !== "Latn" || isVertical || level % 2 || style.letterSpacing)
    return undefined;
  const { pairShaper } = face;
  const pairGlyphs = pairShaper?.supports(style.language) && pairShaper.glyphsOf(content.text, start, end);
  if (!pairShaper || !pairGlyphs) return undefined;
  const across = (style.size / face.unitsPerEm) * content.widthScale;
  const glyphs = new Float64Array(pairGlyphs.length * STRIDE);
  for (let index = 0, glyph = 0, at = start, isUnsafe = 0; index < pairGlyphs.length; index++, glyph += STRIDE) {
    const pairGlyph = pairGlyphs[index] as PairGlyph;
    const packedAdvance = pairShaper.packedAdvance(
      pairGlyph,
      index + 1 < pairGlyphs.length ? pairGlyphs[index + 1] : undefined,
    );
    if (packedAdvance < 0) return undefined;
    glyphs[glyph + ID] = pairGlyph.glyph;
    glyphs[glyph + CLUSTER] = at;
    glyphs[glyph + ADVANCE] = (packedAdvance >> 1) * across;
    glyphs[glyph + UNSAFE_TO_BREAK] = isUnsafe;
    isUnsafe = packedAdvance & 1;
    at += pairGlyph.text.length;
  }
  return glyphs;
}

function shapeWithHarfBuzz(context: ShapingContext, item: Item, within: Range): Float64Array {
  const { start, end, face, style, level } = item;
  const from = Math.max(within.start, start - CONTEXT);
  const text = context.content.text.slice(from, Math.min(within.end, end + CONTEXT));
  // Control characters are replaced, since fonts draw them as boxes.
  const shown = text.replace(/\p{Cc}/gu, (control) => (control === "\t" ? " " : "\u2060"));
  const direction = context.isVertical ? hb.Direction.TTB : level % 2 ? hb.Direction.RTL : hb.Direction.LTR;
  const script = item.script === OTHER_SCRIPT ? undefined : item.script;
  function run(features: hb.Feature[]) {
    const shaping = { direction, script, language: style.language, features };
    return readGlyphs(runHarfBuzz(face.font, shown, start - from, end - start, shaping), context, item, from);
  }

  const withoutLigatures = () => LIGATURES.map((tag) => new hb.Feature(tag, 0));
  let glyphs = run(style.letterSpacing && !context.flags.has(start, JOINS) ? withoutLigatures() : []);
  const edges = style.letterSpacing ? [] : spanEdgesInLigatures(context, item, glyphs);
  if (edges.length > MAX_RANGES) glyphs = run(withoutLigatures());
  else if (edges.length)
    glyphs = run(edges.flatMap((at) => LIGATURES.map((tag) => new hb.Feature(tag, 0, at - from, at - from + 1))));
  if (style.letterSpacing) addSpacing(context, item, glyphs);
  return glyphs;
}

function readGlyphs(
  { infos, positions }: Shaped,
  context: ShapingContext,
  { face, style, end }: Item,
  from: number,
): Float64Array {
  const { content, flags, isVertical } = context;
  const down = -style.size / face.unitsPerEm;
  const across = -down * content.widthScale;
  const glyphs = new Float64Array(infos.length * STRIDE);
  for (let index = 0, glyph = 0; index < infos.length; index++, glyph += STRIDE) {
    const info = infos[index] as hb.GlyphInfo;
    const position = positions[index] as hb.GlyphPosition;
    let at = from + info.cluster;
    // A glyph's cluster may start at a character that has no glyph.
    while (flags.has(at, INVISIBLE) && at + 1 < end) at++;
    glyphs[glyph + ID] = info.codepoint;
    glyphs[glyph + CLUSTER] = at;
    glyphs[glyph + ADVANCE] = isVertical ? position.yAdvance * down : position.xAdvance * across;
    glyphs[glyph + DX] = position.xOffset * across;
    glyphs[glyph + DY] = (position.yOffset + (isVertical ? face.columnRaise : 0)) * down;
    glyphs[glyph + UNSAFE_TO_BREAK] = info.flags & hb.GlyphFlag.UNSAFE_TO_BREAK;
  }
  return glyphs;
}

/** Finds the span boundaries inside ligatures. Those ligatures must go, as one glyph cannot have two colours. */
function spanEdgesInLigatures(
  { content, flags }: ShapingContext,
  { start, end }: Item,
  glyphs: Float64Array,
): number[] {
  const edges = new Set<number>();
  for (let index = styleIndexAt(content, start); (content.styles[index]?.end ?? end) < end; index++) {
    const at = (content.styles[index] as ResolvedStyle).end;
    if (flags.has(at, GRAPHEME) && !flags.has(at, INVISIBLE)) edges.add(at);
  }
  for (let glyph = 0; edges.size && glyph < glyphs.length; glyph += STRIDE)
    edges.delete(glyphs[glyph + CLUSTER] as number);
  return [...edges];
}

/** Adds letter spacing after the last glyph of each grapheme. Negative spacing never moves the pen backwards. */
function addSpacing(
  { flags, isVertical }: ShapingContext,
  { start, end, level, style }: Item,
  glyphs: Float64Array,
): void {
  let width = 0;
  for (let glyph = 0; glyph < glyphs.length; glyph += STRIDE) {
    const [at, next] = [glyphs[glyph + CLUSTER] as number, glyphs[glyph + STRIDE + CLUSTER]];
    width += glyphs[glyph + ADVANCE] as number;
    const edge = next === undefined ? (level % 2 ? start : end) : Math.max(at, next);
    if (next === at || !flags.has(edge, GRAPHEME)) continue;
    const spacing = flags.has(at, JOINS) && !isVertical ? 0 : Math.max(style.letterSpacing, -width);
    glyphs[glyph + SPACING] = spacing;
    glyphs[glyph + ADVANCE] = (glyphs[glyph + ADVANCE] as number) + spacing;
    width = 0;
  }
}
