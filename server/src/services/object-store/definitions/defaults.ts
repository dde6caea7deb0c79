// What a schema adds to the fields of a write: its defaults, and the stored form of its times.
import { checkLimit, type Limits } from "../../../api/limits.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { member, reachedValues } from "../field-names.js";
import type { Fields } from "../objects.js";
import { toStoredTime } from "../times.js";
import type { DeclaredField, Schema } from "./schema.js";

/** Applies `change` to each object at a path, through lists too. It returns the same value if nothing changes. */
export function mapObjectsAt(value: unknown, names: string[], change: (object: Fields) => Fields): unknown {
  if (Array.isArray(value)) {
    const changed = value.map((element) => mapObjectsAt(element, names, change));
    return changed.some((element, at) => element !== value[at]) ? changed : value;
  }
  if (!isRecord(value)) return value;
  const [name, ...rest] = names;
  if (name === undefined) return change(value);
  const inner = member(value, name);
  const changed = mapObjectsAt(inner, rest, change);
  return changed === inner ? value : { ...value, [name]: changed };
}

/**
 * Adds the missing defaults, also to each nested object that is present. It returns the same object if none applies.
 * A list multiplies its members' defaults, so `limits` stops them before they outgrow an object.
 */
export function withDefaults(fields: Fields, schema: Pick<Schema, "members"> | undefined, limits?: Limits): Fields {
  let addedBytes = 0;
  function fill(object: Fields, members: DeclaredField[]): Fields {
    let result = object;
    for (const { rules, ownNames, isInList, members: inner } of members) {
      const [name = ""] = ownNames;
      if (rules.defaultValue !== undefined && !Object.hasOwn(result, name)) {
        if (result === object) result = { ...object };
        result[name] = rules.defaultValue;
        if (limits && isInList) {
          addedBytes += name.length + JSON.stringify(rules.defaultValue).length;
          checkLimit(limits, "object_bytes", addedBytes, "the size of the object's defaults");
        }
      }
      if (inner.length) result = mapObjectsAt(result, ownNames, (nested) => fill(nested, inner)) as Fields;
    }
    return result;
  }
  return schema ? fill(fields, schema.members) : fields;
}

/** Returns the fields that an object gets if it is written with none. */
export const defaultFields = (schema: Schema | undefined): Fields => withStoredTimes(withDefaults({}, schema), schema);

/** Converts declared times to their stored form, except in fields that the write leaves as they were `before`. */
export function withStoredTimes(fields: Fields, schema: Schema | undefined, before: Fields = {}): Fields {
  let result = fields;
  for (const { field, rules } of schema?.fields.values() ?? []) {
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
