// Checks the settings of ranked search: the fields' weights, the language and the synonyms.
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { parseOwnField } from "../field-names.js";
import type { Definition } from "./definition.js";
import { isText } from "./kinds.js";
import { type DeclaredField, holdsMany } from "./schema.js";

const MAX_WEIGHT = 100;
const MAX_SYNONYM_CHARACTERS = 100;

export function checkSearch(definition: Definition, limits: Limits): void {
  const { searchLanguage, searchLanguageField, synonyms } = definition.spec;
  const searched = [...definition.fields.values()].filter(({ rules }) => rules.searchWeight !== 0);
  searched.forEach(checkWeight);
  const settings = {
    search_language: searchLanguage,
    search_language_field: searchLanguageField,
    synonyms: synonyms.length,
  };
  for (const [name, isSet] of Object.entries(settings))
    if (isSet && !searched.length) throw invalidField(name, "needs a field with a search_weight");
  if (searchLanguage && !isLanguageTag(searchLanguage))
    throw invalidField(
      "search_language",
      `must be a BCP 47 language tag such as "en" or "pt-BR", not ${quote(searchLanguage)}`,
    );
  if (searchLanguageField) checkLanguageField(definition);
  checkSynonyms(definition, limits);
}

function checkWeight({ rules: { searchWeight, type }, where }: DeclaredField): void {
  const refuse = (problem: string) => invalidField(`${where}.search_weight`, problem);
  if (!(searchWeight > 0 && searchWeight <= MAX_WEIGHT)) throw refuse(`must be from 0 to ${MAX_WEIGHT}`);
  if (type === "FIELD_TYPE_OBJECT") throw refuse("does not apply to an object; set it on one of its fields");
  if (type !== "FIELD_TYPE_UNSPECIFIED" && !isText(type)) throw refuse("applies only to text");
}

/** A word such as "english" has the form of a tag, but names no language. */
function isLanguageTag(tag: string): boolean {
  try {
    return new Intl.Locale(tag).language.length <= 3;
  } catch {
    return false;
  }
}

function checkLanguageField({ spec: { searchLanguageField }, fields }: Definition): void {
  const declared = fields.get(parseOwnField(searchLanguageField, "search_language_field").id);
  if (declared?.field.names.length === 1 && isText(declared.rules.type) && !holdsMany(declared)) return;
  throw invalidField(
    "search_language_field",
    `must name a declared top-level text field that is no list, not ${quote(searchLanguageField)}`,
  );
}

function checkSynonyms({ spec: { synonyms } }: Definition, limits: Limits): void {
  const count = synonyms.reduce((sum, { terms }) => sum + terms.length, 0);
  checkLimit(limits, "synonym_terms", count, "the number of terms in synonyms");
  for (const [at, { terms }] of synonyms.entries()) {
    if (terms.length < 2) throw invalidField(`synonyms[${at}].terms`, "must have at least two terms");
    for (const [index, term] of terms.entries()) {
      const refuse = (problem: string) => invalidField(`synonyms[${at}].terms[${index}]`, problem);
      if (countCodePoints(term) > MAX_SYNONYM_CHARACTERS)
        throw refuse(`must have at most ${MAX_SYNONYM_CHARACTERS} characters`);
      if (!/[\p{L}\p{N}]/u.test(term)) throw refuse(`must hold a word, not ${quote(term)}`);
    }
  }
}
