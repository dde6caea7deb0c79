import type { Condition, Filter, Operator } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { foldForSearch } from "../../../lib/text/folding.js";
import { type Comparison, comparable, EXACT, isScalar } from "../comparison.js";
import type { Catalog } from "../definitions/catalog.js";
import { comparisonOf } from "../definitions/definition.js";
import { checkDeclared } from "../definitions/strict.js";
import { type Field, parseField } from "../field-names.js";
import { ANY_ID, checkName, type Path } from "../paths.js";
import { toInstant } from "../times.js";
import { parseExpression } from "./expression.js";
import { followField, type Hop } from "./followed-fields.js";

export interface Bound {
  value: boolean | number | string;
  inclusive: boolean;
}

export type Range = { low?: Bound; high?: Bound };

/** A test of one field. Its values have been converted as the field's own are. */
export type FieldTest = { field: Field; comparison: Comparison } & (
  | { kind: "equal"; values: unknown[] }
  | { kind: "range"; ranges: Range[] }
  | { kind: "prefix" | "word" | "wordStart" | "contains"; values: string[] }
  | { kind: "exists" }
);

/** A predicate is a filter that has been parsed and checked. */
export type Predicate =
  | FieldTest
  | { kind: "all" | "any"; parts: Predicate[] }
  | { kind: "within"; collection: Path }
  | { kind: "not"; part: Predicate }
  | { kind: "child" | "parent"; collection: Path; part: Predicate }
  | ReferenceTest;

/** Matches if one of the objects that a reference leads to passes `part`. */
export type ReferenceTest = Hop & { kind: "reference"; part: Predicate };

export const EVERYTHING: Predicate = { kind: "all", parts: [] };

const TEXT_TESTS: Partial<Record<Operator, "prefix" | "word" | "wordStart" | "contains">> = {
  OPERATOR_STARTS_WITH: "prefix",
  OPERATOR_WORD: "word",
  OPERATOR_WORD_START: "wordStart",
  OPERATOR_CONTAINS: "contains",
};

export function readFilter(
  filter: Filter | undefined,
  collection: Path,
  catalog: Catalog,
  limits: Limits,
  where: string,
): Predicate {
  return filter ? new FilterReader(catalog, limits, where).read(filter, collection, where, 1) : EVERYTHING;
}

class FilterReader {
  private conditions = 0;
  private values = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly limits: Limits,
    private readonly root: string,
  ) {}

  read({ kind }: Filter, collection: Path, where: string, depth: number): Predicate {
    checkLimit(this.limits, "filter_depth", depth, `the depth of ${this.root}`);
    if (!kind) throw invalidField(where, "is empty; leave it out to match everything");
    const here = `${where}.${kind.$case}`;
    switch (kind.$case) {
      case "condition":
        return this.condition(kind.value, collection, here, depth);
      case "expression":
        return this.read(parseExpression(kind.value, here, this.limits), collection, here, depth);
      case "negate":
        return { kind: "not", part: this.read(kind.value, collection, here, depth + 1) };
      case "child": {
        checkHasTree(collection, here);
        const child = collection.child(ANY_ID, checkName(kind.value.collection, `${here}.collection`));
        const { filter } = kind.value;
        this.count(0);
        return {
          kind: "child",
          collection: child,
          part: filter ? this.read(filter, child, `${here}.filter`, depth + 1) : EVERYTHING,
        };
      }
      default: {
        if (!kind.value.filters.length) this.count(0);
        const parts = kind.value.filters.map((filter, at) =>
          this.read(filter, collection, `${here}.filters[${at}]`, depth + 1),
        );
        return { kind: kind.$case, parts };
      }
    }
  }

  private condition(condition: Condition, collection: Path, where: string, depth: number): Predicate {
    const { hops, field } = parseField(condition.field, `${where}.field`);
    checkLimit(this.limits, "filter_depth", depth + hops.length, `the depth of ${this.root}`);
    this.count(condition.values.length);
    const follow = (from: Path, [hop, ...rest]: string[]): Predicate => {
      if (hop === undefined) return this.fieldTest(condition, field, from, where, depth + hops.length);
      checkHasTree(from, `${where}.field`);
      if (hop === ".." && from.parts.length === 1)
        throw invalidField(`${where}.field`, `leads above the top collection: ${quote(condition.field)}`);
      this.count(0);
      const to = hop === ".." ? from.up.up : from.child(ANY_ID, hop);
      return { kind: hop === ".." ? "parent" : "child", collection: to, part: follow(to, rest) };
    };
    return follow(collection, hops);
  }

  private fieldTest(condition: Condition, named: Field, from: Path, where: string, depth: number): Predicate {
    const { hops, field } = followField(named, from, this.catalog);
    checkLimit(this.limits, "filter_depth", depth + hops.length, `the depth of ${this.root}`);
    const definition = this.catalog.covering(hops.at(-1)?.collection ?? from);
    checkDeclared(definition, field, `${where}.field`);
    const last = test(condition, field, comparisonOf(field, definition), where);
    const through = (inner: Predicate) =>
      hops.reduceRight((part, hop): Predicate => {
        this.count(0);
        return { kind: "reference", ...hop, part };
      }, inner);
    // As in a list, "not equal" means that no target is equal, so it also matches where there is none.
    return last.kind === "not" ? { kind: "not", part: through(last.part) } : through(last);
  }

  private count(values: number): void {
    this.values += values;
    checkLimit(this.limits, "filter_conditions", ++this.conditions, `the number of conditions in ${this.root}`);
    checkLimit(this.limits, "filter_values", this.values, `the number of values in ${this.root}`);
  }
}

