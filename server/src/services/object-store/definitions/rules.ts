// Checks an object's fields against a schema, and reports every rule that they break.
import { type FieldViolation, invalidFields, quote } from "../../../api/errors.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { comparable } from "../comparison.js";
import { locatedValues, member, reachedValues, spellName } from "../field-names.js";
import type { Fields } from "../objects.js";
import { KINDS } from "./kinds.js";
import type { DeclaredField, Schema } from "./schema.js";
import { type KnownNames, notDeclared } from "./strict.js";

/** The check stops after this many violations, which bounds its time and memory. */
export const MAX_VIOLATIONS = 100;

/** Throws if the fields break a rule. `prefix` goes before each field's name, as "fields." does. */
export function checkFields(fields: Fields, schema: Schema | undefined, prefix: string): void {
  if (!schema) return;
  const check = new RuleCheck().object(fields, schema, prefix);
  const [first] = check.violations;
  // The metadata `field` names a declared field as its definition does, without the indexes of lists.
  if (first) throw invalidFields(check.violations, check.firstBroken ? prefix + check.firstBroken.name : first.field);
}

/** Returns the violations that `checkFields` throws or, with `reasons`, only those of some rules. */
export const violationsOf = (fields: Fields, schema: Schema, prefix: string, reasons?: string[]): FieldViolation[] =>
  new RuleCheck(reasons).object(fields, schema, prefix).violations;

/** Returns what is wrong with a field's whole value, or with one element of it, as the end of a sentence. */
export function problemWith(
  value: unknown,
  declared: DeclaredField,
  part: "value" | "element",
  known?: KnownNames,
): string | undefined {
  const check = new RuleCheck();
  check[part](value, declared, "");
  if (known) check.namesWithin(value, known, "");
  const [first] = check.violations;
  return first && (first.field ? `at ${first.field.replace(/^\./, "")} ${first.description}` : first.description);
}

class RuleCheck {
  readonly violations: FieldViolation[] = [];
  firstBroken: DeclaredField | undefined;

  constructor(private readonly reasons?: string[]) {}

  object(fields: Fields, schema: Schema, prefix: string): this {
    this.members(fields, schema.members, prefix);
    if (schema.knownNames) this.names(fields, schema.knownNames, prefix);
    return this;
  }

  members(object: Fields, members: DeclaredField[], prefix: string): void {
    for (const declared of members) {
      const path = prefix + declared.rules.name;
      const value = declared.ownNames.reduce<unknown>(member, object);
      if (value === undefined && declared.ownNames.length > 1) this.throughLists(object, declared, prefix);
      else if (value !== undefined && value !== null) this.value(value, declared, path);
      else if (declared.rules.required) this.report(declared, path, "REQUIRED", "is required");
    }
  }

  value(value: unknown, declared: DeclaredField, path: string): void {
    const { list, type } = declared.rules;
    if (value === null) return;
    if (Array.isArray(value) && (list || !KINDS[type])) {
      for (let at = 0; at < value.length && !this.isFull; at++) this.element(value[at], declared, `${path}[${at}]`);
    } else if (list) this.report(declared, path, "TYPE", `must be a list, not ${quote(value)}`);
    else this.element(value, declared, path);
  }

  element(value: unknown, declared: DeclaredField, path: string): void {
    const { rules, allowed, comparison, members } = declared;
    const { minLength, maxLength, minValue, maxValue } = rules;
    const report = (reason: string, description: string) => this.report(declared, path, reason, description);
    const kind = KINDS[rules.type];
    if (kind && !kind.accepts(value)) {
      report("TYPE", `must be ${kind.description}, not ${quote(value)}${kind.hint?.(value) ?? ""}`);
      if (!kind.isText || typeof value !== "string") return;
    }
    if (typeof value === "string" && (minLength !== undefined || maxLength !== undefined)) {
      const length = countCodePoints(value);
      if (length < (minLength ?? 0)) report("MIN_LENGTH", `must have at least ${minLength} characters, not ${length}`);
      if (length > (maxLength ?? length))
        report("MAX_LENGTH", `must have at most ${maxLength} characters, not ${length}`);
    }
    if (typeof value === "number") {
      if (value < (minValue ?? value)) report("MIN_VALUE", `must be at least ${minValue}, not ${value}`);
      if (value > (maxValue ?? value)) report("MAX_VALUE", `must be at most ${maxValue}, not ${value}`);
    }
    if (allowed.size && !allowed.has(canonicalJson(comparable(value, comparison))))
      report("ALLOWED_VALUES", `must be one of ${quote(rules.allowedValues)}, not ${quote(value)}`);
    if (members.length) this.members(value as Fields, members, `${path}.`);
  }

  /** Reports the keys that a strict schema does not know. */
  names(object: Fields, known: KnownNames, prefix: string): void {
    for (const [name, value] of Object.entries(object)) {
      if (this.isFull) return;
      const path = prefix + spellName(name);
      const inner = known.inside.get(name);
      if (!inner) this.report(undefined, path, "UNDECLARED", notDeclared(name, known));
      else this.namesWithin(value, inner, path);
    }
  }

  namesWithin(whole: unknown, known: KnownNames, wholePath: string): void {
    if (known.isOpen || !known.inside.size) return;
    for (const { path, value } of locatedValues(whole, [], wholePath)) {
      if (isRecord(value)) this.names(value, known, `${path}.`);
      else if (value !== null && !known.isDeclared)
        this.report(undefined, path, "TYPE", `must be an object, not ${quote(value)}`);
    }
  }

  /** A name with dots may lead through undeclared lists. A `list` field then stands for all the values that it reaches. */
  private throughLists(object: Fields, declared: DeclaredField, prefix: string): void {
    const { rules, ownNames } = declared;
    const path = prefix + rules.name;
    const values = reachedValues(object, ownNames);
    if (rules.required && values.every((value) => value === null))
      this.report(declared, path, "REQUIRED", "is required");
    else if (values.length && !rules.list && KINDS[rules.type])
      this.report(declared, path, "TYPE", "lies inside a list, and is not declared as one");
    else {
      for (const found of reachedWithPaths(object, ownNames, prefix)) {
        if (rules.list && !Array.isArray(found.value)) this.element(found.value, declared, found.path);
        else this.value(found.value, declared, found.path);
      }
    }
  }

  private get isFull(): boolean {
    return this.violations.length >= MAX_VIOLATIONS;
  }

  private report(declared: DeclaredField | undefined, field: string, reason: string, description: string): void {
    if (this.reasons && !this.reasons.includes(reason)) return;
    if (!this.violations.length) this.firstBroken = declared;
    if (!this.isFull) this.violations.push({ field, description, reason });
  }
}

/** Returns the values that `reachedValues` does, each with its place. */
function reachedWithPaths(value: unknown, names: string[], prefix: string): { path: string; value: unknown }[] {
  const [name = "", ...rest] = names;
  const [inner, path] = [member(value, name), prefix + spellName(name)];
  if (inner === undefined) return [];
  if (!rest.length) return [{ path, value: inner }];
  if (!Array.isArray(inner)) return reachedWithPaths(inner, rest, `${path}.`);
  return inner.flatMap((element, at) => reachedWithPaths(element, rest, `${path}[${at}].`));
}
