// Only identity:admin may write the fields that decide what a user may do: a type's `protected_fields`, and what its
// filters read. The guards compare values inside the store's write path, so they hold for every call that writes.
import { quote } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import {
  collectionHasObjects,
  defaultFields,
  type FieldRead,
  type Fields,
  fieldsRead,
  locateError,
  Path,
  parseStoredFilter,
  reachedValues,
  type SavedObject,
  soleValue,
  type WriteSession,
} from "../object-store/index.js";
import type { Kind } from "./user-type.js";

type Catalog = WriteSession["catalog"];

const protectedByKind = new WeakMap<Kind, FieldRead[]>();

/** What the type's filters read, except for the names and the address, which have guards of their own. */
export function filteredFields(kind: Kind, limits: Limits): FieldRead[] {
  const { collection, settings, nameFields } = kind;
  const own = namesAndAddress(kind);
  return [settings.userFilter, ...nameFields.map(({ condition }) => condition)]
    .flatMap((filter) => fieldsRead(parseStoredFilter(filter, collection, limits), collection))
    .filter(
      (read) => !own.some(({ source, field }) => source.text === read.source.text && field.id === read.field?.id),
    );
}

/** Whether it is the user's own top-level field of that name. */
export const isOwnField = ({ collection }: Kind, { source, field }: FieldRead, name: string): boolean =>
  source.text === collection.text && field?.names.length === 1 && field.names[0] === name;

function protectedFields(kind: Kind, limits: Limits): FieldRead[] {
  const isSelfService = (read: FieldRead) =>
    kind.settings.selfServiceFields.some((name) => isOwnField(kind, read, name));
  const fields = protectedByKind.get(kind) ?? [
    ...kind.protectedFields,
    ...filteredFields(kind, limits).filter((read) => !isSelfService(read)),
  ];
  protectedByKind.set(kind, fields);
  return fields;
}

function namesAndAddress({ nameFields, collection, settings }: Kind) {
  const names = [settings.emailField];
  return [...nameFields, { source: collection, field: { id: JSON.stringify(names), names } }];
}

/** The caller, if these guards apply to it. */
const restrained = ({ caller }: WriteSession) => (caller?.scopes.has("identity:admin") ? undefined : caller);

const valuesOf = (fields: Fields, { field }: FieldRead) => (field ? reachedValues(fields, field.names) : []);
const describe = ({ source, field }: FieldRead) =>
  field ? `the protected field ${quote(field.names.join("."))}` : `the protected collection ${quote(source.last)}`;

/** A new object may have its definition's defaults, as only identity:admin can define those. */
export function guardProtectedWrite(session: WriteSession, kind: Kind, object: SavedObject): void {
  const caller = restrained(session);
  if (!caller) return;
  const { path, stored, row, locate } = object;
  const definition = session.catalog.covering(path.up);
  const expiry = definition?.expiryField;
  // To move an object's expiry is to remove its fields, or to keep them for longer.
  const movesExpiry = !!stored && !!expiry && soleValue(stored, expiry) !== soleValue(row, expiry);
  const changed = protectedFields(kind, session.limits).find((read) => {
    if (!read.source.covers(path.up)) return false;
    if (!read.field) return !stored || movesExpiry;
    const before = valuesOf(stored?.fields ?? defaultFields(definition), read);
    const isChild = path.up.text !== kind.collection.text;
    return (
      canonicalJson(before) !== canonicalJson(valuesOf(row.fields, read)) || (isChild && movesExpiry && before.length)
    );
  });
  try {
    if (changed) requireScope(caller, "identity:admin", `changing ${describe(changed)} at ${quote(path.text)}`);
  } catch (error) {
    throw locateError(error, locate);
  }
}

/** Keeps the objects of a child collection that has protected fields. `guardDeletion` keeps the users themselves. */
export async function guardProtectedDeletion(session: WriteSession, kind: Kind, path: Path): Promise<void> {
  const caller = restrained(session);
  if (!caller) return;
  for (const read of protectedFields(kind, session.limits)) {
    const { parts } = read.source;
    const isAbove = new Path(parts.slice(0, path.parts.length)).covers(path);
    const within = new Path([...path.parts, ...parts.slice(path.parts.length)]);
    if (read.source.covers(path.up) || (isAbove && (await collectionHasObjects(session, within))))
      requireScope(caller, "identity:admin", `deleting ${quote(path.text)}, which holds ${describe(read)},`);
  }
}

/** A definition's default writes to every later user, and its expiry field deletes users. */
export function guardProtectedDefinitions(session: WriteSession, kind: Kind, catalog: Catalog): void {
  const caller = restrained(session);
  if (!caller) return;
  for (const read of [...protectedFields(kind, session.limits), ...namesAndAddress(kind)]) {
    if (defaultsOf(session.catalog, read) !== defaultsOf(catalog, read))
      requireScope(caller, "identity:admin", `changing the default of ${describe(read)}`);
    if (expiriesOf(session.catalog, read) !== expiriesOf(catalog, read))
      requireScope(caller, "identity:admin", `changing when the objects of ${quote(read.source.text)} expire`);
  }
}

function defaultsOf({ all }: Catalog, read: FieldRead): string {
  const defaults = all
    .filter(({ collection }) => collection.overlaps(read.source))
    .map((definition) => [definition.collection.text, valuesOf(defaultFields(definition), read)] as const);
  return canonicalJson(Object.fromEntries(defaults.filter(([, values]) => values.length)));
}

/** An object also goes when one above it expires. */
function expiriesOf({ all }: Catalog, { source }: FieldRead): string {
  const expiries = all.flatMap(({ collection, expiryField, fields }) =>
    expiryField && collection.overlaps(new Path(source.parts.slice(0, collection.parts.length)))
      ? [[collection.text, [expiryField.id, fields.get(expiryField.id)?.rules.defaultValue]]]
      : [],
  );
  return canonicalJson(Object.fromEntries(expiries));
}
