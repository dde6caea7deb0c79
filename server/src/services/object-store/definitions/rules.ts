import type { FieldType } from "#gen/object_store.js";
import { quote } from "../../../api/errors.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { comparable } from "../comparison.js";
import { reachedValues, soleValue } from "../field-names.js";
import type { Fields, ObjectRow } from "../objects.js";
import { toInstant, toStoredTime } from "../times.js";
import type { Definition } from "./definition.js";
import type { DeclaredField } from "./schema.js";

const TYPES: Partial<Record<FieldType, [description: string, test: (value: unknown) => boolean]>> = {
  FIELD_TYPE_TEXT: ["text", (value) => typeof value === "string"],
  FIELD_TYPE_INTEGER: ["a whole number within ±(2^53 - 1)", Number.isSafeInteger],
  FIELD_TYPE_REAL: ["a number", (value) => typeof value === "number"],
  FIELD_TYPE_BOOLEAN: ["true or false", (value) => typeof value === "boolean"],
  FIELD_TYPE_TIME: [
    'an RFC 3339 time, such as "2030-01-31T12:00:00Z"',
    (value) => typeof value === "string" && !!toInstant(value),
  ],
};

/** Adds the missing defaults. It returns the same object if none applies. */
export function withDefaults(fields: Fields, definition: Definition | undefined): Fields {
  const defaults = [...(definition?.fields.values() ?? [])].flatMap(({ field, rules }) => {
    const [name = ""] = field.names;
    return rules.defaultValue === undefined || Object.hasOwn(fields, name) ? [] : [[name, rules.defaultValue]];
  });
  return defaults.length ? { ...fields, ...Object.fromEntries(defaults) } : fields;
}

/** Returns the fields that an object gets if it is written with none. */
export const defaultFields = (definition: Definition | undefined): Fields =>
  withStoredTimes(withDefaults({}, definition), definition);

/** Converts declared times to their stored form, except in fields that the write leaves as they were `before`. */
export function withStoredTimes(fields: Fields, definition: Definition | undefined, before: Fields = {}): Fields {
  let result = fields;
  for (const { field, rules } of definition?.fields.values() ?? []) {
    const timesIn = (some: Fields) => JSON.stringify(reachedValues(some, field.names));
    if (rules.type === "FIELD_TYPE_TIME" && timesIn(fields) !== timesIn(before))
      result = storeTimes(result, field.names) as Fields;
  }
  return result;
}

function storeTimes(value: unknown, names: string[]): unknown {
  if (Array.isArray(value)) return value.map((element) => storeTimes(element, names));
  const [name, ...rest] = names;
  if (name === undefined) return typeof value === "string" ? toStoredTime(value) : value;
  return isRecord(value) && Object.hasOwn(value, name) ? { ...value, [name]: storeTimes(value[name], rest) } : value;
}

/** Returns the first rule that the object breaks. `problem` continues a sentence that starts with the field's name. */
export function brokenRule(
  row: ObjectRow,
  definition: Definition | undefined,
): { name: string; problem: string } | undefined {
  for (const declared of definition?.fields.values() ?? []) {
    const problem = fieldProblem(row, declared);
    if (problem) return { name: declared.name, problem };
  }
  return undefined;
}

function fieldProblem(row: ObjectRow, declared: DeclaredField): string | undefined {
  const { field, rules } = declared;
  const values = reachedValues(row.fields, field.names);
  if (rules.required && values.every((value) => value === null)) return "is required";
  if (declared.isInList) return values.map((value) => valueProblem(value, declared)).find(Boolean);
  if (values.length && soleValue(row, field) === undefined) {
    if (rules.list) return valueProblem(values.flat(), declared);
    if (TYPES[rules.type]) return "lies inside a list, and is not declared as one";
  }
  return values.map((value) => valueProblem(value, declared)).find(Boolean);
}

export function valueProblem(value: unknown, declared: DeclaredField): string | undefined {
  const { list, type } = declared.rules;
  if (value === null) return undefined;
  if (list && !Array.isArray(value)) return `must be a list, not ${quote(value)}`;
  const elements = Array.isArray(value) && (list || !TYPES[type]) ? value : [value];
  return elements.map((element) => elementProblem(element, declared)).find(Boolean);
}

export function elementProblem(value: unknown, { rules, allowed, comparison }: DeclaredField): string | undefined {
  const [description, isOfType] = TYPES[rules.type] ?? [];
  if (isOfType && !isOfType(value)) return `must be ${description}, not ${quote(value)}`;
  const { minLength, maxLength, minValue, maxValue } = rules;
  if (typeof value === "string" && (minLength !== undefined || maxLength !== undefined)) {
    const length = countCodePoints(value);
    if (length < (minLength ?? 0)) return `must have at least ${minLength} characters, not ${length}`;
    if (length > (maxLength ?? length)) return `must have at most ${maxLength} characters, not ${length}`;
  }
  if (typeof value === "number" && value < (minValue ?? value)) return `must be at least ${minValue}, not ${value}`;
  if (typeof value === "number" && value > (maxValue ?? value)) return `must be at most ${maxValue}, not ${value}`;
  if (allowed.size && !allowed.has(canonicalJson(comparable(value, comparison)))) {
    return `must be one of ${quote(rules.allowedValues)}, not ${quote(value)}`;
  }
  return undefined;
}
