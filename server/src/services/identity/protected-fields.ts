// Only identity:admin may write the fields that decide what a user may do: a type's `protected_fields`, and what its
// filters and the access rules read. The guards compare values inside the store's write path, so they hold for every call that writes.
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
  Path,
  parseStoredFilter,
  reachedValues,
  type SavedObject,
  soleValue,
  type WriteSession,
  withLocator,
} from "../object-store/index.js";
import { fieldsNamedByRules } from "./rule-fields.js";
import type { ResolvedUserType } from "./user-type.js";

type Catalog = WriteSession["catalog"];

const protectedByType = new WeakMap<ResolvedUserType, FieldRead[]>();

/** Returns the fields that the type's filters read, except login names and the address, which have their own guards. */
export function filteredFields(userType: ResolvedUserType, limits: Limits): FieldRead[] {
  const { collection, settings, nameFields } = userType;
  const exempt = namesAndAddress(userType);
  return [settings.userFilter, ...nameFields.map(({ condition }) => condition)]
    .flatMap((filter) => fieldsRead(parseStoredFilter(filter, collection, limits), collection))
    .filter(
      (read) => !exempt.some(({ source, field }) => source.text === read.source.text && field.id === read.field?.id),
    );
}

/** Tells whether the field is the user object's top-level field of that name. */
export const isOwnField = ({ collection }: ResolvedUserType, { source, field }: FieldRead, name: string): boolean =>
  source.text === collection.text && field?.names.length === 1 && field.names[0] === name;

function protectedFields(
  userType: ResolvedUserType,
  { limits, catalog }: { limits: Limits; catalog: Catalog },
): FieldRead[] {
  const isSelfService = (read: FieldRead) =>
    userType.settings.selfServiceFields.some((name) => isOwnField(userType, read, name));
  const fields = protectedByType.get(userType) ?? [
    ...userType.protectedFields,
    ...filteredFields(userType, limits).filter((read) => !isSelfService(read)),
  ];
  protectedByType.set(userType, fields);
  return [...fields, ...fieldsNamedByRules(userType, catalog, limits)];
}

function namesAndAddress({ nameFields, collection, settings }: ResolvedUserType) {
  const names = [settings.emailField];
  return [...nameFields, { source: collection, field: { id: JSON.stringify(names), names } }];
}

/** Returns the caller if these guards apply to it. */
const restrictedCaller = ({ caller }: WriteSession) => (caller?.scopes.has("identity:admin") ? undefined : caller);

const valuesOf = (fields: Fields, { field }: FieldRead) => (field ? reachedValues(fields, field.names) : []);
const describe = ({ source, field }: FieldRead) =>
  field ? `the protected field ${quote(field.names.join("."))}` : `the protected collection ${quote(source.last)}`;

/** A new object may have its definition's defaults, as only identity:admin can define those. */
export function guardProtectedWrite(session: WriteSession, userType: ResolvedUserType, object: SavedObject): void {
  const caller = restrictedCaller(session);
  if (!caller) return;
  const { path, stored, row, locate } = object;
  const definition = session.catalog.covering(path.up);
  const expiry = definition?.expiryField;
  // Changing an object's expiry time removes its fields sooner or later, and so counts as changing them.
  const movesExpiry = !!stored && !!expiry && soleValue(stored, expiry) !== soleValue(row, expiry);
  const changed = protectedFields(userType, session).find((read) => {
    if (!read.source.covers(path.up)) return false;
    if (!read.field) return !stored || movesExpiry;
    const before = valuesOf(stored?.fields ?? defaultFields(definition), read);
    const isChild = path.up.text !== userType.collection.text;
    return (
      canonicalJson(before) !== canonicalJson(valuesOf(row.fields, read)) || (isChild && movesExpiry && before.length)
    );
  });
  if (!changed) return;
  const purpose = `changing ${describe(changed)} at ${quote(path.text)}`;
  withLocator(locate, () => requireScope(caller, "identity:admin", purpose));
}

/** Guards the objects of a child collection that has protected fields. `guardDeletion` guards the users themselves. */
export async function guardProtectedDeletion(
  session: WriteSession,
  userType: ResolvedUserType,
  path: Path,
): Promise<void> {
  const caller = restrictedCaller(session);
  if (!caller) return;
  for (const read of protectedFields(userType, session)) {
    const { parts } = read.source;
    const isAbove = new Path(parts.slice(0, path.parts.length)).covers(path);
    const within = new Path([...path.parts, ...parts.slice(path.parts.length)]);
    if (read.source.covers(path.up) || (isAbove && (await collectionHasObjects(session, within))))
      requireScope(caller, "identity:admin", `deleting ${quote(path.text)}, which holds ${describe(read)},`);
  }
}

/** A definition's default writes to every later user, and its expiry field deletes users. */
export function guardProtectedDefinitions(session: WriteSession, userType: ResolvedUserType, catalog: Catalog): void {
  const caller = restrictedCaller(session);
  if (!caller) return;
  for (const read of [
    ...protectedFields(userType, { limits: session.limits, catalog }),
    ...namesAndAddress(userType),
  ]) {
    if (defaultsOf(session.catalog, read) !== defaultsOf(catalog, read))
      requireScope(caller, "identity:admin", `changing the default of ${describe(read)}`);
    if (expiriesOf(session.catalog, read) !== expiriesOf(catalog, read))
      requireScope(caller, "identity:admin", `changing when the objects of ${quote(read.source.text)} expire`);
  }
}

function defaultsOf({ all }: Catalog, read: FieldRead): string {
  const defaults = all
    .filter(({ collection }) => collection.overlaps(read.source))
    .map((definition) => {
      const values = [...valuesOf(defaultFields(definition), read), ...nestedDefaults(definition, read)];
      return [definition.collection.text, values] as const;
    });
  return canonicalJson(Object.fromEntries(defaults.filter(([, values]) => values.length)));
}

/** Returns the defaults that reach a field only in an object that has the nested object around them. */
function nestedDefaults({ fields }: Catalog["all"][number], { field: read }: FieldRead): unknown[] {
  return [...fields.values()].flatMap(({ parent, field, rules: { defaultValue } }) => {
    const overlaps = read?.names.every((name, at) => (field.names[at] ?? name) === name);
    return parent && overlaps && defaultValue !== undefined ? [[field.id, defaultValue]] : [];
  });
}

/** Includes the collections above the field's, as an object is deleted when one above it expires. */
function expiriesOf({ all }: Catalog, { source }: FieldRead): string {
  const expiries = all.flatMap(({ collection, expiryField, fields }) =>
    expiryField && collection.overlaps(new Path(source.parts.slice(0, collection.parts.length)))
      ? [[collection.text, [expiryField.id, fields.get(expiryField.id)?.rules.defaultValue]]]
      : [],
  );
  return canonicalJson(Object.fromEntries(expiries));
}
