import { isRecord } from "../canonical.js";
import { foldCase, foldCaseAndAccents } from "../folding.js";
import { toInstant } from "./times.js";

/** How a field's text is made comparable, byte by byte. */
export type Comparison = "exact" | "case" | "accents" | "time";

export type Scalar = null | boolean | number | string;
export const isScalar = (value: unknown): value is Scalar =>
  value === null || (value !== undefined && typeof value !== "object");

const CONVERSIONS: Record<Comparison, (text: string) => string> = {
  exact: (text) => text,
  case: foldCase,
  accents: foldCaseAndAccents,
  time: (text) => toInstant(text) ?? text,
};

export function comparable<Value>(value: Value, comparison: Comparison): Value {
  return comparison === "exact" ? value : (mapTexts(value, CONVERSIONS[comparison]) as Value);
}

/** The same JSON with each text converted. */
export function mapTexts(value: unknown, convert: (text: string) => string): unknown {
  if (typeof value === "string") return convert(value);
  if (Array.isArray(value)) return value.map((element) => mapTexts(element, convert));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, mapTexts(inner, convert)]));
}

/** The order of the kinds of value. Lists and objects all tie. */
export const RANKS = { missing: 1, null: 2, false: 3, true: 4, number: 5, string: 6, container: 7 };

export function rankOf(value: unknown): number {
  if (value === undefined) return RANKS.missing;
  if (value === null) return RANKS.null;
  if (typeof value === "boolean") return value ? RANKS.true : RANKS.false;
  return typeof value === "number" ? RANKS.number : typeof value === "string" ? RANKS.string : RANKS.container;
}
