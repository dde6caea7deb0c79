import { isRecord } from "../../lib/json/is-record.js";
import { foldCase, foldCaseAndAccents, foldForSearch } from "../../lib/text/folding.js";
import { sortKey } from "./collation/sort-key.js";
import { toInstant } from "./times.js";

/** Says how a field's texts are converted before they are compared byte by byte. */
export interface Comparison {
  /** Two texts are equal if they are identical in this form. */
  form: "exact" | "case" | "turkic case" | "accents" | "time";
  /** The order is `ALPHABETICAL` or a locale. Without one, the forms sort by code point. */
  order?: string;
}

/** This order sorts texts as a search folds them. Every object stores its folded texts, so it needs no definition. */
export const ALPHABETICAL = "alphabetical";

export const EXACT: Comparison = { form: "exact" };
export const TIME: Comparison = { form: "time" };
export const DEFAULT_COMPARISON: Comparison = { form: "exact", order: ALPHABETICAL };

export type Scalar = null | boolean | number | string;
export const isScalar = (value: unknown): value is Scalar =>
  value === null || (value !== undefined && typeof value !== "object");

const CONVERSIONS: Record<Comparison["form"], (text: string) => string> = {
  exact: (text) => text,
  case: foldCase,
  "turkic case": (text) => foldCase(text.toLocaleLowerCase("tr")),
  accents: foldCaseAndAccents,
  time: (text) => toInstant(text) ?? text,
};

export function comparable<Value>(value: Value, { form }: Comparison): Value {
  return form === "exact" ? value : (mapTexts(value, CONVERSIONS[form]) as Value);
}

/**
 * Converts a comparable value to the form in which it sorts. A text becomes its key, and then itself to break ties, so
 * that two results are equal only if the values are, and one index serves order, equality and uniqueness. `sortText` is
 * the same in SQL.
 */
export function sortable(value: unknown, { order }: Comparison): unknown {
  if (!order || typeof value !== "string") return value;
  const key = order === ALPHABETICAL ? foldForSearch(value) : sortKey(value, order);
  return key === value ? key : `${key}\x01${value}`;
}

/** Copies a JSON value with each string converted. */
export function mapTexts(value: unknown, convert: (text: string) => string): unknown {
  if (typeof value === "string") return convert(value);
  if (Array.isArray(value)) return value.map((element) => mapTexts(element, convert));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, mapTexts(inner, convert)]));
}

/** The JSON types sort by these ranks. All lists and objects tie. */
export const RANKS = { missing: 1, null: 2, false: 3, true: 4, number: 5, string: 6, container: 7 };

export function rankOf(value: unknown): number {
  if (value === undefined) return RANKS.missing;
  if (value === null) return RANKS.null;
  if (typeof value === "boolean") return value ? RANKS.true : RANKS.false;
  return typeof value === "number" ? RANKS.number : typeof value === "string" ? RANKS.string : RANKS.container;
}
