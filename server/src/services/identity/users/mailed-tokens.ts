// Recovery and e-mail tokens are mailed to an address, to prove that it is the user's. Only their digests are stored.

import { milliseconds } from "../../../api/duration.js";
import { invalidField, PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { newToken, tokenDigest } from "../tokens.js";
import { type Account, loadUser, lockAccount, type User } from "./accounts.js";
import { emailOf } from "./email.js";

export type Purpose = "recovery" | "email";

interface StoredToken {
  purpose: Purpose;
  digest: Buffer;
  expireTime: Date;
}

export function lifetimeOf({ userType: { settings } }: IdentityCall, purpose: Purpose): number {
  return milliseconds(purpose === "recovery" ? settings.recoveryTokenFor : settings.emailTokenFor);
}

/** Generates a token, which is not valid until `issueToken` has stored it. */
export function mintToken(call: IdentityCall, purpose: Purpose) {
  return { ...newToken(), purpose, expireTime: new Date(Date.now() + lifetimeOf(call, purpose)) };
}

/** Stores and audits a token that will be sent to `email`. */
export async function issueToken(
  call: IdentityCall,
  tx: Tx,
  { id, object }: User,
  account: Account,
  minted: StoredToken,
  email: string,
): Promise<void> {
  if (account.disabled) throw invalidField("user_id", "names a disabled user");
  await storeToken(tx, account, minted, email, emailOf(call.userType, object.fields));
  await audit(call, tx, minted.purpose === "recovery" ? "RECOVERY_STARTED" : "EMAIL_TOKEN_CREATED", id);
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

export async function findToken(call: IdentityCall, database: Sql, purpose: Purpose, token: string) {
  const found = await database
    .selectFrom("account_tokens as token")
    .innerJoin("accounts", (join) =>
      join.onRef("accounts.site_id", "=", "token.site_id").onRef("accounts.id", "=", "token.account_id"),
    )
    .select(["object_key", "email", "replaces", "expire_time as expireTime"])
    .where((row) =>
      row.and({ "token.site_id": call.siteId, digest: tokenDigest(token), purpose, user_type: call.userType.name }),
    )
    .where("expire_time", ">", new Date())
    .executeTakeFirst();
  const user = found && (await loadUser(call, database, found.object_key));
  if (!found || !user) throw tokenInvalid(purpose);
  return { ...found, user };
}

/** Consumes a token. If several calls race with one token, only one of them deletes its row and succeeds. */
export async function consumeToken(
  call: IdentityCall,
  tx: Tx,
  user: User,
  purpose: Purpose,
  token: string,
): Promise<Account> {
  const account = await lockAccount(call, tx, user);
  const key = { site_id: call.siteId, account_id: account?.id ?? 0, digest: tokenDigest(token) };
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
