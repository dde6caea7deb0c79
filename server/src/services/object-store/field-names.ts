import { invalidField, quote } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { isRecord } from "../../lib/json/is-record.js";
import { type Fields, idOf, type ObjectRow } from "./objects.js";
import { checkName } from "./paths.js";

const BUILT_IN = ["#id", "#create_time", "#update_time"] as const;
const MAX_NAME_CHARACTERS = 2000;
/** No JSON is deeper, whatever its limit is set to. */
const MAX_NAMES = 100;
const SEGMENT = /`((?:[^`]|``)*)`|([^`./]+)/y;

/** A field of one object: a way into its JSON, or one of those that every object has. */
export interface Field {
  /** The same for every spelling of the field. */
  id: string;
  /** Empty for a built-in field. */
  names: string[];
  builtIn?: (typeof BUILT_IN)[number];
}

/** `hops` lead to other objects first: a child collection's name, or ".." for the parent. */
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
    if (separator === undefined) return { hops, field: { id: JSON.stringify(names), names } };
  }
}

export function parseOwnField(text: string, where: string): Field {
  const { hops, field } = parseField(text, where);
  if (hops.length) throw invalidField(where, `must be a field of the object itself, not ${quote(text)}`);
  return field;
}

/** "name", "+name" or "-name". */
export function parseSortField(text: string, where: string): { field: Field; descending: boolean } {
  return { field: parseOwnField(text.replace(/^[-+]/, ""), where), descending: text.startsWith("-") };
}

/** Not `value[name]`, which would find "constructor" in every object. */
export const member = (value: unknown, name: string): unknown =>
  isRecord(value) && Object.hasOwn(value, name) ? value[name] : undefined;

/** The field's one value, as it is sorted. A way through a list leads to none. */
export function soleValue(row: ObjectRow, { names, builtIn }: Field): unknown {
  if (!builtIn) return names.reduce<unknown>(member, row.fields);
  return builtIn === "#id"
    ? idOf(row.path)
    : row[builtIn === "#create_time" ? "create_time" : "update_time"].toISOString();
}

/** What the names lead to, through the elements of any list on the way. */
export function reachedValues(fields: Fields, names: string[]): unknown[] {
  let values: unknown[] = [fields];
  for (const name of names) values = values.flat().map((value) => member(value, name));
  return values.filter((value) => value !== undefined);
}

/** The levels of objects and lists in a JSON value. */
export function depthOf(value: unknown): number {
  return typeof value === "object" && value
    ? 1 + Object.values(value).reduce((max: number, inner) => Math.max(max, depthOf(inner)), 0)
    : 0;
}

/** Keeps only the named fields, and tells what a name means by the object: a key of that very name comes first. */
export function projection(texts: string[], where: string, limits: Limits): (fields: Fields) => Fields {
  checkLimit(limits, "named_fields", texts.length, `the number of ${where}`);
  if (!texts.length) return (fields) => fields;
  const literal = new Set(texts);
  const namePaths = texts.map((text, index) =>
    /[.`]/.test(text) ? parseOwnField(text, `${where}[${index}]`).names : [],
  );
  const nested = namePaths.filter((names) => names.length);
  return (fields) => ({
    ...(pick(fields, nested) as Fields | undefined),
    ...Object.fromEntries(Object.entries(fields).filter(([name]) => literal.has(name))),
  });
}

/** A copy of `value` with only what the ways lead to; undefined if that is nothing. */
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
