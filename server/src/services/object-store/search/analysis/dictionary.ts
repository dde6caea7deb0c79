// Searches a list of terms that is sorted by UTF-16 code units. Such a list is a trie in all but name: the terms with a
// prefix are a range, and the ranges of its next letters are found by binary search.
import type { Range } from "./query-types.js";

/** A word of 5 letters may have one typo, and a word of 9 two. A number or a code, which has a digit, may have none. */
export function typoBudget(term: string): 0 | 1 | 2 {
  if (/\p{N}/u.test(term)) return 0;
  const letters = [...term].length;
  return letters >= 9 ? 2 : letters >= 5 ? 1 : 0;
}

export function prefixRange(terms: readonly string[], prefix: string): Range {
  const range = { from: 0, to: terms.length };
  for (let depth = 0; depth < prefix.length; depth++) {
    range.from = firstFrom(terms, range.from, range.to, depth, prefix.charCodeAt(depth));
    range.to = firstFrom(terms, range.from, range.to, depth, prefix.charCodeAt(depth) + 1);
  }
  return range;
}

/** Among terms that agree up to `depth`, finds the first whose unit at that depth is at least `code`. */
function firstFrom(terms: readonly string[], from: number, to: number, depth: number, code: number): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const term = terms[middle] as string;
    if (depth < term.length && term.charCodeAt(depth) >= code) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * Finds the terms that differ from `word` by 1 to `maxTypos` insertions, deletions, substitutions or swaps of
 * neighbours. Terms with a digit are left out. It walks the trie with one row of the distance table for each depth,
 * and leaves a branch when the whole row is over the budget.
 */
export function findTypos(
  terms: readonly string[],
  word: string,
  maxTypos: number,
): { index: number; typos: number }[] {
  const found: { index: number; typos: number }[] = [];
  if (maxTypos < 1) return found;
  const letters = Array.from({ length: word.length }, (_, at) => word.charCodeAt(at));
  const width = word.length + 1;
  // Only the cells near the diagonal are computed. The others stay over the budget.
  const table = new Uint8Array(width * (width + maxTypos + 1)).fill(maxTypos + 1);
  for (let column = 0; column <= Math.min(maxTypos, word.length); column++) table[column] = column;

  function fillRow(row: number, code: number, previous: number): number {
    const at = row * width;
    let least = Math.min(row, maxTypos + 1);
    table[at] = least;
    for (let column = Math.max(1, row - maxTypos); column <= Math.min(word.length, row + maxTypos); column++) {
      const cell = at + column;
      let cost = Math.min(
        (table[cell - width - 1] as number) + (code === letters[column - 1] ? 0 : 1),
        (table[cell - width] as number) + 1,
        (table[cell - 1] as number) + 1,
      );
      if (column > 1 && code === letters[column - 2] && previous === letters[column - 1])
        cost = Math.min(cost, (table[cell - 2 * width - 2] as number) + 1);
      table[cell] = cost;
      if (cost < least) least = cost;
    }
    return least;
  }

  function walk(from: number, to: number, depth: number, previous: number, spent: number): void {
    let at = from;
    const typos = table[depth * width + word.length] as number;
    for (; at < to && (terms[at] as string).length === depth; at++)
      if (typos > 0 && typos <= maxTypos && !/\p{N}/u.test(terms[at] as string)) found.push({ index: at, typos });
    while (at < to) {
      const code = (terms[at] as string).charCodeAt(depth);
      const wanted = spent < maxTypos ? code : nextNearby(depth, code);
      if (wanted === NONE) return;
      const end = firstFrom(terms, at, to, depth, wanted === code ? code + 1 : wanted);
      const least = wanted === code ? fillRow(depth + 1, code, previous) : NONE;
      if (least <= maxTypos) walk(at, end, depth + 1, code, least);
      at = end;
    }
  }

  /** When the budget is spent, only a letter that the word has near this depth can follow. */
  function nextNearby(depth: number, code: number): number {
    let next = NONE;
    for (let at = Math.max(0, depth - maxTypos); at <= Math.min(word.length - 1, depth + maxTypos); at++) {
      const letter = letters[at] as number;
      if (letter >= code && letter < next) next = letter;
    }
    return next;
  }

  walk(0, terms.length, 0, NONE, 0);
  return found;
}

/** A value above every UTF-16 code unit. */
const NONE = 0x10000;
