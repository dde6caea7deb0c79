import { sql } from "kysely";
import { milliseconds } from "../../api/duration.js";
import { PlinthError } from "../../api/errors.js";
import { digest } from "../../lib/digest.js";
import type { Sql, Tx } from "../../platform/db/database.js";
import { namesOfUser } from "./login-names.js";
import { network } from "./network.js";
import type { Realm } from "./realm.js";

/** A try, counted as a failure before the password is checked, so that tries at once cannot pass the limit. */
export interface Attempt {
  name: Buffer;
  address: Buffer | undefined;
  /** If it fails, the name is locked. */
  isLastOfName: boolean;
  /** If it fails, the address is locked. */
  isLastOfAddress: boolean;
}

export function beginAttempt(realm: Realm, name: Buffer): Promise<Attempt> {
  const { maxFailures, maxClientFailures } = realm.kind.settings.lockout;
  const { clientAddress } = realm.visitor;
  const address = clientAddress && maxClientFailures ? digest(`address ${network(clientAddress)}`) : undefined;
  return realm.database.transaction(async (tx) => {
    const ofAddress = address && (await count(realm, tx, address, maxClientFailures, "this address"));
    const ofName = await count(realm, tx, name, maxFailures, "this name");
    return { name, address, isLastOfName: ofName === maxFailures, isLastOfAddress: ofAddress === maxClientFailures };
  });
}

/** A name's time runs from its last failure. An address's runs from its first, since many people may share it. */
async function count(
  { siteId, kind }: Realm,
  tx: Tx,
  key: Buffer,
  most: number,
  what: "this name" | "this address",
): Promise<number> {
  const now = new Date();
  const expiry = new Date(now.getTime() + milliseconds(kind.settings.lockout.duration));
  const isOver = sql`(known.expire_time <= ${now} or known.count = 0)`;
  const { rows } = await sql<{ count: number; expire_time: Date }>`
    insert into login_failures as known (site_id, user_type, digest, count, expire_time) values (${siteId}, ${kind.name}, ${key}, 1, ${expiry})
    on conflict (site_id, user_type, digest) do update set
      count = case when ${isOver} then 1 else known.count + 1 end,
      expire_time = case when ${isOver} or (${what === "this name"} and (${most}::int = 0 or known.count < ${most})) then ${expiry} else known.expire_time end
    returning count, expire_time
  `.execute(tx);
  const [{ count: tries, expire_time } = { count: 1, expire_time: expiry }] = rows;
  // Throwing undoes the counts of both: a refused try is no guess.
  if (most && tries > most) {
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
export async function countKeyFailure(realm: Realm, tx: Tx): Promise<number> {
  const { maxClientFailures } = realm.kind.settings.lockout;
  if (realm.visitor.clientAddress || !maxClientFailures) return 0;
  const key = digest(`key ${realm.context.caller.key?.id ?? "root"}`);
  return Math.max((await count(realm, tx, key, 0, "this address")) - maxClientFailures, 0);
}

/**
 * Takes the try back. A full success also forgets the name's earlier failures, unless users share the name: those
 * failures may then be guesses at another's password.
 */
export async function refundAttempt(
  realm: Realm,
  database: Sql,
  { name, address }: Attempt,
  isSuccess: boolean,
): Promise<void> {
  const set = (key: Buffer, count: ReturnType<typeof sql<number>>) =>
    database
      .updateTable("login_failures")
      .set({ count })
      .where((row) => row.and({ ...realm.own, digest: key }))
      .execute();
  const oneLess = sql<number>`greatest(count - 1, 0)`;
  if (address) await set(address, oneLess);
  const isShared = sql`(select count(distinct user_key) > 1 from login_names where ${realm.ownRows} and digest = ${name})`;
  await set(name, isSuccess ? sql<number>`case when ${isShared} then ${oneLess} else 0 end` : oneLess);
}

const codeKey = (accountId: number) => digest(`code ${accountId}`);

/** Wrong one-time codes have a count of their own, which neither a new password nor another name resets. */
export async function tryCode(realm: Realm, tx: Tx, accountId: number, use: () => Promise<boolean>): Promise<boolean> {
  await count(realm, tx, codeKey(accountId), realm.kind.settings.lockout.maxFailures, "this name");
  const isRight = await use();
  if (isRight) await unlockCodes(realm, tx, accountId);
  return isRight;
}

export const unlockCodes = (realm: Realm, database: Sql, accountId: number): Promise<void> =>
  clearFailures(realm, database, [codeKey(accountId)]);

export async function unlockNames(realm: Realm, database: Sql, userKey: string): Promise<void> {
  const digests = (await namesOfUser(realm, userKey, database)).map((name) => name.digest);
  await clearFailures(realm, database, digests);
}

async function clearFailures(realm: Realm, database: Sql, digests: Buffer[]): Promise<void> {
  await sql`delete from login_failures where ${realm.ownRows} and digest = any(${digests})`.execute(database);
}

/** For each user, by its object's key: its recent failed logins, and the end of the longest lock that it is under. */
export async function failuresOf(
  realm: Realm,
  userKeys: string[],
  accounts: Map<string, { id: number }>,
): Promise<Map<string, { failureCount: number; lockExpireTime: Date | undefined }>> {
  const { maxFailures } = realm.kind.settings.lockout;
  const codeKeys = [...accounts.values()].map(({ id }) => codeKey(id));
  const { rows } = await sql<{ user_key: string; count: number; until: Date | null }>`
    select user_key, coalesce(sum(count) filter (where is_name), 0) as count,
      max(expire_time) filter (where count >= ${maxFailures} and ${maxFailures}::int > 0) as until
    from (
      select user_key, digest, true as is_name from login_names where ${realm.ownRows} and user_key = any(${userKeys})
      union select *, false from unnest(${[...accounts.keys()]}::text[], ${codeKeys}::bytea[])
    ) counted join login_failures using (digest)
    where ${realm.ownRows} and expire_time > ${new Date()} group by user_key
  `.execute(realm.sql);
  return new Map(
    rows.map((row) => [row.user_key, { failureCount: row.count, lockExpireTime: row.until ?? undefined }]),
  );
}
