// Turns word and substring conditions into queries of the word index.
import { sql } from "kysely";
import { wordsOf } from "../../../lib/text/folding.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { Definition } from "../definitions/definition.js";
import { lexemeTag, overflowLexeme, trigramLexemes, wordLexeme } from "../search-terms.js";
import type { FieldTest, Predicate } from "./filter.js";
import type { Source } from "./source.js";

/** The word index slows with the square of the lexemes asked for, so a filter with more texts does without it. */
const MAX_TEXTS = 32;
const MAX_LEXEMES_PER_TEXT = 8;

type WordTest = FieldTest & { kind: "word" | "wordStart" | "contains"; values: string[] };

const isWordTest = (predicate: Predicate): predicate is WordTest =>
  ["word", "wordStart", "contains"].includes(predicate.kind);

export const hasFewTexts = (predicate: Predicate): boolean => countTexts(predicate) <= MAX_TEXTS;

/** Returns a query for a superset of the matches' keys, or undefined if the index cannot serve the condition. */
export function keysByWords(
  siteId: number,
  source: Source,
  definition: Definition,
  condition: Predicate,
): Fragment | undefined {
  if (!isWordTest(condition) || !definition.fields.get(condition.field.id)?.rules.wordsIndexed) return undefined;
  const search = lexemeQuery(lexemeTag(siteId, definition, condition.field), condition);
  // The tag implies the site. A condition on the site would tempt PostgreSQL to scan all of its objects.
  return search ? sql`select key from ${source.rows} o where words @@ ${search}::tsquery` : undefined;
}

/** Builds a tsquery, or returns undefined if some value has no lexemes: no word, or fewer than three characters. */
function lexemeQuery(tag: string, { kind, values }: WordTest): string | undefined {
  const quoted = (lexeme: string) => `'${lexeme.replace(/['\\]/g, "$&$&")}'`;
  const alternatives = values.map((value) => {
    if (kind === "contains")
      return spread([...trigramLexemes(tag, value.slice(0, 200).replace(/[\ud800-\udbff]$/, ""))]).map(quoted);
    const words = wordsOf(value);
    return words
      .slice(0, MAX_LEXEMES_PER_TEXT)
      .map((word, at) => quoted(wordLexeme(tag, word)) + (kind === "wordStart" && at === words.length - 1 ? ":*" : ""));
  });
  if (alternatives.some((lexemes) => !lexemes.length)) return undefined;
  return [...alternatives.map((lexemes) => `(${lexemes.join(" & ")})`), quoted(overflowLexeme(tag))].join(" | ");
}

function countTexts(predicate: Predicate): number {
  if ("parts" in predicate) return predicate.parts.reduce((sum, part) => sum + countTexts(part), 0);
  return isWordTest(predicate) ? predicate.values.length : 0;
}

const spread = (lexemes: string[]) =>
  lexemes.filter((_, at) => at % Math.ceil(lexemes.length / MAX_LEXEMES_PER_TEXT) === 0);
