// A rule is a filter that can name the user for whom a call acts. `:user.id` is the id of a user of the type "user", and
// `:staff.role` a field of a user of the type "staff", so two types' ids cannot be confused.
//
// Binding a rule puts in the user's values and gives an ordinary predicate. A condition that lacks one of its values is
// unknown, as with SQL's null: it becomes false, or true beneath an odd number of negations, so it never causes a match.
import type { Condition, Filter } from "#gen/object_store.js";
import type { ActingUser } from "../../../api/caller.js";
import { invalidField, PlinthError, quote } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { Catalog } from "../definitions/catalog.js";
import { type Field, parseOwnField, reachedValues } from "../field-names.js";
import type { Fields } from "../objects.js";
import { ANY_ID, Path } from "../paths.js";
import { parseExpression, UserVariable } from "../query/expression.js";
import { EVERYTHING, type Predicate, readFilter } from "../query/filter.js";
import { passesTest } from "./evaluate.js";
import { allOf, anyOf, NOTHING, negation } from "./predicates.js";

/** Names the id of a user of one type or, with `field`, one of that user's fields. */
export interface UserValue {
  type: string;
  field: Field | undefined;
}

export type Rule =
  | { kind: "all" | "any"; parts: Rule[] }
  | { kind: "not"; part: Rule }
  | { kind: "child"; name: string; part: Rule }
  /** With a `subject`, the condition tests the user and not the object. */
  | { kind: "condition"; condition: Condition; subject: UserValue | undefined; values: Operand[] };

type Operand = { literal: unknown } | { user: UserValue };

/** A stored rule was checked when it was defined, so lower limits must not make it fail. */
export const withoutFilterLimits = (limits: Limits): Limits => ({
  ...limits,
  filter_depth: Infinity,
  filter_conditions: Infinity,
  filter_values: Infinity,
});

export function parseRule({ kind }: Filter, where: string, limits: Limits): Rule {
  if (!kind) throw invalidField(where, 'is empty; write "true" to allow everyone, or leave it out to allow nobody');
  const here = `${where}.${kind.$case}`;
  switch (kind.$case) {
    case "expression":
      return parseRule(parseExpression(kind.value, here, limits, { isRule: true }), here, limits);
    case "negate":
      return { kind: "not", part: parseRule(kind.value, here, limits) };
    case "child": {
      const { collection: name, filter } = kind.value;
      const part: Rule = filter ? parseRule(filter, `${here}.filter`, limits) : { kind: "all", parts: [] };
      return { kind: "child", name, part };
    }
    case "condition": {
      const { field, values } = kind.value;
      return {
        kind: "condition",
        condition: kind.value,
        subject: field.startsWith(":") ? parseUserValue(field, here) : undefined,
        values: values.map((one) =>
          one instanceof UserVariable ? { user: parseUserValue(one.text, here) } : { literal: one },
        ),
      };
    }
    default:
      return {
        kind: kind.$case,
        parts: kind.value.filters.map((filter, at) => parseRule(filter, `${here}.filters[${at}]`, limits)),
      };
  }
}

function parseUserValue(text: string, where: string): UserValue {
  const [, type, name] = /^:(\w+)\.(.+)$/s.exec(text) ?? [];
  const field = name && name !== "id" ? parseOwnField(name, where) : undefined;
  if (!type || (field?.builtIn && field.builtIn !== "#id"))
    throw invalidField(where, `must name a user's id or field, as :user.id and :user.role do, not ${quote(text)}`);
  return { type, field: field?.builtIn ? undefined : field };
}

/** Lists the users' ids and fields that a rule names. */
export function userValuesIn(rule: Rule): UserValue[] {
  if ("parts" in rule) return rule.parts.flatMap(userValuesIn);
  if ("part" in rule) return userValuesIn(rule.part);
  return [rule.subject ?? [], ...rule.values.map((operand) => ("user" in operand ? operand.user : []))].flat();
}

/** Returns the rule as a plain filter with no user in it, which has the rule's size and reads the same fields. */
export function withPlaceholders(rule: Rule): Filter {
  if ("parts" in rule) return { kind: { $case: rule.kind, value: { filters: rule.parts.map(withPlaceholders) } } };
  if (rule.kind === "not") return { kind: { $case: "negate", value: withPlaceholders(rule.part) } };
  if (rule.kind === "child")
    return { kind: { $case: "child", value: { collection: rule.name, filter: withPlaceholders(rule.part) } } };
  const values = rule.values.map((operand) => ("user" in operand ? null : operand.literal));
  const field = rule.subject ? "#id" : rule.condition.field;
  return { kind: { $case: "condition", value: { ...rule.condition, field, values } } };
}

