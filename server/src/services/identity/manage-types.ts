import type { GetUserTypeResponse, PutUserTypeRequest, PutUserTypeResponse } from "#gen/identity.js";
import type { Context } from "../../api/caller.js";
import { invalidField, notFound, PlinthError, quote, required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { etagOf } from "../../api/replacing.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { liftTimeLimit } from "../../platform/db/database.js";
import type { WriteSession } from "../object-store/index.js";
import { audit } from "./audit.js";
import { checkFilters, checkUserType } from "./check-type.js";
import { rebuildNames } from "./login-names.js";
import { checkMailPolicy } from "./mail/policy.js";
import { type Identity, Realm } from "./realm.js";
import { checkDropped, checkSelfService, newRival, sharedNames } from "./type-changes.js";
import { BUILT_IN, BUILT_IN_NAME, Kind } from "./user-type.js";

/** It reads past the cache, as a stale etag would fail the PutUserType that follows. */
export async function getUserType({ userTypes }: Identity, siteId: number, name: string): Promise<GetUserTypeResponse> {
  const kind = (await userTypes.all(siteId)).get(name || BUILT_IN_NAME);
  if (!kind) throw notFound("user type", name);
  return { userType: kind.settings, etag: etagOf(kind.settings) };
}

export async function putUserType(
  identity: Identity,
  context: Context,
  request: PutUserTypeRequest,
): Promise<PutUserTypeResponse> {
  const { userTypes, store } = identity;
  const given = required(request.userType, "user_type");
  const checked = checkUserType(given, store.limits);
  checkMailPolicy(checked.settings.mail);
  const realm = new Realm(identity, context, checked, {});
  await realm.write(async (session) => {
    const kinds = await userTypes.during(session);
    const old = kinds.get(checked.name);
    if (!old) checkLimit(store.limits, "user_types", kinds.size + 1, "the number of user types");
    checkFilters(checked, session);
    if (old && old.collection.text !== checked.collection.text)
      await refuseIfInUse(session, old, "moving it to another collection");
    const peppers = checked.legacyPeppers.length ? checked.legacyPeppers : (old?.legacyPeppers ?? []);
    const kind = new Kind(checked.settings, peppers);
    checkDropped(old, kind, given, request);
    checkSelfService(old, kind, given, store.limits);
    const rival = newRival(kinds, kind, store.limits);
    if (rival) {
      const problem = `must tell this type's users from those of ${quote(rival.name)}, which is also in ${quote(kind.collection.text)}; give each type a filter of its own`;
      throw invalidField("user_type.user_filter", problem);
    }
    await userTypes.store(session, kind);
    if (naming(old) !== naming(kind)) await reindexNames(session, kind, request.replace);
    await audit(realm, session.tx, "USER_TYPE_CHANGED");
  });
  userTypes.forget();
  return { userType: checked.settings, etag: etagOf(checked.settings) };
}

/** The settings from which the stored login names are derived. */
const naming = (kind: Kind | undefined) =>
  canonicalJson([kind?.settings.collation, kind?.nameFields.map(({ field, source }) => [field.id, source.text])]);

/** An etag does not allow new shared names, as reading the type does not show them. */
async function reindexNames(session: WriteSession, kind: Kind, mayShare: boolean): Promise<void> {
  await liftTimeLimit(session.tx);
  const before = await sharedNames(session, kind);
  await rebuildNames(session, kind);
  const name = [...(await sharedNames(session, kind))].find((one) => !before.has(one));
  if (name === undefined || mayShare) return;
  const message = `two users would share the login name ${quote(name)}, and lose their logins by it. Rename one, or send replace`;
  throw new PlinthError("WOULD_LOSE_DATA", message, { name });
}

export async function deleteUserType(realm: Realm, deleteCredentials: boolean): Promise<void> {
  const { userTypes } = realm.identity;
  const { name } = realm.kind;
  await realm.write(async (session) => {
    const { tx, siteId, limits } = session;
    const builtIn = name === BUILT_IN_NAME ? new Kind(BUILT_IN, []) : undefined;
    const rival = builtIn && newRival(await userTypes.during(session), builtIn, limits);
    if (rival)
      throw invalidField("name", `is "user", whose built-in settings would take in the users of ${quote(rival.name)}`);
    const query = tx.deleteFrom("user_types").where("site_id", "=", siteId).where("name", "=", name).returning("name");
    if (!(await query.executeTakeFirst()) && !builtIn) throw notFound("user type", name);
    if (!deleteCredentials) await refuseIfInUse(session, realm.kind, "deleting it without delete_credentials");
    await liftTimeLimit(tx);
    for (const table of ["accounts", "sessions", "login_names", "login_failures"] as const) {
      await tx.deleteFrom(table).where("site_id", "=", siteId).where("user_type", "=", name).execute();
    }
    await session.announceNewRules();
    if (builtIn) await rebuildNames(session, builtIn);
    await audit(realm, tx, "USER_TYPE_DELETED");
  });
  userTypes.forget();
}

async function refuseIfInUse({ tx, siteId }: WriteSession, { name }: Kind, action: string): Promise<void> {
  const accounts = tx.selectFrom("accounts").select("id").where("site_id", "=", siteId).where("user_type", "=", name);
  if (await accounts.limit(1).executeTakeFirst()) {
    const message = `the user type ${quote(name)} has users; ${action} would lose their passwords`;
    throw new PlinthError("WOULD_LOSE_DATA", message, { name });
  }
}
