// Turns a parsed query into clauses, and finds the entries of a segment's dictionary that their words stand for.
import type { Query, QueryWord } from "../analysis/index.js";
import type { Segment } from "../index/segment.js";
import { EXACT, KINDS, PREFIX, STEM, TYPO } from "./hits.js";

/** In a short query, such as "vitamin a", a stop word often means something. In a longer one it is left out. */
const MAX_WORDS_WITH_STOP_WORDS = 4;

/** A way to satisfy a clause is to have these words at their relative positions. It is at best a match of this kind. */
export interface Way {
  words: QueryWord[];
  kind: number;
}

/** A clause is a word or a quoted phrase, which a document can match in several ways. */
export interface Clause {
  words: QueryWord[];
  ways: Way[];
  /** A stop word adds to the score of a document that matches without it. */
  isOptional: boolean;
}

/** Maps each entry that a word matches to the kind of match. */
export type Variants = Map<number, number>;

export function clausesOf({ words, phrases, alternatives }: Query): Clause[] {
  const clauses: Clause[] = [];
  for (let from = 0, to = 0; from < words.length; from = to) {
    to = phrases.find((phrase) => phrase.from === from)?.to ?? from + 1;
    const own = words.slice(from, to);
    const isOptional = own.every(({ optional }) => optional);
    if (isOptional && words.length > MAX_WORDS_WITH_STOP_WORDS) continue;
    const others = alternatives.flatMap((one) => {
      const kind = one.kind === "joined" ? EXACT : STEM;
      if (one.from <= from && one.to >= to) return { words: one.words, kind };
      if (one.from < from || one.to > to) return [];
      // The alternative replaces a part of the phrase, and the words after it move up or down.
      const shift = (one.words.at(-1) as QueryWord).position - (words[one.to - 1] as QueryWord).position;
      const rest = words.slice(one.to, to).map((word) => ({ ...word, position: word.position + shift }));
      return { words: [...words.slice(from, one.from), ...one.words, ...rest], kind };
    });
    clauses.push({ words: own, isOptional, ways: [{ words: own, kind: EXACT }, ...others] });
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
    for (const { entry, typos } of segment.withTypos(word.term, word.typos))
      variants.set(entry, Math.min(TYPO + typos - 1, variants.get(entry) ?? KINDS));
  if (word.prefix) addStartingWith(word.term, PREFIX);
  for (const entry of segment.withStem(word.stem)) variants.set(entry, STEM);
  addStartingWith(`${word.term} `, EXACT);
  return variants;
}
