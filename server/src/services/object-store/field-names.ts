import { invalidField, quote } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { isRecord } from "../../lib/json/is-record.js";
import { type Fields, idOf, type ObjectRow } from "./objects.js";
import { checkName } from "./paths.js";

const BUILT_IN = ["#id", "#create_time", "#update_time"] as const;
const MAX_NAME_CHARACTERS = 2000;
/** No stored JSON is deeper than this, whatever the limit `json_depth` is set to. */
const MAX_NAMES = 100;
const SEGMENT = /`((?:[^`]|``)*)`|([^`./]+)/y;

/** A field is either a path into an object's JSON, or one of the built-in fields that every object has. */
export interface Field {
  /** The id is the same for every spelling of the field. */
  id: string;
  /** These are the keys along the path. A built-in field has none. */
  names: string[];
  builtIn?: (typeof BUILT_IN)[number];
}

export const fieldAt = (names: string[]): Field => ({ id: JSON.stringify(names), names });

/** Tells whether the path `names` is `outer` or lies within it. */
export const startsWithNames = (names: string[], outer: string[]): boolean =>
  outer.every((name, at) => names[at] === name);

/** Writes one key as a part of a field's name, in backquotes if it needs them. */
export const spellName = (name: string): string =>
  /^[^`./#[][^`./[]*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;

/** Parses a field's name. Each hop before it leads to a related object: a child collection, or ".." for the parent. */
export function parseField(text: string, where: string): { hops: string[]; field: Field } {
  const refuse = (problem: string) => invalidField(where, `${problem}: ${quote(text)}`);
  if (text.length > MAX_NAME_CHARACTERS) throw refuse(`is longer than ${MAX_NAME_CHARACTERS} characters`);
  const hops: string[] = [];
  const names: string[] = [];
  for (let at = 0; ; ) {
    if (!names.length && text.startsWith("../", at)) {
      hops.push("..");
      at += 3;
      continue;
    }
    SEGMENT.lastIndex = at;
    const [segment, quoted, bare = ""] = SEGMENT.exec(text) ?? [];
    if (!segment) throw refuse(`lacks a name, or a closing backquote, at character ${at + 1}`);
    const name = quoted?.replaceAll("``", "`") ?? bare;
    const separator = text[at + segment.length];
    at += segment.length + 1;
    if (separator === "/" && !names.length) hops.push(checkName(name, where));
    else if (bare.startsWith("#") && !names.length) {
      const builtIn = BUILT_IN.find((known) => known === bare);
      if (!builtIn || separator) throw refuse(`must be one of ${BUILT_IN.join(", ")}, or have its name in backquotes`);
      return { hops, field: { id: builtIn, names, builtIn } };
    } else if (separator === "." || separator === undefined) names.push(name);
    else throw refuse(`has ${quote(separator)} at character ${at}; put that name in backquotes`);
    if (names.length > MAX_NAMES) throw refuse(`has more than ${MAX_NAMES} names`);
    if (separator === undefined) return { hops, field: fieldAt(names) };
  }
}

/** Returns the field that the rest of a name, after a reference, stands for: "author.#id" ends in a built-in field. */
export function fieldNamed(names: string[]): Field {
  const builtIn = names.length === 1 ? BUILT_IN.find((known) => known === names[0]) : undefined;
  return builtIn ? { id: builtIn, names: [], builtIn } : { id: JSON.stringify(names), names };
}

export function parseOwnField(text: string, where: string): Field {
  const { hops, field } = parseField(text, where);
  if (hops.length) throw invalidField(where, `must be a field of the object itself, not ${quote(text)}`);
  return field;
}

/** Parses "name", "+name" or "-name". */
export function parseSortField(text: string, where: string): { field: Field; descending: boolean } {
  return { field: parseOwnField(text.replace(/^[-+]/, ""), where), descending: text.startsWith("-") };
}

/** Reads an own property. `value[name]` would find "constructor" in every object. */
export const member = (value: unknown, name: string): unknown =>
  isRecord(value) && Object.hasOwn(value, name) ? value[name] : undefined;

/** Returns the single value by which a field sorts. A path that leads through a list has none. */
export function soleValue(row: ObjectRow, { names, builtIn }: Field): unknown {
  if (!builtIn) return names.reduce<unknown>(member, row.fields);
  return builtIn === "#id"
    ? idOf(row.path)
    : row[builtIn === "#create_time" ? "create_time" : "update_time"].toISOString();
}

/** Returns all values at a path, following every element of the lists along it. */
export function reachedValues(fields: Fields, names: string[]): unknown[] {
  let values: unknown[] = [fields];
  for (const name of names) values = values.flat().map((value) => member(value, name));
  return values.filter((value) => value !== undefined);
}

/** Returns all values at a path, and the elements of those that are lists, each with its place: "steps[2].photos[0]". */
export function locatedValues(value: unknown, names: string[], path = ""): { path: string; value: unknown }[] {
  if (Array.isArray(value)) return value.flatMap((element, at) => locatedValues(element, names, `${path}[${at}]`));
  const [name, ...rest] = names;
  if (name === undefined) return value === undefined ? [] : [{ path, value }];
  return locatedValues(member(value, name), rest, `${path}${path && "."}${spellName(name)}`);
}

/** Counts the nesting levels of objects and lists in a JSON value. */
export function depthOf(value: unknown): number {
  return typeof value === "object" && value
    ? 1 + Object.values(value).reduce((max: number, inner) => Math.max(max, depthOf(inner)), 0)
    : 0;
}

/** In a list of fields to return, this stands for all of them. */
export const ALL_FIELDS = "*";

/** Makes a function that keeps only the named fields. A name selects a top-level key as well as a nested path. */
export function projection(texts: string[], where: string, limits: Limits): (fields: Fields) => Fields {
  checkLimit(limits, "named_fields", texts.length, `the number of ${where}`);
  if (!texts.length || texts.includes(ALL_FIELDS)) return (fields) => fields;
  const literal = new Set(texts);
  const namePaths = texts.map((text, index) =>
    /[.`]/.test(text) ? parseOwnField(text, `${where}[${index}]`).names : [],
  );
  const nested = namePaths.filter((names) => names.length);
  const whole = (fields: Fields) =>
    Object.keys(fields).every((name) => literal.has(name))
      ? fields
      : Object.fromEntries(Object.entries(fields).filter(([name]) => literal.has(name)));
  return nested.length ? (fields) => ({ ...(pick(fields, nested) as Fields | undefined), ...whole(fields) }) : whole;
}

/** Copies the parts of `value` that the paths lead to, or returns undefined if there are none. */
export function pick(value: unknown, namePaths: string[][]): unknown {
  if (namePaths.some((names) => !names.length)) return value;
  if (Array.isArray(value)) return value.map((element) => (isRecord(element) && pick(element, namePaths)) || {});
  const entries = [...new Set(namePaths.map(([name]) => name as string))].flatMap((name) => {
    const rest = namePaths.filter(([first]) => first === name).map((names) => names.slice(1));
    const inner = member(value, name);
    const picked = inner === undefined ? undefined : pick(inner, rest);
    return picked === undefined ? [] : [[name, picked]];
  });
  return entries.length ? Object.fromEntries(entries) : undefined;
}
