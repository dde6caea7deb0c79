import { CollectionDefinition } from "#gen/object_store.js";
import { invalidField } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { depthOf } from "../field-names.js";
import { parsePath } from "../paths.js";
import { Definition } from "./definition.js";
import { elementProblem, valueProblem } from "./rules.js";
import type { DeclaredField } from "./schema.js";

const MAX_DECIMALS = 30;

/** Refuses a definition that no object could meet, or that has a rule which could never apply. */
export function checkDefinition(spec: CollectionDefinition, limits: Limits): Definition {
  parsePath(spec.collection, "collection", limits, { kind: "collection", pattern: true });
  checkLimit(limits, "object_bytes", CollectionDefinition.encode(spec).finish().length, "the size of the definition");
  checkLimit(limits, "named_fields", spec.fields.length, "the number of fields");
  checkLimit(limits, "definition_indexes", spec.indexes.length, "the number of indexes");
  for (const [at, { fields }] of spec.indexes.entries()) {
    checkLimit(limits, "sort_fields", fields.length, `the number of indexes[${at}].fields`);
  }
  const definition = new Definition(spec);
  checkLimit(limits, "definition_indexes", definition.indexes.length, "the number of indexes and indexed fields");
  for (const declared of definition.fields.values()) checkField(declared, declared.where);
  for (const [at, { defaultValue }] of spec.fields.entries()) {
    const depth = 1 + depthOf(defaultValue);
    checkLimit(limits, "json_depth", depth, `the depth of an object with fields[${at}].default_value`);
  }
  return definition;
}

function checkField(declared: DeclaredField, where: string): void {
  const { rules, field } = declared;
  const refuseIf = (isBroken: unknown, name: string, problem: string | undefined) => {
    if (isBroken) throw invalidField(`${where}.${name}`, problem ?? "");
  };
  const mayBeText = rules.type === "FIELD_TYPE_UNSPECIFIED" || rules.type === "FIELD_TYPE_TEXT";
  const mayBeNumber = ["FIELD_TYPE_UNSPECIFIED", "FIELD_TYPE_INTEGER", "FIELD_TYPE_REAL"].includes(rules.type);
  const textRules = {
    min_length: rules.minLength !== undefined,
    max_length: rules.maxLength !== undefined,
    words_indexed: rules.wordsIndexed,
    collation: rules.collation.includes("IGNORE"),
    locale: rules.locale !== "",
  };
  for (const [name, isSet] of Object.entries(textRules)) refuseIf(isSet && !mayBeText, name, "applies only to text");
  refuseIf(
    rules.locale && rules.collation === "COLLATION_IGNORE_CASE_AND_ACCENTS",
    "locale",
    "cannot go with COLLATION_IGNORE_CASE_AND_ACCENTS, as a language's order depends on accents",
  );
  for (const [name, bound] of Object.entries({ min_value: rules.minValue, max_value: rules.maxValue }))
    refuseIf(bound !== undefined && !mayBeNumber, name, "applies only to numbers");
  refuseIf(rules.displayDecimals !== undefined && !mayBeNumber, "display_decimals", "applies only to numbers");
  refuseIf((rules.displayDecimals ?? 0) > MAX_DECIMALS, "display_decimals", `must be at most ${MAX_DECIMALS}`);
  refuseIf((rules.minLength ?? 0) > (rules.maxLength ?? Infinity), "min_length", "is more than max_length");
  refuseIf((rules.minValue ?? -Infinity) > (rules.maxValue ?? Infinity), "min_value", "is more than max_value");
  for (const [at, value] of rules.allowedValues.entries()) {
    const problem = elementProblem(value, declared);
    refuseIf(problem, `allowed_values[${at}]`, problem);
  }
  if (rules.defaultValue === undefined) return;
  refuseIf(field.names.length > 1, "default_value", "applies only to a top-level field");
  const problem =
    rules.defaultValue === null && rules.required
      ? "is null, and the field is required"
      : valueProblem(rules.defaultValue, declared);
  refuseIf(problem, "default_value", problem);
}
