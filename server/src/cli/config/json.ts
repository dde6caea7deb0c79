// Helpers for the JSON of the config file.
import { isRecord } from "../../lib/json/is-record.js";

export type Json = Record<string, unknown>;

/** The keys and indexes that lead from the top of the file to a value. */
export type Place = (string | number)[];

/** Something in the file is wrong. The message says what, and `ConfigFile.locating` adds the line. */
export class FileProblem extends Error {
  constructor(
    readonly place: Place,
    message: string,
  ) {
    super(message);
  }
}

export const spell = (place: Place): string =>
  place.map((part, at) => (typeof part === "number" ? `[${part}]` : at ? `.${part}` : part)).join("");

export const memberOf = (value: unknown, key: string): unknown =>
  isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;

export const itemsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Maps an object's values, and leaves out those that become undefined. */
export const mapMembers = (object: Json, convert: (value: unknown, key: string) => unknown): Json =>
  Object.fromEntries(
    Object.entries(object)
      .map(([key, value]) => [key, convert(value, key)])
      .filter(([, value]) => value !== undefined),
  );

/** Returns what tells an item from the others of its list: its name, or an index's fields. */
export function identityOf(item: unknown): string | undefined {
  const found = ["name", "collection", "field", "fields"].map((key) => memberOf(item, key)).find(Boolean);
  if (Array.isArray(found)) return found.join(", ");
  return typeof found === "string" ? found : undefined;
}
