import { expect, test } from "vitest";
import { pairRules } from "../../../server/dist/graphics/text/pair-shaper/rules.js";

/** Proves the rules for the glyphs 1 and 2, in a font whose one Latin feature has this subtable of 16-bit numbers. */
function rulesOf(tag, type, subtable, flags = 0) {
  const scripts = [1, 0x6c61, 0x746e, 8, 4, 0, 0, 0xffff, 1, 0];
  const features = [1, 0x6361, 0x6c74, 8, 0, 1, 0];
  const numbers = [1, 0, 10, 30, 44, ...scripts, ...features, 1, 4, type, flags, 1, 8, ...subtable];
  const data = Buffer.from(numbers.flatMap((number) => [number >> 8, number & 255]));
  return pairRules((wanted) => (wanted === tag ? data : Buffer.alloc(0)), new Set([1, 2]));
}

const coverage = (glyph) => [1, 1, glyph];
/** Builds a set of one chained rule, whose lookahead is `next`. */
const before = (next) => [1, 4, 0, 1, 1, next, 0];

test.each([
  ["glyphs", (next) => [1, 22, 1, 8, ...before(next), ...coverage(1)]],
  ["classes", (next) => [2, 28, 0, 0, 34, 1, 14, ...before(next + 10), ...coverage(1), 2, 1, 2, 3, 12]],
  ["coverages", (next) => [3, 0, 1, 14, 1, 20, 0, ...coverage(1), ...coverage(next)]],
])("a rule chained by %s rules out pairs only if the glyphs can match it", (_, chain) => {
  for (const [tag, type] of Object.entries({ GSUB: 6, GPOS: 8 })) {
    expect(rulesOf(tag, type, chain(2))).toBeUndefined();
    expect(rulesOf(tag, type, chain(3))).toBeDefined();
  }
});

test("kerning must move only the first of two neighbours", () => {
  const kerning = (second) => [1, 10, 4, second, 0, ...coverage(1)];
  expect(rulesOf("GPOS", 2, kerning(0))).toBeDefined();
  expect(rulesOf("GPOS", 2, kerning(4))).toBeUndefined();
  expect(rulesOf("GPOS", 2, kerning(0), 4)).toBeUndefined();
});

test("a ligature counts only if all its parts can occur", () => {
  const ligature = (second) => [1, 18, 1, 8, 1, 4, 9, 2, second, ...coverage(1)];
  const [leading, following, ligatures] = [new Set([1]), new Set([2]), new Set([9])];
  expect(rulesOf("GSUB", 4, ligature(2))).toEqual({ leading, following, ligatures, languages: [] });
  expect(rulesOf("GSUB", 4, ligature(3)).ligatures.size).toBe(0);
});
