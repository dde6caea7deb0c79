// Decides which of a text's tokens are shown as matches of a query.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import type { Span } from "./mapped-text.js";
import type { Query, QueryWord, Range } from "./query-types.js";
import type { Token } from "./tokens.js";
import { countTypos, hasDigit } from "./typos.js";

export interface Match extends Span {
  /** The indexes of the query's words that match here. */
  words: number[];
}

/** The places in a text, by their first position. `next` is the position after a place. */
type Places = Map<number, Span & { next: number }>;

/** One way to match a range of the query's words, with the places at which the text has it. */
interface Reading extends Range {
  places: Places;
}

/** Returns the matches in order, with those that overlap or touch as one. */
export function findMatches(tokens: Token[], query: Query): Match[] {
  // A word that the query repeats has the same places each time, and they are read once.
  const wordsAt = new Map<Places, number[]>();
  for (const { from, to, places } of readingsOf(tokens, query)) {
    const words = getOrInsert(wordsAt, places, () => []);
    if (!words.length)
      for (let at = from; at < to; at++) if (to > from + 1 || !query.words[at]?.optional) words.push(at);
  }
  // A stop word is only shown beside another match.
  const edges = new Set<number>();
  for (const [places, words] of wordsAt)
    if (words.length) for (const [position, { next }] of places) edges.add(position - 1).add(next);
  const matches: Match[] = [];
  for (const [places, words] of wordsAt)
    for (const [position, { start, end }] of places)
      if (words.length || edges.has(position)) matches.push({ start, end, words });
  return merged(matches);
}

const isIn = (outer: Range, { from, to }: Range): boolean => outer.from <= from && to <= outer.to;

function readingsOf(tokens: Token[], { words, phrases, alternatives }: Query): Reading[] {
  const placesOf = dictionaryOf(tokens);
  const readingOf = (word: QueryWord, at: number): Reading => ({ from: at, to: at + 1, places: placesOf(word, 0) });
  const others = alternatives
    .map(({ from, to, words: row }) => ({
      from,
      to,
      places: inRow(row, row.map(readingOf), { from: 0, to: row.length }),
    }))
    .filter(({ places }) => places.size);
  const own = words.map((word, at) => {
    const reading = readingOf(word, at);
    // A word that differs by a typo is only shown where the text has nothing better.
    const hasBetter = reading.places.size || others.some((other) => isIn(other, reading));
    return hasBetter ? reading : { ...reading, places: placesOf(word, word.typos) };
  });
  const all = [...own, ...others];
  const within = (phrase: Range) => all.filter((reading) => isIn(phrase, reading));
  return [
    ...all.filter((reading) => !phrases.some((phrase) => isIn(phrase, reading))),
    ...phrases.map((phrase) => ({ ...phrase, places: inRow(words, within(phrase), phrase) })),
  ];
}

function dictionaryOf(tokens: Token[]): (word: QueryWord, typos: number) => Places {
  const [byTerm, byStem] = [new Map<string, Token[]>(), new Map<string, Token[]>()];
  for (const token of tokens) {
    getOrInsert(byTerm, token.term, () => []).push(token);
    getOrInsert(byStem, token.stem, () => []).push(token);
  }
  const terms = [...new Set([...byTerm.keys(), ...byStem.keys()])];
  const lookUp = ({ term, stem, prefix }: QueryWord, typos: number): Places => {
    const completions = prefix ? terms.filter((other) => other.startsWith(term)) : [term];
    const isNear = (other: string) => other !== term && countTypos(term, other, typos) <= typos && !hasDigit(other);
    const near = typos ? terms.filter(isNear) : [];
    const found = [
      ...[stem, ...near].flatMap((key) => byStem.get(key) ?? []),
      ...[...completions, ...near].flatMap((key) => byTerm.get(key) ?? []),
    ];
    // Of the tokens at one position the shortest comes last and wins, so that `plan` marks only part of "plan_premium".
    found.sort((a, b) => b.span - a.span);
    return new Map(found.map(({ position, span, start, end }) => [position, { start, end, next: position + span }]));
  };
  const known = new Map<string, Places>();
  return (word, typos) =>
    getOrInsert(known, `${word.term} ${word.stem} ${word.prefix} ${typos}`, () => lookUp(word, typos));
}

/** Finds the places at which readings follow each other as the words of `range` do. */
function inRow(words: QueryWord[], readings: Reading[], range: Range): Places {
  const [only] = readings;
  if (only && readings.length === 1) return only.places;
  // Working backwards, `rest` holds the places of all the words from an index to the end of the range.
  const rest = new Map<number, Places>();
  for (const { from, to, places } of readings.toSorted((a, b) => b.from - a.from)) {
    if (to < range.to && !rest.get(to)?.size) continue;
    const found = getOrInsert(rest, from, (): Places => new Map());
    const [last, following] = [words[to - 1] as QueryWord, words[to] as QueryWord];
    for (const [position, place] of places) {
      // The pairs of an unspaced script overlap, while a compound that is written as one word covers all its parts.
      const next =
        to === range.to
          ? place
          : (rest.get(to)?.get(position + following.position - last.position) ?? rest.get(to)?.get(place.next));
      if (next) found.set(position, { start: place.start, end: Math.max(place.end, next.end), next: next.next });
    }
  }
  return rest.get(range.from) ?? new Map();
}

function merged(matches: Match[]): Match[] {
  const result: Match[] = [];
  for (const match of matches.sort((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (!last || match.start > last.end) result.push(match);
    else
      Object.assign(last, { end: Math.max(last.end, match.end), words: [...new Set([...last.words, ...match.words])] });
  }
  return result;
}
