import type { UserType } from "#gen/identity.js";
import { canonicalJson } from "../canonical.js";
import { liftTimeLimit } from "../db/database.js";
import { milliseconds } from "../duration.js";
import { checkIdentifier, checkRange, invalidField, notFound, PlinthError, quote } from "../errors.js";
import { checkLimit, type Limits } from "../limits.js";
import type { Context } from "../rpc/context.js";
import { parsePath, projection, readFilter, type WriteSession } from "../store/index.js";
import { audit } from "./audit.js";
import { rebuildNames } from "./login-names.js";
import { checkMailPolicy } from "./mail/policy.js";
import { MOST_PASSWORD_BYTES } from "./passwords/policy.js";
import { type Identity, Realm } from "./realm.js";
import { BUILT_IN, BUILT_IN_NAME, Kind, withDefaults } from "./user-type.js";

const MOST_LISTED = 10;
const LONGEST_MS = 100 * 365 * 86_400_000;

export async function putUserType(identity: Identity, context: Context, given: UserType): Promise<UserType> {
  const { userTypes, store } = identity;
  const checked = checkUserType(given, store.limits);
  checkMailPolicy(checked.settings.mail, identity.mailer);
  await new Realm(identity, context, checked, {}).write(async (session) => {
    const kinds = await userTypes.during(session);
    const old = kinds.get(checked.name);
    if (!old) checkLimit(store.limits, "user_types", kinds.size + 1, "the number of user types");
    checkFilters(checked, session);
    if (old && old.collection.text !== checked.collection.text)
      await refuseIfInUse(session, old, "moving it to another collection");
    const kind = new Kind(
      checked.settings,
      checked.legacyPeppers.length ? checked.legacyPeppers : (old?.legacyPeppers ?? []),
    );
    await userTypes.store(session, kind);
    const naming = (one?: Kind) =>
      canonicalJson([one?.settings.collation, one?.nameFields.map(({ field, source }) => [field.id, source.text])]);
    if (naming(old) !== naming(kind)) await rebuildNames(session, kind);
    await audit(new Realm(identity, context, kind, {}), session.tx, "USER_TYPE_CHANGED");
  });
  userTypes.forget();
  return checked.settings;
}

export async function deleteUserType(realm: Realm, deleteCredentials: boolean): Promise<void> {
  const { userTypes } = realm.identity;
  const { name } = realm.kind;
  await realm.write(async (session) => {
    const { tx, siteId } = session;
    const query = tx.deleteFrom("user_types").where("site_id", "=", siteId).where("name", "=", name).returning("name");
    if (!(await query.executeTakeFirst()) && name !== BUILT_IN_NAME) throw notFound("user type", name);
    if (!deleteCredentials) await refuseIfInUse(session, realm.kind, "deleting it without delete_credentials");
    await liftTimeLimit(tx);
    for (const table of ["accounts", "sessions", "login_names", "login_failures"] as const) {
      await tx.deleteFrom(table).where("site_id", "=", siteId).where("user_type", "=", name).execute();
    }
    await session.announceNewRules();
    if (name === BUILT_IN_NAME) await rebuildNames(session, new Kind(BUILT_IN, []));
    await audit(realm, tx, "USER_TYPE_DELETED");
  });
  userTypes.forget();
}

async function refuseIfInUse({ tx, siteId }: WriteSession, { name }: Kind, action: string): Promise<void> {
  const accounts = tx.selectFrom("accounts").select("id").where("site_id", "=", siteId).where("user_type", "=", name);
  if (await accounts.limit(1).executeTakeFirst()) {
    throw new PlinthError(
      "WOULD_LOSE_DATA",
      `the user type ${quote(name)} has users; ${action} would lose their passwords`,
      { name },
    );
  }
}

function checkUserType(given: UserType, limits: Limits): Kind {
  const type = withDefaults(given);
  const { password, lockout, session } = type;
  const refuseUnless = (condition: unknown, field: string, problem: string) => {
    if (!condition) throw invalidField(`user_type.${field}`, problem);
  };
  checkIdentifier(type.name, "user_type.name");
  parsePath(type.collection, "user_type.collection", limits, { kind: "collection" });
  const lists = {
    login_fields: type.loginFields,
    "password.legacy_schemes": password.legacySchemes,
    "password.legacy_peppers": password.legacyPeppers,
  };
  for (const [field, { length }] of Object.entries(lists))
    refuseUnless(length <= MOST_LISTED, field, `must be at most ${MOST_LISTED}, not ${length}`);
  refuseUnless(
    !password.legacySchemes.includes("PASSWORD_SCHEME_UNSPECIFIED"),
    "password.legacy_schemes",
    "must each name a scheme",
  );
  checkLimit(limits, "object_bytes", Buffer.byteLength(JSON.stringify(type)), "the size of the user type");
  checkRange(password.minLength, "user_type.password.min_length", 1, MOST_PASSWORD_BYTES);
  checkLimit(limits, "bcrypt_cost", password.bcryptCost, "user_type.password.bcrypt_cost");
  checkRange(password.bcryptCost, "user_type.password.bcrypt_cost", 4, limits.bcrypt_cost);
  checkRange(lockout.maxFailures, "user_type.lockout.max_failures", 0, 1e9);
  checkRange(lockout.maxAddressFailures, "user_type.lockout.max_address_failures", 0, 1e9);
  const durations = {
    "lockout.duration": lockout.duration,
    "session.verified_for": session.verifiedFor,
    "session.extended_for": session.extendedFor,
    "session.identified_for": session.identifiedFor,
    "session.verified_at_most": session.verifiedAtMost,
    "session.recent_for": session.recentFor,
    "session.anonymous_for": session.anonymousFor,
    recovery_token_for: type.recoveryTokenFor,
    email_token_for: type.emailTokenFor,
  };
  for (const [field, duration] of Object.entries(durations)) {
    refuseUnless(
      milliseconds(duration) > 0 && milliseconds(duration) <= LONGEST_MS,
      field,
      "must be from a millisecond to 100 years",
    );
  }
  refuseUnless(
    /^[\w.-]{1,100}$/.test(session.cookieName),
    "session.cookie_name",
    `must be up to 100 letters, digits and _.-, not ${quote(session.cookieName)}`,
  );
  refuseUnless(
    /^[a-z\d.-]{0,253}$/i.test(session.cookieDomain),
    "session.cookie_domain",
    `must be a domain name, not ${quote(session.cookieDomain)}`,
  );
  refuseUnless(
    !(session.cookieDomain && session.cookieName.startsWith("__Host-")),
    "session.cookie_domain",
    "must be empty for a __Host- cookie",
  );
  refuseUnless(type.emailField !== "__proto__", "email_field", "is reserved");
  projection(session.identifiedFields, "user_type.session.identified_fields", limits);

  const kind = new Kind(type, password.legacyPeppers);
  for (const [at, { field, source }] of kind.nameFields.entries()) {
    const isUsable = !source.parts.includes("..") && (field.builtIn ?? "#id") === "#id";
    refuseUnless(isUsable, `login_fields[${at}].field`, 'must be a field of the user or of a child, or "#id"');
  }
  return kind;
}

function checkFilters({ settings, collection }: Kind, { catalog, limits }: WriteSession): void {
  readFilter(settings.userFilter, collection, catalog, limits, "user_type.user_filter");
  for (const [at, { condition }] of settings.loginFields.entries()) {
    readFilter(condition, collection, catalog, limits, `user_type.login_fields[${at}].condition`);
  }
}
