// Turns a parsed query into clauses, and finds the entries of a segment's dictionary that their words stand for.
import type { Query, QueryWord } from "../analysis/index.js";
import type { Segment } from "../index/segment.js";
import { EXACT, PREFIX, STEM, TYPO } from "./hits.js";

/** A way to satisfy a clause is to have these words at their relative positions. It is at best a match of this kind. */
export interface Way {
  words: QueryWord[];
  kind: number;
}

/** A clause is a word or a quoted phrase, which a document can match in several ways. */
export interface Clause {
  words: QueryWord[];
  ways: Way[];
}

/** Maps each entry that a word matches to the kind of match. */
export type Variants = Map<number, number>;

export function clausesOf({ words, phrases, alternatives }: Query): Clause[] {
  const clauses: Clause[] = [];
  for (let from = 0, to = 0; from < words.length; from = to) {
    to = phrases.find((phrase) => phrase.from === from)?.to ?? from + 1;
    const own = words.slice(from, to);
    if (own.every(({ optional }) => optional)) continue;
    const others = alternatives
      .filter((one) => one.from <= from && one.to >= to)
      .map((one) => ({ words: one.words, kind: one.kind === "joined" ? EXACT : STEM }));
    clauses.push({ words: own, ways: [{ words: own, kind: EXACT }, ...others] });
  }
  return clauses;
}

/** Every variant is kept, however many there are. With a cap, hidden documents' words could crowd out the others. */
export function variantsOf(word: QueryWord, segment: Segment): Variants {
  const variants: Variants = new Map();
  const addStartingWith = (start: string, kind: number) => {
    const { from, to } = segment.entries.startingWith(start);
    for (let entry = from; entry < to; entry++) variants.set(entry, kind);
  };
  // A better kind overwrites a worse one.
  if (word.typos)
    for (const { entry, typos } of segment.withTypos(word.term, word.typos)) variants.set(entry, TYPO + typos - 1);
  if (word.prefix) addStartingWith(word.term, PREFIX);
  for (const entry of segment.withStem(word.stem)) variants.set(entry, STEM);
  addStartingWith(`${word.term} `, EXACT);
  return variants;
}
