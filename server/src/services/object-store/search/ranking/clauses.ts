// Turns a parsed query into clauses, and finds the entries of a segment's dictionary that their words stand for.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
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
export type Variants = ReadonlyMap<number, number>;

const NO_VARIANTS: Variants = new Map();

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

/** Looks a query's words up in one segment. Prefixes and typos cost more, so they are found only when they are needed. */
export class WordLookup {
  hasFoundTypos = false;
  private readonly all = new Map<QueryWord, Variants>();

  constructor(private readonly segment: Segment) {}

  /** Returns the word itself, and the others that have its stem. */
  formsOf({ term, stem }: QueryWord): Variants {
    const { dictionary } = this.segment;
    const [exact, related] = [dictionary.find("word", term), dictionary.find("stem", stem)];
    if (!exact.length && !related.length) return NO_VARIANTS;
    const forms = new Map<number, number>();
    for (const entry of related) forms.set(entry, STEM);
    for (const entry of exact) forms.set(entry, EXACT);
    return forms;
  }

  /** Every variant is kept, however many there are. With a cap, hidden documents' words could crowd out the others. */
  variantsOf(word: QueryWord): Variants {
    if (!word.prefix && !word.typos) return this.formsOf(word);
    return getOrInsert(this.all, word, () => {
      const { dictionary } = this.segment;
      const forms = this.formsOf(word);
      const { from, to } = word.prefix ? dictionary.entries.startingWith(word.term) : { from: 0, to: 0 };
      const near = word.typos ? dictionary.withTypos(word.term, word.typos) : [];
      if (from === to && !near.length) return forms;
      const variants = new Map(forms);
      const add = (entry: number, kind: number) => {
        if (kind >= (variants.get(entry) ?? KINDS)) return;
        variants.set(entry, kind);
        this.hasFoundTypos ||= kind >= TYPO;
      };
      for (let entry = from; entry < to; entry++) add(entry, PREFIX);
      for (const { entry, typos } of near) add(entry, TYPO + typos - 1);
      return variants;
    });
  }

  /** Returns the ways whose words the segment has. */
  possibleWays({ ways }: Clause): Way[] {
    return ways.filter(({ words }) => words.every((word) => this.variantsOf(word).size));
  }

  /** Counts the occurrences of the rarest word's forms, which is about what a clause costs to match. */
  estimate({ words }: Clause): number {
    const occurrences = (word: QueryWord) => {
      let sum = 0;
      for (const entry of this.formsOf(word).keys()) sum += this.segment.occurrences(entry);
      return sum;
    };
    return Math.min(...words.map(occurrences));
  }
}
