// The checks of a user type against what is stored: its earlier settings, the site's other types, and its users' names.
import { sql } from "kysely";
import type { PutUserTypeRequest, UserType } from "#gen/identity.js";
import { invalidField, quote } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { checkReplacement, droppedFields, etagOf } from "../../api/replacing.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { parseStoredFilter, type WriteSession } from "../object-store/index.js";
import { filteredFields, isOwnField } from "./protected-fields.js";
import { rowsOfType } from "./realm.js";
import { DEFAULT_PROTECTED_FIELDS, type Kind } from "./user-type.js";

export function checkDropped(old: Kind | undefined, kind: Kind, given: UserType, request: PutUserTypeRequest): void {
  const [before, sent, after] = [old?.settings, given, kind.settings].map((type) => type && withNamedLoginFields(type));
  const dropped = droppedFields(before, sent, after, ["userFilter", "condition", "maxFailures", "maxClientFailures"]);
  // Peppers are secret, so the error names only their field.
  if (old?.legacyPeppers.some((pepper) => pepper && !kind.legacyPeppers.includes(pepper)))
    dropped.push("password.legacy_peppers");
  const contentOf = (one?: Kind) => canonicalJson([one?.settings, one?.legacyPeppers]);
  const isUnchanged = contentOf(old) === contentOf(kind);
  const etag = old && etagOf(old.settings);
  checkReplacement({ kind: "user type", name: kind.name, etag, isUnchanged, dropped }, request);
}

/** `droppedFields` matches the items of a list by their `name`. */
const withNamedLoginFields = (type: UserType): object => ({
  ...type,
  loginFields: type.loginFields.map(({ field, condition }) => ({ name: field, condition })),
});

/** A field that is protected by default becomes self-service only in a type that spells out its `protected_fields`. */
export function checkSelfService(old: Kind | undefined, kind: Kind, given: UserType, limits: Limits): void {
  const filtered = filteredFields(kind, limits);
  const isProtectedByDefault = (name: string) =>
    DEFAULT_PROTECTED_FIELDS.includes(name) || filtered.some((read) => isOwnField(kind, read, name));
  for (const [at, name] of given.selfServiceFields.entries()) {
    const isProtected = given.protectedFields.length
      ? kind.protectedFields.some((read) => isOwnField(kind, read, name))
      : isProtectedByDefault(name) && !old?.settings.selfServiceFields.includes(name);
    if (isProtected) {
      const problem = `is ${quote(name)}, which is protected. To let visitors set it, list protected_fields without it`;
      throw invalidField(`user_type.self_service_fields[${at}]`, problem);
    }
  }
}

/**
 * The type, if any, whose users `kind` would take for its own, so that they could get its password by recovery.
 * Types that are stored in such a way already are left as they are.
 */
export function newRival(kinds: Map<string, Kind>, kind: Kind, limits: Limits): Kind | undefined {
  const filterOf = ({ settings, collection }: Kind) =>
    canonicalJson(parseStoredFilter(settings.userFilter, collection, limits));
  const shareUsers = (a: Kind, b: Kind) =>
    a.collection.text === b.collection.text &&
    (!a.settings.userFilter || !b.settings.userFilter || filterOf(a) === filterOf(b));
  const old = kinds.get(kind.name);
  return [...kinds.values()].find(
    (other) => other !== old && shareUsers(kind, other) && !(old && shareUsers(old, other)),
  );
}

/** The names that have an account and more than one holder, and so may log nobody in. */
export async function sharedNames({ tx, siteId }: WriteSession, kind: Kind): Promise<Set<string>> {
  const ownRows = rowsOfType(siteId, kind);
  const { rows } = await sql<{ name: string }>`
    select name from login_names n where ${ownRows}
      and digest = any(array(select digest from login_names where ${ownRows} group by digest having count(distinct user_key) > 1))
      and exists (select from accounts where ${ownRows} and object_key = n.user_key)
  `.execute(tx);
  return new Set(rows.map((row) => row.name));
}