function checkHasTree(collection: Path, where: string): void {
  if (collection.isVersioned) throw invalidField(where, "cannot test a parent or children, as entries have none");
}

function test({ operator, values }: Condition, field: Field, comparison: Comparison, where: string): Predicate {
  const refuse = (problem: string) => invalidField(`${where}.values`, `${problem}, for ${operator}`);
  if (operator === "OPERATOR_UNSPECIFIED") throw invalidField(`${where}.operator`, "is required");
  if (operator === "OPERATOR_EXISTS") {
    if (values.length) throw refuse("must be empty");
    return { kind: "exists", field, comparison };
  }

  const kind = TEXT_TESTS[operator];
  if (kind) {
    if (field.builtIn && field.builtIn !== "#id")
      throw invalidField(`${where}.operator`, `cannot be ${operator} for ${field.builtIn}`);
    const texts = values.filter((value) => typeof value === "string");
    // The start of a time is no instant, so it is matched as it was written.
    const byText = comparison.form === "time" ? EXACT : comparison;
    if (kind === "prefix") return { kind, field, comparison: byText, values: comparable(texts, byText) };
    const folded = texts.map(foldForSearch);
    return {
      kind,
      field,
      comparison,
      values: kind === "contains" ? folded : folded.map((text) => text.trim().replace(/[ \t\r\n]+/g, " ")),
    };
  }

  const notTime =
    comparison.form === "time" ? values.find((value) => typeof value === "string" && !toInstant(value)) : undefined;
  if (notTime !== undefined)
    throw refuse(`must be RFC 3339 times, such as "2030-01-31T12:00:00Z", not ${quote(notTime)}`);
  const converted = comparable(values, comparison);
  const equal = { kind: "equal", field, comparison, values: converted } as const;
  if (operator === "OPERATOR_EQ") return equal;
  if (operator === "OPERATOR_NE") return { kind: "not", part: equal };

  // "GT_LE" is a GT of the first value and an LE of the second.
  const comparisons = operator.split("_").slice(1);
  if (comparisons.length === 2 && values.length !== 2) throw refuse(`must be two, low then high, not ${values.length}`);
  const groups = comparisons.length === 2 ? [converted] : converted.map((value) => [value]);
  const ranges = groups
    .filter((group) => group.every((value) => isScalar(value) && value !== null && typeof value === typeof group[0]))
    .map((group) =>
      Object.fromEntries(
        comparisons.map((name, at) => [
          name.startsWith("G") ? "low" : "high",
          { value: group[at], inclusive: name.endsWith("E") },
        ]),
      ),
    );
  return { kind: "range", field, comparison, ranges };
}
