// A placeholder stands in the file for a value that is secret, or differs from site to site. {"$env": "NAME"} is the
// text of an environment variable, and {"$keep": true} is whatever the site has now.
import { isRecord } from "../../lib/json/is-record.js";
import { FileProblem, identityOf, itemsOf, mapMembers, memberOf, type Place } from "./json.js";

export const KEEP = { $keep: true };

export const isPlaceholder = (value: unknown): boolean =>
  memberOf(value, "$env") !== undefined || memberOf(value, "$keep") !== undefined;

/** A message's field has two spellings. */
function counterpart(object: unknown, key: string): unknown {
  if (!isRecord(object) || Object.hasOwn(object, key)) return memberOf(object, key);
  const bare = (name: string) => name.replace(/_(.)/g, (_, next) => next.toUpperCase());
  return Object.entries(object).find(([name]) => bare(name) === bare(key))?.[1];
}

/** Returns a function that finds an item's counterpart in another list: by its name, or else by its position. */
function counterpartsIn(list: unknown) {
  const named = new Map(itemsOf(list).map((item) => [identityOf(item), item]));
  return (item: unknown, at: number) => (identityOf(item) ? named.get(identityOf(item)) : itemsOf(list)[at]);
}

export class Placeholders {
  /** These places keep a value that the site does not have. */
  readonly unset: Place[] = [];
  private readonly texts = new Set<string>();

  constructor(private readonly env: NodeJS.ProcessEnv) {}

  /** Replaces the placeholders in `given`. `current` is the site's value at the same place. */
  resolve(given: unknown, current: unknown, place: Place): unknown {
    if (Array.isArray(given)) {
      const find = counterpartsIn(current);
      const items = given.map((item, at) => this.resolve(item, find(item, at), [...place, at]));
      return items.filter((item) => item !== undefined);
    }
    if (!isRecord(given)) return given;
    if (!isPlaceholder(given))
      return mapMembers(given, (value, key) => this.resolve(value, counterpart(current, key), [...place, key]));
    const { $env: name, $keep } = given;
    if (Object.keys(given).length > 1 || (typeof name !== "string" && $keep !== true))
      throw new FileProblem(place, 'a placeholder must be exactly {"$env": "NAME"} or {"$keep": true}');
    if (typeof name !== "string") {
      if (current === undefined) this.unset.push(place);
      return current;
    }
    // A pipeline gives an empty text for a secret that it lacks.
    const text = memberOf({ ...this.env }, name) as string | undefined;
    if (!text) throw new FileProblem(place, `the environment variable ${name} is not set, or is empty`);
    this.texts.add(text);
    return text;
  }

  /** Tells whether a value holds text from the environment. */
  supplied(value: unknown): boolean {
    if (typeof value === "object" && value) return Object.values(value).some((inner) => this.supplied(inner));
    return typeof value === "string" && this.texts.has(value);
  }
}

/** Puts the placeholders of the previous file in the same places of a pulled value. */
export function withPlaceholders(pulled: unknown, previous: unknown): unknown {
  if (isPlaceholder(previous)) return previous;
  if (Array.isArray(pulled)) {
    const find = counterpartsIn(previous);
    return pulled.map((item, at) => withPlaceholders(item, find(item, at)));
  }
  if (!isRecord(previous) || (pulled !== undefined && !isRecord(pulled))) return pulled;
  const present = mapMembers(pulled ?? {}, (value, key) => withPlaceholders(value, counterpart(previous, key)));
  const absent = mapMembers(previous, (value, key) =>
    counterpart(pulled, key) === undefined ? withPlaceholders(undefined, value) : undefined,
  );
  return pulled || Object.keys(absent).length ? { ...present, ...absent } : undefined;
}
