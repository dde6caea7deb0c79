import type { Filter, Operator } from "../gen/plinth/v1/object_store.js";
import { toJson } from "./json.js";

export type FilterValue = string | number | boolean | Date | null;

type Comparison = "eq" | "ne" | "lt" | "le" | "gt" | "ge" | "word" | "wordStart" | "contains" | "startsWith";

export type Comparisons = Record<Comparison, (value: FilterValue) => Filter> & {
  oneOf(values: readonly FilterValue[]): Filter;
  noneOf(values: readonly FilterValue[]): Filter;
  /** Both ends are included. */
  between(low: FilterValue, high: FilterValue): Filter;
  exists(): Filter;
};

/** A filter that a search form left empty. */
type Absent = undefined | null | false | "";

/** Returns the path of a nested field, whatever its names hold: `fieldPath("prices", "v1.2")`. */
export const fieldPath = (...names: string[]): string =>
  names.map((name) => (/^\w+$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``)).join(".");

/** Starts a condition on a field: `where("price").lt(10)`. */
export function where(field: string): Comparisons {
  const condition = (operator: Operator, values: readonly FilterValue[]): Filter => {
    // Sent as null, undefined would silently match other objects than were meant.
    if (values.includes(undefined as never)) throw new TypeError(`where(${JSON.stringify(field)}) was given undefined`);
    return { kind: { $case: "condition", value: { field, operator, values: toJson([...values]) } } };
  };
  return {
    eq: (value) => condition("OPERATOR_EQ", [value]),
    ne: (value) => condition("OPERATOR_NE", [value]),
    lt: (value) => condition("OPERATOR_LT", [value]),
    le: (value) => condition("OPERATOR_LE", [value]),
    gt: (value) => condition("OPERATOR_GT", [value]),
    ge: (value) => condition("OPERATOR_GE", [value]),
    word: (value) => condition("OPERATOR_WORD", [value]),
    wordStart: (value) => condition("OPERATOR_WORD_START", [value]),
    contains: (value) => condition("OPERATOR_CONTAINS", [value]),
    startsWith: (value) => condition("OPERATOR_STARTS_WITH", [value]),
    oneOf: (values) => condition("OPERATOR_EQ", values),
    noneOf: (values) => condition("OPERATOR_NE", values),
    between: (low, high) => condition("OPERATOR_GE_LE", [low, high]),
    exists: () => condition("OPERATOR_EXISTS", []),
  };
}

const present = (filters: (Filter | Absent)[]) => ({
  filters: filters.filter((filter): filter is Filter => Boolean(filter)),
});

/** Skips absent filters, as in `allOf(words && where("name").word(words))`. With none left, it matches everything. */
export function allOf(...filters: (Filter | Absent)[]): Filter {
  const value = present(filters);
  return value.filters.length ? { kind: { $case: "all", value } } : where("#id").exists();
}

/** Skips absent filters too. With none left, it matches nothing. */
export const anyOf = (...filters: (Filter | Absent)[]): Filter => ({ kind: { $case: "any", value: present(filters) } });

export const not = (filter: Filter): Filter => ({ kind: { $case: "negate", value: filter } });

/** Matches the objects that have a child in `collection` which passes the whole filter. */
export const hasChild = (collection: string, filter: Filter): Filter => ({
  kind: { $case: "child", value: { collection, filter } },
});

/**
 * A template tag for a filter as text. Each interpolated value is passed as a parameter, and never read as part of the
 * text.
 */
export function expression(parts: TemplateStringsArray, ...values: (FilterValue | readonly FilterValue[])[]): Filter {
  const text = parts.map((part, index) => (index ? ` :p${index} ${part}` : part)).join("");
  const params = Object.fromEntries(values.map((value, index) => [`p${index + 1}`, toJson(value)]));
  return { kind: { $case: "expression", value: { text, params } } };
}
