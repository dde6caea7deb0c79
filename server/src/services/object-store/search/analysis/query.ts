// Reads what a visitor typed. Every text is a valid query: quotes ask for a phrase, and no other sign has a meaning.
import type { Analyzer, Form } from "./analyzer.js";
import { koreanVariants } from "./korean.js";
import type { Span } from "./mapped-text.js";
import type { Alternative, Query, QueryWord, Range } from "./query-types.js";
import { type Unit, unitsOf } from "./query-units.js";
import { quotedSpans } from "./quotes.js";
import { MAX_SPLITS, splitsOf } from "./splits.js";
import { hasDigit, typoBudget } from "./typos.js";
import { joinWords, MAX_PARTS } from "./words.js";

/** Later words are ignored. */
export const MAX_QUERY_WORDS = 64;

/** These languages shorten an article or a pronoun before an apostrophe. */
const WITH_ELISION = new Set(["fr", "it", "ca"]);

interface Part extends Unit {
  forms: Form[];
  quote: Span | undefined;
}

export function parseQuery(
  raw: string,
  analyzer: Analyzer,
  synonyms?: { alternativesFor(query: Query): Alternative[] },
): Query {
  const { parts, query } = parseWording(raw, analyzer);
  const { words, phrases, alternatives } = query;
  const isUnquoted = ({ from, to }: Range) => parts.slice(from, to).every(({ quote }) => !quote);
  const splits: Alternative[] = [];
  for (const [at, word] of words.entries()) {
    const { quote, isCharacter, link } = parts[at] as Part;
    if (quote || link === "run") continue;
    const range = phrases.find(({ from }) => from === at) ?? { from: at, to: at + 1 };
    if (isCharacter) alternatives.push(...koreanVariants(words, range));
    else if (splits.length < MAX_SPLITS) splits.push(...splitsOf(word, at, analyzer));
  }
  alternatives.push(...splits.slice(0, MAX_SPLITS));
  if (synonyms) alternatives.push(...synonyms.alternativesFor(query).filter(isUnquoted));
  return query;
}

/** Reads the words and their other spellings, without variants or synonyms. */
export function parseWording(raw: string, analyzer: Analyzer): { parts: Part[]; query: Query } {
  const quotes = quotedSpans(raw);
  const parts: Part[] = unitsOf(raw)
    .map((unit) => ({
      ...unit,
      forms: analyzer.formsOf(raw.slice(unit.start, unit.end)),
      quote: quotes.find(({ start, end }) => start <= unit.start && unit.end <= end),
    }))
    .filter(({ forms }) => forms.length)
    .slice(0, MAX_QUERY_WORDS);
  const compounds = rangesOf(parts, ({ link }) => link === "hyphen" || link === "apostrophe");
  const codes = compounds.filter(({ from, to }) => hasDigit(raw.slice(parts[from]?.start, parts[to - 1]?.end)));

  const words = parts.map(({ forms, position, start, end, quote, isCharacter }, at): QueryWord => {
    const form = forms[0] as Form;
    const isExact = quote || isCharacter || codes.some(({ from, to }) => from <= at && at < to);
    return {
      term: form.term,
      stem: form.stem,
      position,
      optional: !quote && isOptional(raw, parts, at, analyzer),
      prefix:
        !isCharacter &&
        at === parts.length - 1 &&
        /^[^\s\p{L}\p{N}]?$/u.test(raw.slice(end)) &&
        (!quote || quote.end === raw.length),
      typos: isExact ? 0 : typoBudget(form.term),
      start,
      end,
    };
  });
  if (words.every(({ optional }) => optional)) for (const word of words) word.optional = false;

  const phrases = rangesOf(parts, (part, last) => (part.quote ? part.quote === last.quote : part.link === "run"));
  const alternatives = [
    ...parts.flatMap((part, at) => spellingsOf(part, words[at] as QueryWord, at, analyzer)),
    ...joinable(parts, compounds).flatMap((range) => joined(raw, words, range, analyzer)),
  ];
  return { parts, query: { words, phrases, alternatives } };
}

