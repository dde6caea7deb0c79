// A text may have a space where a query has none. The index does not join such words, so the query tries the splits.
import type { Analyzer } from "./analyzer.js";
import type { Alternative, QueryWord } from "./query-types.js";

/** Each split costs a look-up in every segment, so a query tries no more than this. */
export const MAX_SPLITS = 32;
const MIN_LETTERS = 2;
/** The second word is only completed from this many letters, as a shorter start has too many completions. */
const MIN_PREFIX_LETTERS = 3;

/** Returns the word as two: `icecream` finds "ice cream". The first is no stop word, as `notable` is not "no table". */
export function splitsOf(word: QueryWord, at: number, analyzer: Analyzer): Alternative[] {
  if (word.optional || !/^\p{L}{4,24}$/u.test(word.term)) return [];
  const { position, start, end } = word;
  const letters = [...word.term];
  const splits: Alternative[] = [];
  for (let cut = MIN_LETTERS; cut <= letters.length - MIN_LETTERS; cut++) {
    const first = letters.slice(0, cut).join("");
    const second = !analyzer.isStopWord(first) && analyzer.formsOf(word.term.slice(first.length))[0];
    if (!second) continue;
    const prefix = word.prefix && letters.length - cut >= MIN_PREFIX_LETTERS;
    const words: QueryWord[] = [
      { term: first, stem: first, position, optional: false, prefix: false, typos: 0, start, end },
      { term: second.term, stem: second.stem, position: position + 1, optional: false, prefix, typos: 0, start, end },
    ];
    splits.push({ kind: "variant", from: at, to: at + 1, words });
  }
  return splits;
}
