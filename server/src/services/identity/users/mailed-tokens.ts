// Recovery and e-mail tokens: what is sent to an address to prove that it is the user's.

import { milliseconds } from "../../../api/duration.js";
import { invalidField, PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import { audit } from "../audit.js";
import type { Realm } from "../realm.js";
import { newToken, tokenDigest } from "../secrets.js";
import { type Account, loadUser, lockAccount, type User } from "./accounts.js";
import { emailOf } from "./email.js";

export type Purpose = "recovery" | "email";

interface StoredToken {
  purpose: Purpose;
  digest: Buffer;
  expireTime: Date;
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
  { id, object }: User,
  account: Account,
  minted: StoredToken,
  email: string,
): Promise<void> {
  if (account.disabled) throw invalidField("user_id", "names a disabled user");
  await storeToken(tx, account, minted, email, emailOf(realm.kind, object.fields));
  await audit(realm, tx, minted.purpose === "recovery" ? "RECOVERY_STARTED" : "EMAIL_TOKEN_CREATED", id);
}

/** Replaces the account's token of that purpose. `replaces` is the address that the user has now. */
export async function storeToken(
  tx: Tx,
  account: Account,
  { purpose, digest, expireTime }: StoredToken,
  email: string,
  replaces: string,
): Promise<void> {
  const stored = { digest, email, replaces, expire_time: expireTime };
  await tx
    .insertInto("account_tokens")
    .values({ site_id: account.site_id, account_id: account.id, purpose, ...stored })
    .onConflict((conflict) => conflict.columns(["site_id", "account_id", "purpose"]).doUpdateSet(stored))
    .execute();
}

export async function holderOf(realm: Realm, database: Sql, purpose: Purpose, token: string) {
  const found = await database
    .selectFrom("account_tokens as token")
    .innerJoin("accounts", (join) =>
      join.onRef("accounts.site_id", "=", "token.site_id").onRef("accounts.id", "=", "token.account_id"),
    )
    .select(["object_key", "email", "replaces", "expire_time as expireTime"])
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
export async function spend(realm: Realm, tx: Tx, user: User, purpose: Purpose, token: string): Promise<Account> {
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

export const tokenInvalid = (purpose: Purpose) =>
  new PlinthError("TOKEN_INVALID", `the ${purpose} token is unknown, has expired or has been used`);
