import Big from "big.js";
import type { StoredObject } from "#gen/object_store.js";
import { checkLimit } from "../../../../api/limits.js";
import { isRecord } from "../../../../lib/json/is-record.js";
import type { Call } from "../../run/call.js";
import { jsonAt } from "../../run/clipboard.js";
import { outside, type Variables } from "../../text/text.js";
import { isNumeric, type Schema } from "./schema.js";

/** Reads a field. "address.city" is a nested value, unless a field has that exact name. Null counts as missing. */
export function fieldOf({ fields = {} }: StoredObject, name: string): unknown {
  return (Object.hasOwn(fields, name) ? fields[name] : jsonAt(fields, name.replaceAll(".", "/"))) ?? undefined;
}

export function asString(value: unknown): string {
  if (Array.isArray(value)) return value.map(asString).join(", ");
  if (value === true) return "1";
  return value === false || value === null || isRecord(value) ? "" : String(value);
}

/** Prints a field's value with its declared decimals. In XAO, zero has none. */
export function fieldText(value: unknown, schema: Schema, name: string): string {
  const decimals = (schema.isStrict ? schema.fields.get(name) : schema.field(name))?.displayDecimals;
  if (decimals === undefined || (value === 0 && schema.isStrict)) return asString(value);
  const print = (one: unknown) => (typeof one === "number" ? new Big(one).toFixed(decimals) : asString(one));
  return Array.isArray(value) ? value.map(print).join(", ") : print(value);
}

/** Returns the text that a field shows if the object lacks it. */
export const blankOf = (schema: Schema, name: string): string => (isNumeric(schema.field(name)) ? "0" : "");

/** Parses the `fields` argument, and reads those fields from objects. */
export class FieldList {
  readonly isAll: boolean;
  readonly named: string[];

  constructor(
    private readonly call: Call,
    private readonly schema: Schema,
  ) {
    const input = call.trusted("fields")?.trim() ?? "";
    this.isAll = input === "*";
    this.named = input.split(/[^\p{L}\p{N}_.]+/u).filter(Boolean);
    checkLimit(call.render.limits, "named_fields", this.named.length, "the number of fields");
  }

  /**
   * With "*", a field that one of the objects has is a variable for all of them. Whoever stores an object must not replace
   * what the template's author passes, a declared field, or one of `reserved`. In XAO, a declared field replaces an argument.
   */
  namesFor(objects: StoredObject[], reserved: string[] = []): string[] {
    if (!this.isAll) return this.named;
    const { call, schema } = this;
    const passedVariables = call.variables();
    const declared = [...schema.fields.keys(), ...schema.children];
    const names = declared.filter((name) => schema.isStrict || !passedVariables.has(name.toUpperCase()));
    const taken = new Set([...passedVariables.keys(), ...reserved, ...declared.map((name) => name.toUpperCase())]);
    const max = names.length + call.render.limits.named_fields;
    for (const { fields = {} } of objects) {
      for (const name of Object.keys(fields)) {
        if (names.length === max) return names;
        if (!/^\w+$/.test(name) || taken.has(name.toUpperCase())) continue;
        taken.add(name.toUpperCase());
        names.push(name);
      }
    }
    return names;
  }

  valuesOf(object: StoredObject, names: string[]): string[] {
    return names.map((name) => {
      const value = fieldOf(object, name);
      if (value !== undefined) return fieldText(value, this.schema, name);
      return this.isAll && !this.schema.fields.has(name) ? "" : blankOf(this.schema, name);
    });
  }
}

/** Adds the fields in capitals, and the ids, which no field hides. */
export function addFields(
  variables: Variables,
  { id, path }: StoredObject,
  names: string[],
  values: string[],
): Variables {
  for (const [at, name] of names.entries()) variables.set(name.toUpperCase(), outside(values[at] as string));
  const parentId = path.split("/").at(-3);
  if (parentId && !variables.has("PARENT_ID")) variables.set("PARENT_ID", outside(parentId));
  return variables.set("ID", outside(id));
}
