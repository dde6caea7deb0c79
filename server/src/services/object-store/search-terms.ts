// Derives the columns `terms` and `words`, which let the database search and sort an object's texts as plain bytes.
import { digest } from "../../lib/digest.js";
import { foldForSearch, markWords, wordsOf } from "../../lib/text/folding.js";
import { sortKey } from "./collation/sort-key.js";
import { ALPHABETICAL, comparable, mapTexts } from "./comparison.js";
import type { Definition } from "./definitions/definition.js";
import { type Field, pick, reachedValues } from "./field-names.js";
import { idOf, type ObjectRow } from "./objects.js";

const INDEXED_WORD_CHARACTERS = 24;
/** A tsvector holds at most a megabyte. */
const MAX_LEXEME_BYTES = 500_000;

const marked = (text: string) => markWords(foldForSearch(text));

/**
 * `marked` and `id` are folded copies of the fields and the id, for the word operators and the default order.
 * `compared` has a copy of each field that is not compared exactly, and `ordered` of each field that has a locale.
 */
export function termsOf({ path, fields }: ObjectRow, definition: Definition | undefined): object {
  const compared: Record<string, unknown> = {};
  let ordered: Record<string, unknown> | undefined;
  for (const { field, comparison } of definition?.fields.values() ?? []) {
    const { form, order } = comparison;
    const own = () => comparable(pick(fields, [field.names]), comparison);
    if (form !== "exact") compared[field.id] = own();
    if (!order || order === ALPHABETICAL) continue;
    ordered ??= {};
    ordered[field.id] = mapTexts(own(), (text) => sortKey(text, order));
  }
  return { id: marked(idOf(path)), marked: mapTexts(fields, marked), compared, ordered };
}

/** The tag sets a field's lexemes apart in the word index that all sites share. A collision costs only time. */
export const lexemeTag = (siteId: number, definition: Definition, field: Field): string =>
  digest(`${siteId}${definition.collection.text}${field.id}`, 3).toString("base64url");

export const wordLexeme = (tag: string, word: string): string =>
  `${tag}w${word.length > INDEXED_WORD_CHARACTERS ? [...word].slice(0, INDEXED_WORD_CHARACTERS).join("") : word}`;

/** An object with too many lexemes gets only this one, which every word search includes. */
export const overflowLexeme = (tag: string): string => `${tag}*`;

/** Yields each run of three characters. pg_trgm is not used, because it depends on the database's locale. */
export function* trigramLexemes(tag: string, folded: string): Iterable<string> {
  let [first, second] = ["", ""];
  for (const third of folded) {
    if (first) yield `${tag}t${first}${second}${third}`;
    [first, second] = [second, third];
  }
}

/** Returns an object's lexemes, or null if no field has a word index. */
export function lexemesOf(siteId: number, { fields }: ObjectRow, definition: Definition | undefined): string[] | null {
  const indexed = [...(definition?.fields.values() ?? [])].filter(({ rules }) => rules.wordsIndexed);
  if (!definition || !indexed.length) return null;
  const tagged = indexed.map(({ field }) => ({ field, tag: lexemeTag(siteId, definition, field) }));
  const lexemes = new Set<string>();
  let bytes = 0;
  for (const { field, tag } of tagged) {
    for (const value of reachedValues(fields, field.names).flat()) {
      if (typeof value !== "string") continue;
      const folded = foldForSearch(value);
      for (const group of [wordsOf(folded).map((word) => wordLexeme(tag, word)), trigramLexemes(tag, folded)]) {
        for (const lexeme of group) {
          if (!lexemes.has(lexeme)) bytes += Buffer.byteLength(lexeme);
          if (bytes > MAX_LEXEME_BYTES) return tagged.map(({ tag }) => overflowLexeme(tag));
          lexemes.add(lexeme);
        }
      }
    }
  }
  return [...lexemes];
}
