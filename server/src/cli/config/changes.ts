// Compares two messages in their JSON form, and says which of the differences drop something.
import type { DescField, DescMessage } from "@bufbuild/protobuf";
import { canonicalJson } from "../../lib/json/canonical.js";
import { identityOf, itemsOf, memberOf } from "./json.js";
import { innerMessage } from "./messages.js";

export interface Change {
  /** A drop needs --drop. Something that returns to its default is dropped, and `to` is then that default. */
  kind: "add" | "change" | "rename" | "drop";
  /** The path within a definition, a user type or the config: `fields["title"].required`. */
  path: string;
  from?: unknown;
  to?: unknown;
  /** The values are left out, as they may be secret. */
  hidden?: true;
}

/** A filter is one rule, so a part of it that goes is a change and no drop. */
const WHOLE_MESSAGES = ["Filter"];
/** These lists of names are one value each. */
const WHOLE_LISTS = ["orderBy", "fields"];
const RENAMED_FROM = "renamedFrom";
/** These are no rules, so they can go without --drop. */
const NOTES = [RENAMED_FROM, "label", "helpText"];

export const isSame = (a: unknown, b: unknown): boolean => canonicalJson(a) === canonicalJson(b);

/** The three versions of one value. `given` is as the file has it, and `after` has its defaults filled in. */
interface Versions {
  before: unknown;
  given: unknown;
  after: unknown;
}

export function messageChanges(schema: DescMessage, { before, given, after }: Versions, path = ""): Change[] {
  return schema.fields.flatMap((field) => {
    const key = field.jsonName;
    const versions = { before: memberOf(before, key), given: memberOf(given, key), after: memberOf(after, key) };
    return isSame(versions.before, versions.after) ? [] : fieldChanges(field, versions, path ? `${path}.${key}` : key);
  });
}

function fieldChanges(field: DescField, versions: Versions, path: string): Change[] {
  const { before: from, given, after: to } = versions;
  const message = innerMessage(field);
  const inner = message && !WHOLE_MESSAGES.includes(message.name) ? message : undefined;
  const isWhole = !message && WHOLE_LISTS.includes(field.jsonName);
  if (field.fieldKind === "list" && !isWhole) return listChanges(inner, versions, path);
  const within = inner ? messageChanges(inner, versions, path) : [];
  if (within.length) return within;
  if (from === undefined) return [{ kind: "add", path, to }];
  return [{ kind: given === undefined && !NOTES.includes(field.jsonName) ? "drop" : "change", path, from, to }];
}

function listChanges(schema: DescMessage | undefined, versions: Versions, path: string): Change[] {
  const keyOf = (item: unknown) => canonicalJson((schema && identityOf(item)) ?? item);
  const byKey = (items: unknown) => new Map(itemsOf(items).map((item) => [keyOf(item), item]));
  const [before, given, after] = [byKey(versions.before), byKey(versions.given), byKey(versions.after)];
  const changes: Change[] = [];
  const kept: string[] = [];
  for (const [key, item] of after) {
    const earlier = canonicalJson(memberOf(item, RENAMED_FROM));
    const isRenamed = before.has(earlier) && !before.has(key) && !after.has(earlier);
    const oldKey = isRenamed ? earlier : key;
    const old = before.get(oldKey);
    const itemPath = `${path}[${key}]`;
    if (old === undefined) changes.push({ kind: "add", path: itemPath, to: schema && item });
    else kept.push(oldKey);
    if (isRenamed) changes.push({ kind: "rename", path: itemPath, from: identityOf(old), to: identityOf(item) });
    if (old === undefined || !schema) continue;
    const renaming = isRenamed && { name: identityOf(item), [RENAMED_FROM]: memberOf(item, RENAMED_FROM) };
    const itemVersions = { before: { ...old, ...renaming }, given: given.get(key), after: item };
    changes.push(...messageChanges(schema, itemVersions, itemPath));
  }
  const keptKeys = new Set(kept);
  for (const [key, item] of before)
    if (!keptKeys.has(key)) changes.push({ kind: "drop", path: `${path}[${key}]`, from: schema && item });
  const oldOrder = [...before.keys()].filter((key) => keptKeys.has(key));
  if (isSame(oldOrder, kept) && changes.length) return changes;
  const order = (items: unknown) => itemsOf(items).map((item) => JSON.parse(keyOf(item)));
  return [
    ...changes,
    { kind: "change", path: `${path} (order)`, from: order(versions.before), to: order(versions.after) },
  ];
}
