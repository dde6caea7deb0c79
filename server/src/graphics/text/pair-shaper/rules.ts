// Proves from a font's tables that it only forms ligatures and kerns pairs among some glyphs. See pair-shaper.ts.

import type { Tables } from "../fonts/tables.js";
import { LayoutTable, type Subtable } from "./layout-table.js";

/** These tables belong to Apple Advanced Typography, which is not analysed. */
const APPLE_TABLES = ["morx", "mort", "kerx", "trak"];
export const LAYOUT_TABLES = ["GSUB", "GPOS", "kern", ...APPLE_TABLES];

/** These are the lookup types of GSUB, and of GPOS. */
const SUBSTITUTION = { ligature: 4, context: 5, chain: 6, extension: 7 };
const POSITIONING = { single: 1, pair: 2, context: 7, chain: 8, extension: 9 };
/** These are the lookup flags IgnoreBaseGlyphs and IgnoreLigatures. */
const IGNORES_LETTERS = 0b110;
export const MAX_LIGATURES = 64;

export interface PairRules {
  /** Two glyphs can be components of one ligature only if the first is leading and the second following. */
  leading: Set<number>;
  following: Set<number>;
  ligatures: Set<number>;
  /** The proof does not hold for the languages with these OpenType tags. */
  languages: string[];
}

/** `glyphs` must include no mark. Returns undefined unless the proof holds for all Latin text of these glyphs. */
export function pairRules(table: Tables, glyphs: Set<number>): PairRules | undefined {
  try {
    return prove(table, glyphs);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function prove(table: Tables, plain: Set<number>): PairRules | undefined {
  const [gsub, gpos] = [new LayoutTable(table("GSUB")), new LayoutTable(table("GPOS"))];
  if (gsub.varies || gpos.varies || APPLE_TABLES.some((tag) => table(tag).length)) return undefined;
  const substitutions = gsub.latinRules(SUBSTITUTION.extension);
  const positions = gpos.latinRules(POSITIONING.extension);
  // HarfBuzz then uses the legacy kern table, which moves both glyphs.
  if (table("kern").length && !positions.features.includes("kern")) return undefined;

  const isLigature = ({ type, flags }: Subtable) => type === SUBSTITUTION.ligature && !(flags & IGNORES_LETTERS);
  const { glyphs, components } = ligaturesOf(gsub, substitutions.subtables.filter(isLigature), plain);
  // A pair adjustment that moves its second glyph consumes it, so that it starts no pair of its own.
  const isKerning = ({ type, flags, at }: Subtable) =>
    type === POSITIONING.single || (type === POSITIONING.pair && !(flags & IGNORES_LETTERS) && !gpos.uint16(at + 6));
  if (substitutions.subtables.some((one) => !isLigature(one) && mayMatch(gsub, one, SUBSTITUTION, glyphs)))
    return undefined;
  if (positions.subtables.some((one) => !isKerning(one) && mayMatch(gpos, one, POSITIONING, glyphs))) return undefined;

  // In a ligature of ligatures, any component may meet any other.
  const isNested = components.flat().some((glyph) => !plain.has(glyph));
  return {
    leading: new Set(components.flatMap((some) => (isNested ? some : some.slice(0, -1)))),
    following: new Set(components.flatMap((some) => (isNested ? some : some.slice(1)))),
    ligatures: new Set([...glyphs].filter((glyph) => !plain.has(glyph))),
    languages: [...substitutions.languages, ...positions.languages],
  };
}

/** Returns the closure of the glyphs under ligature substitution, and the components of each ligature. */
function ligaturesOf(gsub: LayoutTable, subtables: Subtable[], plain: Set<number>) {
  const glyphs = new Set(plain);
  for (;;) {
    const { size } = glyphs;
    const components: number[][] = [];
    for (const { at } of subtables) {
      const sets = gsub.offsets(at, at + 4);
      for (const [first, index] of gsub.coverage(at + gsub.uint16(at + 2), glyphs)) {
        for (const ligature of rulesIn(gsub, sets[index])) {
          const rest = gsub.array(ligature + 2, 1);
          if (!rest.every((glyph) => glyphs.has(glyph))) continue;
          if (plain.has(gsub.uint16(ligature))) throw new RangeError("a ligature cannot be told from a letter");
          glyphs.add(gsub.uint16(ligature));
          if (glyphs.size > plain.size + MAX_LIGATURES) throw new RangeError("there are too many ligatures");
          components.push([first, ...rest]);
        }
      }
    }
    if (glyphs.size === size) return { glyphs, components };
  }
}

const rulesIn = (table: LayoutTable, set: number | undefined): number[] =>
  set === undefined ? [] : table.array(set).map((offset) => set + offset);

/** Returns false only if no text of these glyphs can trigger the subtable. */
function mayMatch(
  table: LayoutTable,
  { type, at }: Subtable,
  types: { context: number; chain: number },
  glyphs: Set<number>,
) {
  const format = table.uint16(at);
  const covered = (offset: number) => table.coverage(at + offset, glyphs);
  if (format === 3 && type === types.context) return covered(table.uint16(at + 6)).size > 0;
  if (format === 3 && type === types.chain)
    return sequencesOf(table, at + 2, 0).every((offsets) => offsets.every((offset) => covered(offset).size));
  const firsts = covered(table.uint16(at + 2));
  if (!firsts.size || type !== types.chain) return firsts.size > 0;

  // Format 1 rules name glyphs. Format 2 rules name classes, with one class definition for each sequence.
  const names = [4, 6, 8].map((field) => {
    if (format === 1) return (glyph: number) => glyph;
    const offset = table.uint16(at + field);
    return table.classes(offset ? at + offset : undefined, glyphs);
  });
  const present = names.map((nameOf) => new Set([...glyphs].map(nameOf)));
  const sets = table.offsets(at, at + (format === 1 ? 4 : 10));
  const indexes = new Set(format === 1 ? firsts.values() : [...firsts.keys()].map((glyph) => names[1]?.(glyph) ?? 0));
  return [...indexes]
    .flatMap((index) => rulesIn(table, sets[index]))
    .some((rule) => sequencesOf(table, rule, 1).every((some, side) => some.every((name) => present[side]?.has(name))));
}

/** Reads a chained rule's backtrack, input and lookahead sequences. The input lacks its first `omitted` glyphs. */
function sequencesOf(table: LayoutTable, at: number, omitted: number): number[][] {
  const before = table.array(at);
  const own = table.array(at + 2 + 2 * before.length, omitted);
  return [before, own, table.array(at + 4 + 2 * (before.length + own.length))];
}
