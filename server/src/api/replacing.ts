// The one rule for a call that replaces a stored thing as a whole, such as a definition or a site's config.
// A caller who sends only what they want to change would erase the rest. So a call that would drop something fails,
// unless it shows that the caller has read the present state (by its etag) or means to drop it (by `replace`).

import { digest } from "../lib/digest.js";
import { canonicalJson } from "../lib/json/canonical.js";
import { isRecord } from "../lib/json/is-record.js";
import { PlinthError, quote } from "./errors.js";

export interface Replacement {
  /** What is being replaced, such as "user type". */
  kind: string;
  name: string;
  /** The stored thing's etag, or undefined if there is none yet. */
  etag: string | undefined;
  /** A call that changes nothing passes with any etag, so that it can be repeated. */
  isUnchanged: boolean;
  /** The names of the parts that the call would drop. */
  dropped: string[];
}

const MAX_NAMED_PARTS = 20;

/** An empty `sent` passes. */
export function checkEtag({ kind, name, etag }: Pick<Replacement, "kind" | "name" | "etag">, sent: string): void {
  if (!sent || sent === etag) return;
  const message = `the ${kind} ${quote(name)} has changed since it was read; read it again`;
  throw new PlinthError("ETAG_MISMATCH", message, { name });
}

export function checkReplacement(replacement: Replacement, request: { etag: string; replace: boolean }): void {
  const { kind, name, isUnchanged, dropped } = replacement;
  if (isUnchanged) return;
  checkEtag(replacement, request.etag);
  if (request.etag || request.replace || !dropped.length) return;
  const named = dropped.slice(0, MAX_NAMED_PARTS).join(", ");
  const others = dropped.length > MAX_NAMED_PARTS ? ` and ${dropped.length - MAX_NAMED_PARTS} more` : "";
  throw new PlinthError(
    "WOULD_LOSE_DATA",
    `the ${kind} ${quote(name)} would lose ${named}${others}. Keep that in the request, or drop it by sending the current etag or replace`,
    { name, dropped: named },
  );
}

/** Computes an etag for a value that has no version of its own. */
export const etagOf = (value: unknown): string => digest(canonicalJson(value)).toString("hex");

/** Returns the keys of the JSON object `stored` that `sent` lacks, at any depth, as paths such as "mailer.from". */
export function droppedKeys(stored: unknown, sent: unknown, prefix = ""): string[] {
  if (!isRecord(stored)) return [];
  return Object.entries(stored).flatMap(([key, value]) =>
    isRecord(sent) && Object.hasOwn(sent, key) ? droppedKeys(value, sent[key], `${prefix}${key}.`) : [prefix + key],
  );
}

/**
 * Returns the parts of the decoded message `stored` that `sent` leaves out, by their proto names, such as
 * `fields["email"].unique`. A part that is given another value is changed, not dropped. `result` is `sent` with its
 * defaults filled in: a part that comes back as it was is not dropped either.
 *
 * The fields named in `wholeValues`, at any depth, each count as one value. So an explicit 0 or false differs from a
 * field that is left out, and a filter or a list of steps is changed, not dropped, when a part of it differs.
 */
export function droppedFields(
  stored: unknown,
  sent: unknown,
  result: unknown = sent,
  wholeValues: readonly string[] = [],
): string[] {
  const [before, requested, after] = [stored, sent, result].map((message) => withValuesAsText(message, wholeValues));
  return droppedAt("", before, requested, after);
}

/** Turns the named fields, and every Duration, into text, so that each compares as one value. */
function withValuesAsText(value: unknown, names: readonly string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => withValuesAsText(item, names));
  if (!isMessage(value)) return value;
  if ("nanos" in value) return canonicalJson(value);
  const asText = (inner: unknown) => (Array.isArray(inner) && !inner.length ? undefined : canonicalJson(inner));
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [
      key,
      names.includes(key) ? asText(inner) : withValuesAsText(inner, names),
    ]),
  );
}

function droppedAt(path: string, stored: unknown, sent: unknown, result: unknown): string[] {
  if (isUnset(stored) || canonicalJson(stored) === canonicalJson(result)) return [];
  if (Array.isArray(stored)) return isUnset(sent) ? [path] : droppedItems(stored, sent, result, path);
  if (!isMessage(stored)) return isUnset(sent) ? [path] : [];
  if (sent === undefined && result === undefined) return [path];
  // A oneof that is given another member has changed.
  if ("$case" in stored && sent !== undefined && stored.$case !== partOf(sent, "$case")) return [];
  return Object.entries(stored).flatMap(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const inner = "$case" in stored ? path : path ? `${path}.${name}` : name;
    return key === "$case" ? [] : droppedAt(inner, value, partOf(sent, key), partOf(result, key));
  });
}

/** Items with a `name` are matched by it, and any others by their whole value. */
function droppedItems(stored: unknown[], sent: unknown, result: unknown, path: string): string[] {
  const keyOf = (item: unknown) => canonicalJson(partOf(item, "name") || item);
  const byKey = (items: unknown) => new Map((Array.isArray(items) ? items : []).map((item) => [keyOf(item), item]));
  const [sentItems, resultItems] = [byKey(sent), byKey(result)];
  return stored.flatMap((item) => {
    const key = keyOf(item);
    const itemPath = `${path}[${quote(partOf(item, "name") || item)}]`;
    return resultItems.has(key) ? droppedAt(itemPath, item, sentItems.get(key), resultItems.get(key)) : [itemPath];
  });
}

const isMessage = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !(value instanceof Date || value instanceof Uint8Array);

const partOf = (message: unknown, key: string): unknown => (isMessage(message) ? message[key] : undefined);

/** Whether a field has the value that it gets when a request leaves it out. */
const isUnset = (value: unknown): boolean =>
  !value ||
  ((Array.isArray(value) || value instanceof Uint8Array) && !value.length) ||
  (typeof value === "string" && /^[A-Z_]+_UNSPECIFIED$/.test(value));
