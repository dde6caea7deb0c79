// Translates a search condition of XAO::FS, such as [["active", "eq", 1], "and", ["role", "ne", ""]], into a filter.
import { Filter, type Operator } from "#gen/object_store.js";
import type { FieldRecord } from "./dump.js";
import { isNumeric, toText } from "./values.js";

const OPERATORS = new Map(
  Object.entries({
    eq: "EQ",
    ne: "NE",
    lt: "LT",
    le: "LE",
    gt: "GT",
    ge: "GE",
    wq: "WORD",
    ws: "WORD_START",
    cs: "CONTAINS",
    sw: "STARTS_WITH",
  }),
);

const TEXT_OPERATORS = ["wq", "ws", "cs", "sw"];

/** No object matches this filter. */
export const NOBODY = Filter.fromPartial({
  kind: { $case: "condition", value: { field: "#id", operator: "OPERATOR_EQ" } },
});

/** Returns undefined for a condition that has no exact translation. `fieldAt` describes a field of the list. */
export function filterOf(
  given: unknown,
  fieldAt: (name: string) => FieldRecord | undefined,
  encoding: string,
): Filter | undefined {
  if (!Array.isArray(given)) return undefined;
  if (given.length === 1) return filterOf(given[0], fieldAt, encoding);
  if (given.length !== 3) return undefined;
  const [left, word, right] = given;
  const name = String(word).toLowerCase();
  if (name === "and" || name === "or") {
    const [first, second] = [left, right].map((side) => filterOf(side, fieldAt, encoding));
    return first && second && { kind: { $case: name === "and" ? "all" : "any", value: { filters: [first, second] } } };
  }
  const field = typeof left === "string" ? fieldAt(left) : undefined;
  if (!field || !OPERATORS.has(name)) return undefined;
  const operator = `OPERATOR_${OPERATORS.get(name)}` as Operator;
  // An array of values means that any one of them may satisfy the comparison, even for "ne".
  const filters = [right].flat().map((one): Filter => {
    const text = toText(one, encoding).value;
    const values = [isNumeric(field) && !TEXT_OPERATORS.includes(name) ? Number.parseFloat(text) || 0 : text];
    return { kind: { $case: "condition", value: { field: left, operator, values } } };
  });
  return filters.length > 1 ? { kind: { $case: "any", value: { filters } } } : filters[0];
}
