import type { GetUserTypeResponse, PutUserTypeRequest, PutUserTypeResponse } from "#gen/identity.js";
import type { Context } from "../../api/caller.js";
import { invalidField, notFound, PlinthError, quote, required } from "../../api/errors.js";
import { checkEtag, etagOf } from "../../api/replacing.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { liftTimeLimit } from "../../platform/db/database.js";
import type { WriteSession } from "../object-store/index.js";
import { audit } from "./audit.js";
import { type Identity, IdentityCall } from "./call.js";
import { checkFilters, checkUserType } from "./check-type.js";
import { rebuildNames } from "./login-names.js";
import { checkMailPolicy } from "./mail/policy.js";
import { checkRpIdChange } from "./passkeys/stored.js";
import { clientSecretsAfter } from "./providers/settings.js";
import { checkAmongTypes, checkDropped, findConflictingType, sharedNames } from "./type-changes.js";
import { BUILT_IN, BUILT_IN_NAME, ResolvedUserType } from "./user-type.js";

/** Bypasses the cache, as a stale etag would fail the PutUserType that follows. */
export async function getUserType({ userTypes }: Identity, siteId: number, name: string): Promise<GetUserTypeResponse> {
  const userType = (await userTypes.all(siteId)).get(name || BUILT_IN_NAME);
  if (!userType) throw notFound("user type", name);
  const { settings, clientSecrets } = userType;
  return { userType: settings, etag: etagOf(settings), providersWithSecret: [...clientSecrets.keys()] };
}

export async function putUserType(
  identity: Identity,
  context: Context,
  request: PutUserTypeRequest,
): Promise<PutUserTypeResponse> {
  const { userTypes, store } = identity;
  const input = required(request.userType, "user_type");
  const checked = checkUserType(input, store.limits);
  checkMailPolicy(checked.settings);
  const call = new IdentityCall(identity, context, checked, {});
  await call.write(async (session) => {
    const siteTypes = await userTypes.during(session);
    const old = siteTypes.get(checked.name);
    checkFilters(checked, session);
    if (old && old.collection.text !== checked.collection.text)
      await refuseIfInUse(session, old, "moving it to another collection");
    const peppers = checked.legacyPeppers.length ? checked.legacyPeppers : (old?.legacyPeppers ?? []);
    const userType = new ResolvedUserType(checked.settings, peppers, clientSecretsAfter(old, input.providers));
    checkDropped(old, userType, input, request);
    checkAmongTypes(userType, input, siteTypes, session);
    if (!request.replace) await checkRpIdChange(call, session.tx, old);
    await userTypes.store(session, userType);
    if (naming(old) !== naming(userType)) await reindexNames(session, userType, request.replace);
    await audit(call, session.tx, "USER_TYPE_CHANGED");
  });
  userTypes.invalidate();
  return { userType: checked.settings, etag: etagOf(checked.settings) };
}

/** Serialises the settings from which the stored login names are derived. */
const naming = (userType: ResolvedUserType | undefined) =>
  canonicalJson([
    userType?.settings.collation,
    userType?.nameFields.map(({ field, source }) => [field.id, source.text]),
  ]);

/** Rebuilds the login names. Only `replace` allows new duplicates, as the type that an etag stands for hides them. */
async function reindexNames(session: WriteSession, userType: ResolvedUserType, mayShare: boolean): Promise<void> {
  await liftTimeLimit(session.tx);
  const before = await sharedNames(session, userType);
  await rebuildNames(session, userType);
  const name = [...(await sharedNames(session, userType))].find((one) => !before.has(one));
  if (name === undefined || mayShare) return;
  const message = `two users would share the login name ${quote(name)}, and lose their logins by it. Rename one, or send replace`;
  throw new PlinthError("WOULD_LOSE_DATA", message, { name });
}

export async function deleteUserType(call: IdentityCall, deleteCredentials: boolean, etag: string): Promise<void> {
  const { userTypes } = call.identity;
  const { name } = call.userType;
  await call.write(async (session) => {
    const { tx, siteId, limits } = session;
    const stored = (await userTypes.during(session)).get(name);
    if (stored) checkEtag({ kind: "user type", name, etag: etagOf(stored.settings) }, etag);
    const builtIn = name === BUILT_IN_NAME ? new ResolvedUserType(BUILT_IN, []) : undefined;
    const conflicting = builtIn && findConflictingType(await userTypes.during(session), builtIn, limits);
    if (conflicting)
      throw invalidField(
        "name",
        `is "user", whose built-in settings would take in the users of ${quote(conflicting.name)}`,
      );
    const query = tx.deleteFrom("user_types").where("site_id", "=", siteId).where("name", "=", name).returning("name");
    if (!(await query.executeTakeFirst()) && !builtIn) throw notFound("user type", name);
    if (!deleteCredentials) await refuseIfInUse(session, call.userType, "deleting it without delete_credentials");
    await liftTimeLimit(tx);
    for (const table of [
      "accounts",
      "sessions",
      "login_names",
      "login_mails",
      "account_notices",
      "login_failures",
      "pending_signups",
    ] as const) {
      await tx.deleteFrom(table).where("site_id", "=", siteId).where("user_type", "=", name).execute();
    }
    await session.announceNewRules();
    if (builtIn) await rebuildNames(session, builtIn);
    await audit(call, tx, "USER_TYPE_DELETED");
  });
  userTypes.invalidate();
}

async function refuseIfInUse({ tx, siteId }: WriteSession, { name }: ResolvedUserType, action: string): Promise<void> {
  const accounts = tx.selectFrom("accounts").select("id").where("site_id", "=", siteId).where("user_type", "=", name);
  if (await accounts.limit(1).executeTakeFirst()) {
    const message = `the user type ${quote(name)} has users; ${action} would lose their passwords`;
    throw new PlinthError("WOULD_LOSE_DATA", message, { name });
  }
}
