// Locks a login name or a client address after too many failures. Each attempt is counted as a failure before its
// password is checked, and refunded if it succeeds, so that concurrent attempts cannot exceed the limit.

import { sql } from "kysely";
import { milliseconds } from "../../api/duration.js";
import { PlinthError } from "../../api/errors.js";
import { digest } from "../../lib/digest.js";
import { prepared, type Sql, type Tx } from "../../platform/db/database.js";
import type { IdentityCall } from "./call.js";
import { clientNetwork } from "./client-network.js";
import { namesOfUser } from "./login-names.js";

export interface Attempt {
  name: Buffer;
  address: Buffer | undefined;
  /** A failure of this attempt locks the name. */
  isLastOfName: boolean;
  /** A failure of this attempt locks the address. */
  isLastOfAddress: boolean;
}

const IS_OVER = "(known.expire_time <= $4 or known.count = 0)";
const countFailure = prepared<{ count: number; expire_time: Date }>(
  "count_login_failure",
  `insert into login_failures as known (site_id, user_type, digest, count, expire_time) values ($1, $2, $3, 1, $5)
  on conflict (site_id, user_type, digest) do update set
    count = case when ${IS_OVER} then 1 else known.count + 1 end,
    expire_time = case when ${IS_OVER} or ($6 and ($7::int = 0 or known.count < $7)) then $5 else known.expire_time end
  returning count, expire_time`,
);

/** Takes one failure off a count. With $4 it clears the count, unless that is of a name which users share. */
const refundFailure = prepared(
  "refund_login_failure",
  `update login_failures set count = case when $4 and (
    select count(distinct user_key) <= 1 from login_names where site_id = $1 and user_type = $2 and digest = $3
  ) then 0 else greatest(count - 1, 0) end where site_id = $1 and user_type = $2 and digest = $3`,
);

export function beginAttempt(call: IdentityCall, name: Buffer): Promise<Attempt> {
  const { maxFailures, maxClientFailures } = call.userType.settings.lockout;
  const { clientAddress } = call.visitor;
  const address = clientAddress && maxClientFailures ? digest(`address ${clientNetwork(clientAddress)}`) : undefined;
  return call.database.transaction(async (tx) => {
    const ofAddress = address && (await count(call, tx, address, maxClientFailures, "this address"));
    const ofName = await count(call, tx, name, maxFailures, "this name");
    return { name, address, isLastOfName: ofName === maxFailures, isLastOfAddress: ofAddress === maxClientFailures };
  });
}

/**
 * Counts a failure. A name's window runs from its last failure, and an address's from its first, as people share one.
 */
async function count(
  { siteId, userType }: IdentityCall,
  tx: Tx,
  key: Buffer,
  max: number,
  what: "this name" | "this address",
): Promise<number> {
  const now = new Date();
  const expiry = new Date(now.getTime() + milliseconds(userType.settings.lockout.duration));
  const rows = await countFailure(tx, [siteId, userType.name, key, now, expiry, what === "this name", max]);
  const [{ count: tries, expire_time } = { count: 1, expire_time: expiry }] = rows;
  // Throwing rolls back the counts of both the name and the address, as a refused attempt tests no password.
  if (max && tries > max) {
    const retryAfterMs = expire_time.getTime() - now.getTime();
    const message = `too many logins have failed for ${what}; try again later`;
    throw new PlinthError("LOGIN_LOCKED", message, {}, { retryAfterMs });
  }
  return tries;
}

/**
 * Counts a failure without a client address against the calling key, which is never locked. Returns by how many
 * failures the key is past what one address may have.
 */
export async function countKeyFailure(call: IdentityCall, tx: Tx): Promise<number> {
  const { maxClientFailures } = call.userType.settings.lockout;
  if (call.visitor.clientAddress || !maxClientFailures) return 0;
  const key = digest(`key ${call.caller.key?.id ?? "root"}`);
  return Math.max((await count(call, tx, key, 0, "this address")) - maxClientFailures, 0);
}

/**
 * Refunds the attempt. A successful login also clears the name's earlier failures, unless users share the name: those
 * failures may then be guesses at another user's password.
 */
export async function refundAttempt(
  { siteId, userType }: IdentityCall,
  database: Sql,
  { name, address }: Attempt,
  isSuccess: boolean,
): Promise<void> {
  if (address) await refundFailure(database, [siteId, userType.name, address, false]);
  await refundFailure(database, [siteId, userType.name, name, isSuccess]);
}

const codeKey = (accountId: number) => digest(`code ${accountId}`);

/** Wrong one-time codes have a count of their own, which neither a new password nor another name resets. */
export async function tryCode(
  call: IdentityCall,
  tx: Tx,
  accountId: number,
  use: () => Promise<boolean>,
): Promise<boolean> {
  await count(call, tx, codeKey(accountId), call.userType.settings.lockout.maxFailures, "this name");
  const isRight = await use();
  if (isRight) await unlockCodes(call, tx, accountId);
  return isRight;
}

export const unlockCodes = (call: IdentityCall, database: Sql, accountId: number): Promise<void> =>
  clearFailures(call, database, [codeKey(accountId)]);

export async function unlockNames(call: IdentityCall, database: Sql, userKey: string): Promise<void> {
  const digests = (await namesOfUser(call, userKey, database)).map((name) => name.digest);
  await clearFailures(call, database, digests);
}

export async function clearFailures(call: IdentityCall, database: Sql, digests: Buffer[]): Promise<void> {
  await sql`delete from login_failures where ${call.ownRows} and digest = any(${digests})`.execute(database);
}

/** Returns each user's recent failed logins and the end of their longest lock, by the key of the user's object. */
export async function failuresOf(
  call: IdentityCall,
  userKeys: string[],
  accounts: Map<string, { id: number }>,
): Promise<Map<string, { failureCount: number; lockExpireTime: Date | undefined }>> {
  const { maxFailures } = call.userType.settings.lockout;
  const codeKeys = [...accounts.values()].map(({ id }) => codeKey(id));
  const { rows } = await sql<{ user_key: string; count: number; until: Date | null }>`
    select user_key, coalesce(sum(count) filter (where is_name), 0) as count,
      max(expire_time) filter (where count >= ${maxFailures} and ${maxFailures}::int > 0) as until
    from (
      select user_key, digest, true as is_name from login_names where ${call.ownRows} and user_key = any(${userKeys})
      union select *, false from unnest(${[...accounts.keys()]}::text[], ${codeKeys}::bytea[])
    ) counted join login_failures using (digest)
    where ${call.ownRows} and expire_time > ${new Date()} group by user_key
  `.execute(call.sql);
  return new Map(
    rows.map((row) => [row.user_key, { failureCount: row.count, lockExpireTime: row.until ?? undefined }]),
  );
}
