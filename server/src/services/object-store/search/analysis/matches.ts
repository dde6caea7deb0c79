// Decides which of a text's tokens are shown as matches of a query.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { findTypos, prefixRange } from "./dictionary.js";
import type { Span } from "./mapped-text.js";
import type { Query, QueryWord, Range } from "./query-types.js";
import type { Token } from "./tokens.js";

export interface Match extends Span {
  /** The indexes of the query's words that match here. */
  words: number[];
}

/** One way to match a range of the query's words, with the places at which the text has it. */
interface Reading extends Range {
  /** The places by their first position. `next` is the position after a place. */
  places: Map<number, Span & { next: number }>;
}

/** Returns the matches in order, with those that overlap or touch as one. */
export function findMatches(tokens: Token[], { words, phrases, alternatives }: Query): Match[] {
  const lookUp = dictionaryOf(tokens);
  const single = (word: QueryWord, withTypos: boolean): Reading["places"] =>
    new Map(
      lookUp(word, withTypos).map(({ position, span, start, end }) => [
        position,
        { start, end, next: position + span },
      ]),
    );
  const others = alternatives
    .map(({ from, to, words: row }) => ({
      from,
      to,
      places: inRow(
        row,
        row.map((word, at) => ({ from: at, to: at + 1, places: single(word, false) })),
        { from: 0, to: row.length },
      ),
    }))
    .filter(({ places }) => places.size);
  const own = words.map((word, at) => {
    const places = single(word, false);
    // A word that differs by a typo is only shown where the text has nothing better.
    const hasBetter = places.size || others.some(({ from, to }) => from <= at && at < to);
    return { from: at, to: at + 1, places: hasBetter ? places : single(word, true) };
  });
  const all = [...own, ...others];
  const isIn = (phrase: Range, { from, to }: Range) => phrase.from <= from && to <= phrase.to;
  const readings = [
    ...all.filter((reading) => !phrases.some((phrase) => isIn(phrase, reading))),
    ...phrases.map((phrase) => ({
      ...phrase,
      places: inRow(
        words,
        all.filter((reading) => isIn(phrase, reading)),
        phrase,
      ),
    })),
    ...others.filter(
      (reading) =>
        reading.to - reading.from > 1 && phrases.some((phrase) => isIn(reading, phrase) && isIn(phrase, reading)),
    ),
  ];

  // A stop word is only shown beside another match.
  const isStopWord = ({ from, to }: Range) => to === from + 1 && words[from]?.optional;
  const edges = new Set<number>();
  for (const reading of readings)
    if (!isStopWord(reading)) for (const [position, { next }] of reading.places) edges.add(position - 1).add(next);
  const matches: Match[] = [];
  for (const reading of readings) {
    const indexes = isStopWord(reading)
      ? []
      : Array.from({ length: reading.to - reading.from }, (_, at) => reading.from + at);
    for (const [position, { start, end }] of reading.places)
      if (indexes.length || edges.has(position)) matches.push({ start, end, words: indexes });
  }
  return merged(matches);
}

function dictionaryOf(tokens: Token[]): (word: QueryWord, withTypos: boolean) => Token[] {
  const [byTerm, byStem] = [new Map<string, Token[]>(), new Map<string, Token[]>()];
  for (const token of tokens) {
    getOrInsert(byTerm, token.term, () => []).push(token);
    getOrInsert(byStem, token.stem, () => []).push(token);
  }
  let sorted: string[] | undefined;
  const allTerms = () => (sorted ??= [...new Set([...byTerm.keys(), ...byStem.keys()])].sort());
  return ({ term, stem, prefix, typos }, withTypos) => {
    const { from, to } = prefix ? prefixRange(allTerms(), term) : { from: 0, to: 0 };
    const completions = prefix ? allTerms().slice(from, to) : [term];
    const near =
      withTypos && typos ? findTypos(allTerms(), term, typos).map(({ index }) => allTerms()[index] as string) : [];
    const found = [
      ...[stem, ...near].flatMap((key) => byStem.get(key) ?? []),
      ...[...completions, ...near].flatMap((key) => byTerm.get(key) ?? []),
    ];
    // Of the tokens at one position the shortest comes last and wins, so that `plan` marks only part of "plan_premium".
    return found.sort((a, b) => b.span - a.span);
  };
}

/** Finds the places at which readings follow each other as the words of `range` do. */
function inRow(words: QueryWord[], readings: Reading[], range: Range): Reading["places"] {
  // Working backwards, `rest` holds the places of all the words from an index to the end of the range.
  const rest = new Map<number, Reading["places"]>();
  for (const { from, to, places } of readings.toSorted((a, b) => b.from - a.from)) {
    const found = getOrInsert(rest, from, (): Reading["places"] => new Map());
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
