// Stores the latest sign-up with each login name. signup.ts explains why.
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import type { LoginName } from "../login-names.js";
import type { Account } from "./accounts.js";

/** The rows end when the account's address is confirmed, or its password is replaced. */
export async function recordSignUp(
  call: IdentityCall,
  tx: Tx,
  names: LoginName[],
  hash: string,
  account: Account | undefined,
) {
  const stored = { password_hash: hash, account_id: account?.id ?? null };
  for (const { digest } of names) {
    await tx
      .insertInto("pending_signups")
      .values({ ...call.owner, digest, ...stored })
      .onConflict((conflict) => conflict.columns(["site_id", "user_type", "digest"]).doUpdateSet(stored))
      .execute();
  }
}

/** Returns the password hash of the latest sign-up with a login name. With `account`, it must have had that account's address. */
export async function pendingHash(
  call: IdentityCall,
  database: Sql,
  digest: Buffer,
  account?: Account,
): Promise<string | undefined> {
  const query = database.selectFrom("pending_signups").select(["password_hash", "account_id"]).where(call.ownRows);
  const found = await query.where("digest", "=", digest).executeTakeFirst();
  return !account || found?.account_id === account.id ? found?.password_hash : undefined;
}
