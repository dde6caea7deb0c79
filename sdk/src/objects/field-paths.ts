// Follows a field's path, such as "lines.product", through an object's fields.
import { isPlain, isTarget } from "./json.js";

const NAME = /`((?:[^`]|``)*)`|[^.]+/g;

export const namesOf = (path: string): string[] =>
  [...path.matchAll(NAME)].map(([bare, quoted]) => quoted?.replaceAll("``", "`") ?? bare);

/** Converts the texts that the names lead to, also within lists. It does not enter the target of a reference. */
export function mapTexts(value: unknown, names: string[], convert: (text: string) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, names, convert));
  const [name, ...rest] = names;
  if (name === undefined) return typeof value === "string" ? convert(value) : value;
  if (!isPlain(value) || !Object.hasOwn(value, name) || isTarget(value)) return value;
  return { ...value, [name]: mapTexts(value[name], rest, convert) };
}