export interface Binding {
  userOfType(type: string): ActingUser | undefined;
  catalog: Catalog;
  /** These are the limits that `withoutFilterLimits` returns. */
  limits: Limits;
}

export function bindRule(rule: Rule, collection: Path, binding: Binding, isNegated = false): Predicate {
  switch (rule.kind) {
    case "all":
    case "any": {
      const parts = rule.parts.map((part) => bindRule(part, collection, binding, isNegated));
      return rule.kind === "all" ? allOf(parts) : anyOf(parts);
    }
    case "not":
      return negation(bindRule(rule.part, collection, binding, !isNegated));
    case "child": {
      const children = collection.child(ANY_ID, rule.name);
      const part = bindRule(rule.part, children, binding, isNegated);
      return part === NOTHING ? NOTHING : { kind: "child", collection: children, part };
    }
    default:
      return bindCondition(rule, collection, binding) ?? (isNegated ? EVERYTHING : NOTHING);
  }
}

const NO_DEFINITIONS = new Catalog([]);

/** Returns undefined if the condition is unknown. */
function bindCondition(
  { condition, subject, values: operands }: Rule & { kind: "condition" },
  collection: Path,
  { userOfType, catalog, limits }: Binding,
): Predicate | undefined {
  const lists = operands.map((operand) => ("user" in operand ? valuesOf(operand.user, userOfType) : [operand.literal]));
  if (lists.includes(undefined)) return undefined;
  const values = (lists as unknown[][]).flat();
  const read = (field: string, definitions: Catalog) => {
    const filter: Filter = { kind: { $case: "condition", value: { ...condition, field, values } } };
    return readFilter(filter, collection, definitions, limits, "rule");
  };
  try {
    const predicate = subject ? read("value", NO_DEFINITIONS) : read(condition.field, catalog);
    if (lacksComparableValue(predicate)) return undefined;
    if (!subject) return withoutParentLookUp(predicate);
    const own = valuesOf(subject, userOfType);
    // Only "exists" can ask whether a user lacks a field.
    const isKnown = own || (condition.operator === "OPERATOR_EXISTS" && userOfType(subject.type));
    if (!isKnown) return undefined;
    return holdsFor(predicate, own ? { value: own } : {}) ? EVERYTHING : NOTHING;
  } catch (error) {
    // The rule itself has been checked, so it is the user's value that does not fit, such as a time that is none.
    if (error instanceof PlinthError && error.reason === "FIELD_INVALID") return undefined;
    throw error;
  }
}

/** Returns undefined if the user is missing or of another type, or the field is missing, null or an empty text. */
function valuesOf({ type, field }: UserValue, userOfType: Binding["userOfType"]): unknown[] | undefined {
  const user = userOfType(type);
  if (!user) return undefined;
  if (!field) return [user.id];
  const isSet = (value: unknown) => value !== null && value !== "";
  const reached = reachedValues(user.fields, field.names).filter(isSet);
  return reached.length ? reached.flat().filter(isSet) : undefined;
}

/** Tells whether a range or a test of texts got no value of a type that it can compare. */
function lacksComparableValue(predicate: Predicate): boolean {
  if ("part" in predicate) return lacksComparableValue(predicate.part);
  if (predicate.kind === "range") return !predicate.ranges.length;
  return "values" in predicate && predicate.kind !== "equal" && !predicate.values.length;
}

function holdsFor(predicate: Predicate, fields: Fields): boolean {
  if (predicate.kind === "not") return !holdsFor(predicate.part, fields);
  return "field" in predicate && passesTest(predicate, { path: "/", fields });
}

/** An object's path holds the ids of all above it, so `../#id = :user.id` needs no look-up. */
function withoutParentLookUp(predicate: Predicate): Predicate {
  let [part, above] = [predicate, undefined as Path | undefined];
  for (; part.kind === "parent"; part = part.part) above = part.collection;
  if (!above || part.kind !== "equal" || part.field.builtIn !== "#id") return predicate;
  const { parts } = above;
  const ids = part.values.filter((id): id is string => typeof id === "string" && id !== ANY_ID);
  return anyOf(ids.map((id) => ({ kind: "within", collection: new Path([...parts, id]) })));
}
