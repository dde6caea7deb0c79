// One weight and slant of a family may be several files that cover different characters, as web fonts come. Each is a
// subset. These rules say which subsets a new file replaces, which is tried first, and which a text needs.
//
// Overlap alone cannot tell a further subset from a new version. In Google's fonts, `symbols` may share nine tenths of its
// characters with `latin`, and a numbered subset may lie wholly inside `korean`. But subsets that were cut from one font
// have the same edition, and no two of those in eight Fontsource packages share more than 54% of their joint characters.
import { type Coverage, countOf, countShared, coverageOf, coverageOfRanges, intersection } from "./font-coverage.js";

export interface Subset {
  coverage: Coverage;
  /** The edition is the PostScript name and the revision of the font that the file was cut from. */
  edition: string;
}

/** A longer text gets all subsets, as a scan of it would hold up the main process. */
const MAX_SCANNED_LENGTH = 100_000;
const LATIN_1 = coverageOfRanges([[0x20, 0xff]]);
const SPACE = coverageOfRanges([[0x20, 0x20]]);
/** This leaves out the controls, spaces and combining accents, which unrelated subsets have in common. */
const DISTINCTIVE = coverageOfRanges([
  [0x21, 0x7e],
  [0xa1, 0x2ff],
  [0x370, 0x1fff],
  [0x2010, 0x10_ffff],
]);

/** Returns the stored subset that is most like `file`, if two thirds of their joint characters are in both. */
export function findCounterpart<Stored extends Subset>(file: Subset, stored: Stored[]): Stored | undefined {
  const [best] = stored
    .map((subset) => {
      const shared = countShared(file.coverage, subset.coverage);
      return { subset, likeness: shared / (countOf(file.coverage) + countOf(subset.coverage) - shared) };
    })
    .sort((a, b) => b.likeness - a.likeness);
  return best && best.likeness >= 2 / 3 ? best.subset : undefined;
}

/** Returns the subsets of other editions that `file` would mostly hide, or be mostly hidden by. */
export function findRivals<Stored extends Subset>(file: Subset, stored: Stored[]): Stored[] {
  const own = intersection(file.coverage, DISTINCTIVE);
  return stored.filter(({ coverage, edition }) => {
    const smaller = Math.min(countOf(own), countShared(coverage, DISTINCTIVE));
    return edition !== file.edition && countShared(own, coverage) > smaller / 2;
  });
}

/**
 * Returns a key that sorts the subset with more of Latin-1 first, and then the larger. Many subsets have a stray "A",
 * which must come from `latin` to be kerned. The key depends only on the file, so the order of registration is irrelevant.
 */
export function precedenceOf(coverage: Coverage, digest: string): string {
  const descending = (count: number) => 9_999_999 - count;
  return `${descending(countShared(coverage, LATIN_1))} ${descending(countOf(coverage))} ${digest}`;
}

/** Returns the characters that a layout of this text may look for in a font, except the space. */
function charactersOf(text: string): Coverage {
  // Normalization takes quadratic time in a run of marks, and only a grapheme's start decides its font.
  const bounded = text.replace(/(\p{M}{32})\p{M}+/gu, "$1");
  const points = new Set<number>();
  // A layout may add a hyphen, and may compose or decompose a grapheme to suit the font.
  for (const form of new Set(["-", text, bounded.normalize("NFC"), bounded.normalize("NFD")]))
    for (const character of form) points.add(character.codePointAt(0) as number);
  points.delete(0x20);
  return coverageOf(Uint32Array.from(points).sort());
}

/**
 * Takes the subsets of each weight and slant, in order. It returns those that have a character of the texts, and those
 * that give the line metrics.
 */
export function neededSubsets<Stored extends Subset>(styles: Stored[][], texts: string[]): Stored[] {
  const length = texts.reduce((sum, text) => sum + text.length, 0);
  if (length > MAX_SCANNED_LENGTH || styles.every((subsets) => subsets.length === 1)) return styles.flat();
  const characters = charactersOf(texts.join(""));
  return styles.flatMap((subsets) => {
    const primary = subsets.find(({ coverage }) => countShared(coverage, SPACE)) ?? subsets[0];
    return subsets.filter((subset) => subset === primary || countShared(subset.coverage, characters));
  });
}
