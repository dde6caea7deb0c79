// `renamed_from` moves a field's stored values when a definition first has it. It stays in the stored definition, which
// is how a definition that is sent again is known to have been carried out. The values move in the definition's own
// transaction, so a reader sees either the old definition and names or the new ones.
import { invalidField, quote } from "../../../api/errors.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { fieldAt, member, parseOwnField, reachedValues, startsWithNames } from "../field-names.js";
import type { Fields } from "../objects.js";
import { mapObjectsAt } from "./defaults.js";
import type { DeclaredField, Schema } from "./schema.js";

export interface Rename {
  declared: DeclaredField;
  /** These are the earlier keys within the field's parent. */
  ownFrom: string[];
  /** This is the whole earlier path, which has a renamed parent's earlier name too. */
  from: string[];
  /** The new schema still declares the earlier name, as in a swap or a chain. */
  isReused: boolean;
}

const earlierNames = ({ rules, where }: DeclaredField) =>
  rules.renamedFrom ? parseOwnField(rules.renamedFrom, `${where}.renamed_from`).names : undefined;

export function checkRenames(members: DeclaredField[]): void {
  const taken: string[][] = [];
  for (const declared of members) {
    checkRenames(declared.members);
    const from = earlierNames(declared);
    if (!from) continue;
    const refuse = (problem: string) => invalidField(`${declared.where}.renamed_from`, problem);
    if (!from.length || from.includes("__proto__")) throw refuse(`is reserved: ${quote(declared.rules.renamedFrom)}`);
    if (overlap(from, declared.ownNames)) throw refuse("must not be the field's own name, nor lie in it or around it");
    if (taken.some((other) => overlap(other, from))) throw refuse("names values that another field takes already");
    taken.push(from);
  }
}

const overlap = (a: string[], b: string[]) => startsWithNames(a, b) || startsWithNames(b, a);

/** Returns the renames of `schema` that `old` did not have, each parent's before those of its members. */
export function pendingRenames(old: Schema | undefined, schema: Schema): Rename[] {
  const within = (members: DeclaredField[], oldParent: string[]): Rename[] =>
    members.flatMap((declared) => {
      const unmoved = [...oldParent, ...declared.ownNames];
      const ownFrom = earlierNames(declared);
      const before = old?.fields.get(fieldAt(unmoved).id);
      if (!ownFrom || (before && canonicalJson(earlierNames(before)) === canonicalJson(ownFrom)))
        return within(declared.members, unmoved);
      const from = [...oldParent, ...ownFrom];
      const isReused = members.some(({ ownNames }) => startsWithNames(ownNames, ownFrom));
      return [{ declared, ownFrom, from, isReused }, ...within(declared.members, from)];
    });
  return within(schema.members, []);
}

/** Returns the path that the values at `names` have after the renames. */
export function renamedPath(names: string[], renames: Rename[]): string[] {
  const rename = renames.findLast(({ from }) => startsWithNames(names, from));
  return rename ? [...rename.declared.field.names, ...names.slice(rename.from.length)] : names;
}

/** This is what moving a rename's values takes. It holds no schema, so it can be stored. */
export interface Move extends Pick<Rename, "ownFrom" | "isReused"> {
  parent: string[];
  ownNames: string[];
  /** Errors call the field and its earlier name by these. */
  name: string;
  renamedFrom: string;
}

export function moveOf({ declared: { parent, ownNames, name, rules }, ownFrom, isReused }: Rename): Move {
  return { parent: parent?.field.names ?? [], ownFrom, ownNames, isReused, name, renamedFrom: rules.renamedFrom };
}

/** Moves an object's values, or throws if one would be lost. It returns the same object if none moves. */
export const withRenames = (fields: Fields, renames: Rename[]): Fields => renames.map(moveOf).reduce(withMove, fields);

export const withMove = (fields: Fields, one: Move): Fields =>
  mapObjectsAt(fields, one.parent, (object) => move(object, one)) as Fields;

function move(object: Fields, { ownFrom, ownNames, isReused, name, renamedFrom }: Move): Fields {
  if (!reachedValues(object, ownFrom).length) return object;
  const refuse = (problem: string) =>
    invalidField(`fields.${name}`, `cannot take the value of ${quote(renamedFrom)}, ${problem}`);
  if (isReused) throw refuse("which is still declared; rename it in one call, and use its name again in the next");
  const value = ownFrom.reduce<unknown>(member, object);
  if (value === undefined) throw refuse("which lies inside a list; declare the list, and rename among its fields");
  const present = ownNames.reduce<unknown>(member, object) ?? null;
  if (present !== null && value !== null && canonicalJson(present) !== canonicalJson(value))
    throw refuse(`as it holds ${quote(present)} already`);

  function put(container: unknown, [name = "", ...rest]: string[]): Fields {
    if (!isRecord(container)) throw refuse(`as ${quote(container)} is in the way`);
    return { ...container, [name]: rest.length ? put(member(container, name) ?? {}, rest) : (value ?? present) };
  }
  return put(without(object, ownFrom), ownNames);
}

/** Removes a value, and with it the objects that it leaves empty, whose names a strict schema may no longer know. */
function without(object: Fields, [name = "", ...rest]: string[]): Fields {
  const { [name]: inner, ...others } = object;
  const remaining = rest.length ? without(inner as Fields, rest) : {};
  return Object.keys(remaining).length ? { ...others, [name]: remaining } : others;
}
