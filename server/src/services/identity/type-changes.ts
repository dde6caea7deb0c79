// Checks a user type against what is stored: its earlier settings, the site's other types, and its users' names.
import { sql } from "kysely";
import type { PutUserTypeRequest, UserType } from "#gen/identity.js";
import { invalidField, quote } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { checkReplacement, droppedFields, etagOf } from "../../api/replacing.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { parseStoredFilter, type SiteRules, type WriteSession } from "../object-store/index.js";
import { rowsOfType } from "./call.js";
import { checkFiltersFollowNothing } from "./filter-references.js";
import { filteredFields, isOwnField } from "./protected-fields.js";
import { checkRuleFields } from "./rule-fields.js";
import { DEFAULT_PROTECTED_FIELDS, type ResolvedUserType } from "./user-type.js";

export function checkDropped(
  old: ResolvedUserType | undefined,
  userType: ResolvedUserType,
  input: UserType,
  request: PutUserTypeRequest,
): void {
  const [before, sent, after] = [old?.settings, input, userType.settings].map(
    (type) => type && withNamedLoginFields(type),
  );
  const dropped = droppedFields(before, sent, after, [
    "userFilter",
    "condition",
    "maxFailures",
    "maxClientFailures",
    "trustEmail",
  ]);
  // Peppers are secret, so the error names only their field.
  if (old?.legacyPeppers.some((pepper) => pepper && !userType.legacyPeppers.includes(pepper)))
    dropped.push("password.legacy_peppers");
  const contentOf = (one?: ResolvedUserType) =>
    canonicalJson([one?.settings, one?.legacyPeppers, [...(one?.clientSecrets ?? [])]]);
  const isUnchanged = contentOf(old) === contentOf(userType);
  const etag = old && etagOf(old.settings);
  checkReplacement({ kind: "user type", name: userType.name, etag, isUnchanged, dropped }, request);
}

/** `droppedFields` matches the items of a list by their `name`. */
const withNamedLoginFields = (type: UserType): object => ({
  ...type,
  loginFields: type.loginFields.map(({ field, condition }) => ({ name: field, condition })),
});

/** Checks a type against the site's types and definitions. It needs no database, so `plinth config apply` does so too. */
export function checkAmongTypes(
  userType: ResolvedUserType,
  input: UserType,
  siteTypes: Map<string, ResolvedUserType>,
  site: SiteRules,
): void {
  const old = siteTypes.get(userType.name);
  if (!old) checkLimit(site.limits, "user_types", siteTypes.size + 1, "the number of user types");
  checkSelfService(old, userType, input, site.limits);
  checkRuleFields(site, userType);
  checkFiltersFollowNothing(site, userType, "user_type");
  const conflicting = findConflictingType(siteTypes, userType, site.limits);
  if (conflicting) {
    const problem = `must tell this type's users from those of ${quote(conflicting.name)}, which is also in ${quote(userType.collection.text)}; give each type a filter of its own`;
    throw invalidField("user_type.user_filter", problem);
  }
}

/** A field that is protected by default becomes self-service only in a type that spells out its `protected_fields`. */
function checkSelfService(
  old: ResolvedUserType | undefined,
  userType: ResolvedUserType,
  input: UserType,
  limits: Limits,
): void {
  const filtered = filteredFields(userType, limits);
  const isProtectedByDefault = (name: string) =>
    DEFAULT_PROTECTED_FIELDS.includes(name) || filtered.some((read) => isOwnField(userType, read, name));
  for (const [at, name] of input.selfServiceFields.entries()) {
    const isProtected = input.protectedFields.length
      ? userType.protectedFields.some((read) => isOwnField(userType, read, name))
      : isProtectedByDefault(name) && !old?.settings.selfServiceFields.includes(name);
    if (isProtected) {
      const problem = `is ${quote(name)}, which is protected. To let visitors set it, list protected_fields without it`;
      throw invalidField(`user_type.self_service_fields[${at}]`, problem);
    }
  }
}

/**
 * Finds another type whose users this one would also claim, and who could then get its password by recovery. A conflict
 * that is already stored is accepted.
 */
export function findConflictingType(
  siteTypes: Map<string, ResolvedUserType>,
  userType: ResolvedUserType,
  limits: Limits,
): ResolvedUserType | undefined {
  const filterOf = ({ settings, collection }: ResolvedUserType) =>
    canonicalJson(parseStoredFilter(settings.userFilter, collection, limits));
  const shareUsers = (a: ResolvedUserType, b: ResolvedUserType) =>
    a.collection.text === b.collection.text &&
    (!a.settings.userFilter || !b.settings.userFilter || filterOf(a) === filterOf(b));
  const old = siteTypes.get(userType.name);
  return [...siteTypes.values()].find(
    (other) => other !== old && shareUsers(userType, other) && !(old && shareUsers(old, other)),
  );
}

/** Returns the names that an account shares with another user, and which therefore may log nobody in. */
export async function sharedNames({ tx, siteId }: WriteSession, userType: ResolvedUserType): Promise<Set<string>> {
  const ownRows = rowsOfType(siteId, userType);
  const { rows } = await sql<{ name: string }>`
    select name from login_names n where ${ownRows}
      and digest = any(array(select digest from login_names where ${ownRows} group by digest having count(distinct user_key) > 1))
      and exists (select from accounts where ${ownRows} and object_key = n.user_key)
  `.execute(tx);
  return new Set(rows.map((row) => row.name));
}
