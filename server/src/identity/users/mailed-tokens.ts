// Recovery and e-mail tokens: what is sent to an address to prove that it is the user's.
import type {
  ConfirmEmailResponse,
  CreateEmailTokenRequest,
  CreateEmailTokenResponse,
  CreateRecoveryTokenResponse,
  ResetPasswordRequest,
} from "#gen/identity.js";
import type { Sql, Tx } from "../../db/database.js";
import { milliseconds } from "../../duration.js";
import { invalidField, PlinthError, quote } from "../../errors.js";
import { idOf, Path, toStoredObject, unblamed } from "../../store/index.js";
import { audit } from "../audit.js";
import { unlock } from "../lockout.js";
import { findByName, namesOfUser } from "../login-names.js";
import type { Realm } from "../realm.js";
import { newToken, tokenDigest } from "../secrets.js";
import {
  type Account,
  emailOf,
  loadUser,
  lockAccount,
  replacePassword,
  type User,
  updateAccount,
  withAccount,
} from "./accounts.js";
import { type Subject, subjectOf, withSubject } from "./subject.js";

export type Purpose = "recovery" | "email";

export async function createRecoveryToken(realm: Realm, name: string): Promise<Partial<CreateRecoveryTokenResponse>> {
  const found = await findByName(realm, name, false);
  const user = found && (await loadUser(realm, realm.sql, found.key));
  if (!user) return {};
  return withAccount(realm, user, async (tx, account) => {
    if (account.disabled) return {};
    const minted = mint(realm, "recovery");
    await issue(realm, tx, user, account, minted, emailOf(realm.kind, user.object.fields));
    return { recoveryToken: minted.token, expireTime: minted.expireTime, user: toStoredObject(user.object) };
  });
}

export async function resetPassword(
  realm: Realm,
  { recoveryToken, newPassword }: ResetPasswordRequest,
): Promise<string> {
  const { user, email } = await holderOf(realm, realm.sql, "recovery", recoveryToken);
  // It was sent to an address that is no longer the user's.
  if (email !== emailOf(realm.kind, user.object.fields)) throw tokenInvalid("recovery");
  // Before the token is spent, so that a weak password leaves it for another try.
  const names = (await namesOfUser(realm, realm.sql, user.key)).map(({ name }) => name);
  const hash = await realm.identity.hasher.hashNew(newPassword, realm.kind, names, realm.context);
  await realm.database.transaction(async (tx) => {
    await replacePassword(tx, await spend(realm, tx, user, "recovery", recoveryToken), hash);
    await unlock(realm, tx, user.key);
    await audit(realm, tx, "PASSWORD_RESET", idOf(user.object.path));
  });
  return idOf(user.object.path);
}

export async function createEmailToken(
  realm: Realm,
  request: CreateEmailTokenRequest,
): Promise<CreateEmailTokenResponse> {
  const { subject, email } = await addressToVerify(realm, request);
  const minted = mint(realm, "email");
  await withSubject(realm, subject, (tx, account) => issue(realm, tx, subject.user, account, minted, email));
  return { emailToken: minted.token, email, expireTime: minted.expireTime };
}

export async function addressToVerify(
  realm: Realm,
  request: CreateEmailTokenRequest,
): Promise<{ subject: Subject; email: string }> {
  const newEmail = request.newEmail.trim();
  if (request.newEmail && !(newEmail.length <= 254 && /^[^\s\p{Cc}@]+@[^\s\p{Cc}@]+$/u.test(newEmail))) {
    throw invalidField("new_email", `must be an e-mail address, not ${quote(newEmail)}`);
  }
  const subject = await subjectOf(realm, request, { idScope: "identity:recover", recent: !!newEmail });
  const email = newEmail || emailOf(realm.kind, subject.user.object.fields);
  if (!email) throw invalidField("new_email", `is required, as the user has no ${realm.kind.settings.emailField}`);
  return { subject, email };
}

export function confirmEmail(realm: Realm, token: string): Promise<ConfirmEmailResponse> {
  return realm.write(async (session) => {
    const { tx } = session;
    const { user, email, replaces } = await holderOf(realm, tx, "email", token);
    const { path, fields } = user.object;
    // The address has been changed in another way since, and this token must not change it back.
    if (replaces !== emailOf(realm.kind, fields)) throw tokenInvalid("email");
    await updateAccount(tx, await spend(realm, tx, user, "email", token), { verified_email: email });
    if (email !== replaces)
      await session.save(Path.trusted(path), { ...fields, [realm.kind.settings.emailField]: email }, unblamed);
    await audit(realm, tx, "EMAIL_VERIFIED", idOf(path));
    return { userId: idOf(path), email };
  });
}

export function lifetimeOf({ kind: { settings } }: Realm, purpose: Purpose): number {
  return milliseconds(purpose === "recovery" ? settings.recoveryTokenFor : settings.emailTokenFor);
}

/** It opens nothing until it is issued. */
export function mint(realm: Realm, purpose: Purpose) {
  return { ...newToken(), purpose, expireTime: new Date(Date.now() + lifetimeOf(realm, purpose)) };
}

/** `email` is where the token goes. */
export async function issue(
  realm: Realm,
  tx: Tx,
  { object }: User,
  account: Account,
  { purpose, digest, expireTime }: ReturnType<typeof mint>,
  email: string,
): Promise<void> {
  if (account.disabled) throw invalidField("user_id", "names a disabled user");
  const stored = { digest, email, replaces: emailOf(realm.kind, object.fields), expire_time: expireTime };
  await tx
    .insertInto("account_tokens")
    .values({ site_id: realm.siteId, account_id: account.id, purpose, ...stored })
    .onConflict((conflict) => conflict.columns(["site_id", "account_id", "purpose"]).doUpdateSet(stored))
    .execute();
  await audit(realm, tx, purpose === "recovery" ? "RECOVERY_STARTED" : "EMAIL_TOKEN_CREATED", idOf(object.path));
}

async function holderOf(
  realm: Realm,
  database: Sql,
  purpose: Purpose,
  token: string,
): Promise<{ user: User; email: string; replaces: string }> {
  const found = await database
    .selectFrom("account_tokens as token")
    .innerJoin("accounts", (join) =>
      join.onRef("accounts.site_id", "=", "token.site_id").onRef("accounts.id", "=", "token.account_id"),
    )
    .select(["object_key", "email", "replaces"])
    .where((row) =>
      row.and({ "token.site_id": realm.siteId, digest: tokenDigest(token), purpose, user_type: realm.kind.name }),
    )
    .where("expire_time", ">", new Date())
    .executeTakeFirst();
  const user = found && (await loadUser(realm, database, found.object_key));
  if (!found || !user) throw tokenInvalid(purpose);
  return { ...found, user };
}

/** Of calls that race with one token, only one deletes its row. */
async function spend(realm: Realm, tx: Tx, user: User, purpose: Purpose, token: string): Promise<Account> {
  const account = await lockAccount(realm, tx, user);
  const key = { site_id: realm.siteId, account_id: account?.id ?? 0, digest: tokenDigest(token) };
  const spent = await tx
    .deleteFrom("account_tokens")
    .where((row) => row.and(key))
    .returning("purpose")
    .executeTakeFirst();
  if (!account || account.disabled || !spent) throw tokenInvalid(purpose);
  return account;
}

const tokenInvalid = (purpose: Purpose) =>
  new PlinthError("TOKEN_INVALID", `the ${purpose} token is unknown, has expired or has been used`);
