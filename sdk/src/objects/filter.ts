import type { Filter, Operator } from "../gen/plinth/v1/object_store.js";
import type { DeepPartial } from "../message.js";
import type { IsTrusted, LiteralProblem, Literals, Problem, Widened } from "./field-types.js";
import { toJson } from "./json.js";

export type FilterValue = string | number | boolean | Date | null;

/** A filter from the functions below, or one written out, such as `{ expression: { text } }`. */
export type AnyFilter = DeepPartial<Filter>;

declare const compares: unique symbol;

/**
 * A filter whose type records the fields that it compares, for a collection to check. They are optional, and `& object`
 * lets two types have none in common, so that a variable or a list that holds one filter takes any other.
 */
export interface FilterOn<Compared> extends Filter {
  /** This exists only in the type. */
  readonly [compares]?: Compared;
}

// biome-ignore lint/suspicious/noExplicitAny: No other type is assignable both to and from every type of value.
type AnyValue = any;

type Condition<Name extends string, Value = null> =
  IsTrusted<Name> extends true
    ? Filter
    : FilterOn<{ [Field in Name]?: [Value] extends [null] ? AnyValue : Widened<Value> } & object>;

/** An equality also records its literal values, as keys such as "state/new". No checked name holds a "/". */
type Equality<Name extends string, Value> =
  IsTrusted<Name> extends true
    ? Filter
    : FilterOn<
        { [Field in Name]?: [Value] extends [null] ? AnyValue : Widened<Value> } & {
          [Key in `${Name}/${Literals<Value>}`]?: true;
        } & object
      >;

type Problems<Fields, Given> =
  Given extends FilterOn<infer Compared>
    ? {
        [Name in keyof Compared & string]: Name extends `${infer Field}/${infer Literal}`
          ? LiteralProblem<Fields, Field, Literal>
          : Problem<Fields, Name, Required<Compared>[Name]>;
      }[keyof Compared & string]
    : never;

/** This is the filter's own type if it fits the collection's, and else a sentence that says why it does not. */
export type CheckedFilter<Fields, Given> = [Problems<Fields, Given>] extends [never] ? Given : Problems<Fields, Given>;

/** This is `{ filter?: CheckedFilter }`, but the compiler can infer a union of filters only from a bare `Given`. */
export type WithCheckedFilter<Fields, Given> = [Problems<Fields, Given>] extends [never]
  ? { filter?: Given }
  : { filter?: Problems<Fields, Given> };

type Comparison = "lt" | "le" | "gt" | "ge";
type TextMatch = "word" | "wordStart" | "contains" | "startsWith";

export type Comparisons<Name extends string = string> = Record<
  Comparison,
  <Value extends FilterValue>(value: Value) => Condition<Name, Value>
> &
  Record<"eq" | "ne", <Value extends FilterValue>(value: Value) => Equality<Name, Value>> &
  Record<TextMatch, (value: FilterValue) => Condition<Name>> & {
    oneOf<Value extends FilterValue>(values: readonly Value[]): Equality<Name, Value>;
    noneOf<Value extends FilterValue>(values: readonly Value[]): Equality<Name, Value>;
    /** Both ends are included. */
    between<Low extends FilterValue, High extends FilterValue>(low: Low, high: High): Condition<Name, Low | High>;
    exists(): Condition<Name>;
  };

/** A filter that is made of others compares all that they do. */
type Combined<Parts> = [Extract<Parts, Filter>] extends [never] ? Filter : Extract<Parts, Filter>;

/** A filter that a search form left empty. */
type Absent = undefined | null | false | "";

/** Returns the path of a nested field, whatever its names hold: `fieldPath("prices", "v1.2")`. */
export const fieldPath = (...names: string[]): string =>
  names.map((name) => (/^\w+$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``)).join(".");

/** Starts a condition on a field: `where("price").lt(10)`. */
export function where<Name extends string>(field: Name): Comparisons<Name>;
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

const present = (filters: (AnyFilter | Absent)[]) => ({
  filters: filters.filter((filter): filter is Filter => Boolean(filter)),
});

/** Skips absent filters, as in `allOf(words && where("name").word(words))`. With none left, it matches everything. */
export function allOf<Parts extends (AnyFilter | Absent)[]>(...filters: Parts): Combined<Parts[number]>;
export function allOf(...filters: (AnyFilter | Absent)[]): Filter {
  const value = present(filters);
  return value.filters.length ? { kind: { $case: "all", value } } : where("#id").exists();
}

/** Skips absent filters too. With none left, it matches nothing. */
export function anyOf<Parts extends (AnyFilter | Absent)[]>(...filters: Parts): Combined<Parts[number]>;
export function anyOf(...filters: (AnyFilter | Absent)[]): Filter {
  return { kind: { $case: "any", value: present(filters) } };
}

export function not<Part extends AnyFilter>(filter: Part): Combined<Part>;
export function not(filter: AnyFilter): Filter {
  return { kind: { $case: "negate", value: filter as Filter } };
}

/** Matches the objects that have a child in `collection` which passes the whole filter. */
export const hasChild = (collection: string, filter: AnyFilter): Filter => ({
  kind: { $case: "child", value: { collection, filter: filter as Filter } },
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
