import type { FieldDefinition } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { depthOf, fieldAt } from "../field-names.js";
import type { Fields } from "../objects.js";
import { withDefaults } from "./defaults.js";
import { isText } from "./kinds.js";
import { checkRenames } from "./renames.js";
import { problemWith } from "./rules.js";
import type { DeclaredField, Schema } from "./schema.js";

const MAX_DECIMALS = 30;
const MAX_LABEL_CHARACTERS = 200;
const MAX_HELP_CHARACTERS = 2000;

/** Checks the size of a list of declarations, before a `Schema` is made of it. */
export function checkDeclarations(declarations: FieldDefinition[], limits: Limits): void {
  const count = (some: FieldDefinition[]): number => some.reduce((sum, { fields }) => sum + 1 + count(fields), 0);
  checkLimit(limits, "named_fields", count(declarations), "the number of fields");
}

/** Refuses a schema that no object could meet, or that has a rule which could never apply. */
export function checkSchema(schema: Schema, limits: Limits): void {
  for (const declared of schema.fields.values()) {
    checkNesting(declared, schema, limits);
    checkField(declared, declared.where);
  }
  for (const declared of schema.fields.values()) checkDefault(declared, schema, limits);
  checkRenames(schema.members);
}

/** Counts the objects and lists around a field's value. */
const depthAround = ({ parent, ownNames }: DeclaredField): number =>
  ownNames.length + (parent ? depthAround(parent) + Number(parent.rules.list) : 0);

function checkNesting(declared: DeclaredField, schema: Schema, limits: Limits): void {
  const { rules, where, field, parent, ownNames } = declared;
  if (parent) checkLimit(limits, "json_depth", depthAround(declared), `the depth of an object with ${where}`);
  for (let length = field.names.length - ownNames.length + 1; length < field.names.length; length++) {
    const outer = schema.fields.get(fieldAt(field.names.slice(0, length)).id);
    if (outer?.rules.type === "FIELD_TYPE_OBJECT")
      throw invalidField(`${where}.name`, `lies inside ${quote(outer.name)}; declare it among that field's fields`);
  }
  if (rules.type !== "FIELD_TYPE_OBJECT") {
    if (rules.fields.length) throw invalidField(`${where}.fields`, "applies only to FIELD_TYPE_OBJECT");
    return;
  }
  const ofValues = {
    unique: rules.unique,
    unique_per_parent: rules.uniquePerParent,
    indexed: rules.indexed,
    allowed_values: rules.allowedValues.length,
  };
  for (const [name, isSet] of Object.entries(ofValues))
    if (isSet) throw invalidField(`${where}.${name}`, "does not apply to an object; set it on one of its fields");
}

function checkField(declared: DeclaredField, where: string): void {
  const { rules } = declared;
  const refuseIf = (isBroken: unknown, name: string, problem: string | undefined) => {
    if (isBroken) throw invalidField(`${where}.${name}`, problem ?? "");
  };
  const mayBeText = rules.type === "FIELD_TYPE_UNSPECIFIED" || isText(rules.type);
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
    const problem = problemWith(value, declared, "element");
    refuseIf(problem, `allowed_values[${at}]`, problem);
  }
  refuseIf(
    countCodePoints(rules.label) > MAX_LABEL_CHARACTERS,
    "label",
    `must have at most ${MAX_LABEL_CHARACTERS} characters`,
  );
  refuseIf(
    countCodePoints(rules.helpText) > MAX_HELP_CHARACTERS,
    "help_text",
    `must have at most ${MAX_HELP_CHARACTERS} characters`,
  );
}

function checkDefault(declared: DeclaredField, schema: Schema, limits: Limits): void {
  const { rules, where, ownNames } = declared;
  if (rules.defaultValue === undefined) return;
  const refuse = (problem: string) => invalidField(`${where}.default_value`, problem);
  if (ownNames.length > 1)
    throw refuse("does not apply to a name with dots; declare the field among the fields of a FIELD_TYPE_OBJECT");
  if (rules.defaultValue === null && rules.required) throw refuse("is null, and the field is required");
  // The default of an object gets the defaults of its members.
  const filled: Fields = withDefaults({}, { members: [declared] }, limits);
  const value = filled[ownNames[0] as string];
  const problem = problemWith(value, declared, "value", knownNamesAt(schema, declared.field.names));
  if (problem) throw refuse(problem);
  const depth = depthAround(declared) + depthOf(value);
  checkLimit(limits, "json_depth", depth, `the depth of an object with ${where}.default_value`);
}

const knownNamesAt = ({ knownNames }: Schema, names: string[]) =>
  names.reduce((known, name) => (known?.isOpen ? undefined : known?.inside.get(name)), knownNames);
