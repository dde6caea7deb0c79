import { invalidField } from "../../../api/errors.js";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import type { Definition } from "../definitions/definition.js";
import type { DeclaredField } from "../definitions/schema.js";
import { member } from "../field-names.js";
import type { Fields } from "../objects.js";
import {
  type Analyzer,
  analyzerFor,
  compileSynonyms,
  parseQuery,
  type Query,
  type Synonyms,
  type TextFormat,
} from "./analysis/index.js";
import { MAX_FIELDS } from "./index/segment.js";

const FORMATS: Record<string, TextFormat> = { FIELD_TYPE_MARKDOWN: "markdown", FIELD_TYPE_HTML: "html" };

export interface SearchableField {
  declared: DeclaredField;
  format: TextFormat;
  /** The lightest field has the weight 1, so that only the ratios of the declared weights count. */
  weight: number;
}

/** This is what the index holds of an object: the code of its language, and the texts of each searchable field. */
export type Document = [language: string, ...texts: string[][]];

const known = new WeakMap<Definition, Searchable | undefined>();

/** The part of a definition that concerns a `query`. */
export class Searchable {
  readonly fields: SearchableField[];
  /** The key names the definition's index in the database. */
  readonly key: string;
  /** Two definitions with one signature number their fields alike. */
  readonly signature: string;
  private readonly synonyms = new Map<string, Synonyms>();

  private constructor(
    readonly definition: Definition,
    declared: DeclaredField[],
  ) {
    if (declared.length > MAX_FIELDS)
      throw invalidField("fields", `may give a search_weight to at most ${MAX_FIELDS} fields, not ${declared.length}`);
    const lightest = Math.min(...declared.map(({ rules }) => rules.searchWeight));
    this.fields = declared.map((one) => ({
      declared: one,
      format: FORMATS[one.rules.type] ?? "plain",
      weight: Math.min(one.rules.searchWeight / lightest, 1e6),
    }));
    this.key = definition.collection.key;
    this.signature = JSON.stringify([this.key, this.fields.map((one) => [one.declared.field.id, one.format])]);
  }

  /** Returns undefined if there is no searchable field, and throws if there are too many. */
  static of(definition: Definition | undefined): Searchable | undefined {
    if (!definition) return undefined;
    if (!known.has(definition)) {
      const declared = [...definition.fields.values()].filter(({ rules }) => rules.searchWeight > 0);
      known.set(definition, declared.length ? new Searchable(definition, declared) : undefined);
    }
    return known.get(definition);
  }

  /** A version's `locale` decides its language. */
  analyzerOf(fields: Fields, locale = ""): Analyzer {
    const { searchLanguage, searchLanguageField } = this.definition.spec;
    const own = locale || (searchLanguageField && member(fields, searchLanguageField));
    return analyzerFor(own && typeof own === "string" ? own : searchLanguage);
  }

  documentOf(fields: Fields, locale = ""): Document {
    const texts = this.fields.map(({ declared }) => textsAt(fields, declared.field.names).map(({ text }) => text));
    return [this.analyzerOf(fields, locale).code, ...texts];
  }

  parse(text: string, language: string): Query {
    const analyzer = analyzerFor(language);
    const compile = () => compileSynonyms(this.definition.spec.synonyms, analyzer);
    return parseQuery(text, analyzer, getOrInsert(this.synonyms, language, compile));
  }
}

/** Returns the texts at a path, each with its index in every list on the way. */
export function textsAt(
  value: unknown,
  names: string[],
  indexes: number[] = [],
): { text: string; indexes: number[] }[] {
  if (Array.isArray(value)) return value.flatMap((element, at) => textsAt(element, names, [...indexes, at]));
  const [name, ...rest] = names;
  if (name !== undefined) return textsAt(member(value, name), rest, indexes);
  return typeof value === "string" ? [{ text: value, indexes }] : [];
}