/** Returns the ranges of two or more parts in which each continues the one before. */
function rangesOf(parts: Part[], continues: (part: Part, last: Part) => boolean): Range[] {
  const ranges: Range[] = [];
  parts.forEach((part, at) => {
    const [last, range] = [parts[at - 1], ranges.at(-1)];
    if (!last || !continues(part, last)) return;
    if (range?.to === at) range.to++;
    else ranges.push({ from: at - 1, to: at + 1 });
  });
  return ranges;
}

function isOptional(raw: string, parts: Part[], at: number, analyzer: Analyzer): boolean {
  const { start, end, link, isCharacter, isParticle } = parts[at] as Part;
  const next = parts[at + 1]?.link;
  if (isCharacter) return isParticle;
  if (next === "apostrophe" && (WITH_ELISION.has(analyzer.code) || /^[dl]$/i.test(raw.slice(start, end)))) return true;
  // Turkish puts an apostrophe between a name and its endings.
  if (link === "apostrophe" && analyzer.code === "tr") return true;
  // The first word of "in-ear" is no stop word.
  return link !== "hyphen" && next !== "hyphen" && analyzer.isStopWord(raw.slice(start, end));
}

/** Returns a word's other spellings, and its letters and digits apart: `500ml` finds "500 ml". */
function spellingsOf({ forms }: Part, word: QueryWord, at: number, analyzer: Analyzer): Alternative[] {
  const spellings = forms
    .slice(1)
    .map((form): QueryWord[] => [
      { ...word, ...form, optional: false, typos: 0, prefix: word.prefix && form.term.length >= word.term.length },
    ]);
  const pieces = (word.term.match(/\d[\d.]*|[^\d.]+/g) ?? []).flatMap((piece) => analyzer.formsOf(piece).slice(0, 1));
  if (pieces.length > 1 && pieces.length <= MAX_PARTS)
    spellings.push(
      pieces.map((form, offset) => ({
        ...word,
        ...form,
        position: word.position + offset,
        prefix: word.prefix && offset === pieces.length - 1,
      })),
    );
  return spellings.map((words) => ({ kind: "joined", from: at, to: at + 1, words }));
}

/** Returns the ranges that a text may have as one word: any two or three neighbours, and each whole compound. */
function joinable(parts: Part[], compounds: Range[]): Range[] {
  const neighbours = [2, 3].flatMap((length) =>
    parts.slice(length - 1).map((_, from) => ({ from, to: from + length })),
  );
  return [...neighbours, ...compounds.filter(({ from, to }) => to - from > 3)].filter(({ from, to }) =>
    parts.slice(from, to).every(({ isCharacter, quote }) => !isCharacter && quote === parts[from]?.quote),
  );
}

function joined(raw: string, all: QueryWord[], { from, to }: Range, analyzer: Analyzer): Alternative[] {
  const words = all.slice(from, to);
  const [first, last] = [words[0] as QueryWord, words.at(-1) as QueryWord];
  const form = analyzer.formsOf(joinWords(raw, words) ?? "")[0];
  if (!form) return [];
  // The stem of "mug s" is that of "mug", which must not stand for both words.
  const stem = form.stem.length > form.term.length - last.term.length ? form.stem : form.term;
  const word: QueryWord = {
    ...first,
    term: form.term,
    stem,
    end: last.end,
    optional: false,
    prefix: last.prefix,
    typos: 0,
  };
  return [{ kind: "joined", from, to, words: [word] }];
}

/** Returns the raw query with some of its words replaced, and all else as it was typed. */
export function correctQuery(raw: string, corrections: { word: QueryWord; term: string }[]): string {
  let [corrected, at] = ["", 0];
  for (const { word, term } of corrections.toSorted((a, b) => a.word.start - b.word.start)) {
    if (word.start < at) continue;
    corrected += raw.slice(at, word.start) + term;
    at = word.end;
  }
  return corrected + raw.slice(at);
}
