// Reads the table `passkeys`.
import { type Selectable, sql } from "kysely";
import type { Passkey } from "#gen/login_methods.js";
import { PlinthError, quote } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Tables } from "../../../platform/db/tables.js";
import type { IdentityCall } from "../call.js";
import type { ResolvedUserType } from "../user-type.js";

export type PasskeyRow = Selectable<Tables["passkeys"]>;

export const MAX_NAME_CHARACTERS = 100;

/** Selects the accounts' passkeys, oldest first. */
export const selectPasskeys = (call: IdentityCall, database: Sql, accountIds: number[]) =>
  database
    .selectFrom("passkeys")
    .selectAll()
    .where("site_id", "=", call.siteId)
    .where(sql<boolean>`account_id = any(${accountIds})`)
    .orderBy("number");

export const toPasskey = (row: PasskeyRow): Passkey => ({
  id: row.id,
  name: row.name,
  createTime: row.create_time,
  lastUseTime: row.last_use_time ?? undefined,
  backedUp: row.backed_up,
  userVerified: row.user_verified,
  rpId: row.rp_id,
});

/** Names a passkey in the options for a browser. */
export const toDescriptor = ({ id, transports }: PasskeyRow) => ({ type: "public-key", id, transports });

/** Returns the number of passkeys, by account id. */
export async function countPasskeys(call: IdentityCall, accounts: Iterable<{ id: number }>) {
  const { rows } = await sql<{ account_id: number; count: number }>`
    select account_id, count(*)::int from passkeys
    where site_id = ${call.siteId} and account_id = any(${Array.from(accounts, ({ id }) => id)}) group by account_id
  `.execute(call.sql);
  return new Map(rows.map((row) => [row.account_id, row.count]));
}

/**
 * Refuses another rp_id while passkeys are bound to the present one. An etag does not allow it, as the type that the
 * etag stands for hides them. The passkeys stay stored in any case, and work again if their rp_id comes back.
 */
export async function checkRpIdChange(call: IdentityCall, database: Sql, old: ResolvedUserType | undefined) {
  const [before, after] = [old, call.userType].map((type) => type?.settings.passkeys?.rpId);
  if (!after || after === before) return;
  const bound = await database.selectFrom("passkeys").select("rp_id").distinct().where(call.ownRows).execute();
  const inUse = bound.map((row) => row.rp_id);
  // While passkeys were off, the type had no rp_id, so any that is in use may come back.
  const lost = before ? inUse.find((rpId) => rpId === before) : !inUse.includes(after) && inUse[0];
  if (!lost) return;
  const message = `users have passkeys for ${quote(lost)}, which would not work with the rp_id ${quote(after)}. Keep passkeys.rp_id, or send replace`;
  throw new PlinthError("WOULD_LOSE_DATA", message, { name: call.userType.name, dropped: "passkeys.rp_id" });
}

async function hasUsable(call: IdentityCall, database: Sql, accountId: number, needsVerification: boolean) {
  const rpId = call.userType.settings.passkeys?.rpId;
  if (!rpId) return false;
  const usable = selectPasskeys(call, database, [accountId]).where("rp_id", "=", rpId).limit(1);
  return !!(await (needsVerification ? usable.where("user_verified", "=", true) : usable).executeTakeFirst());
}

type AccountId = { id: number };

/** This is the passkeys' `CredentialTable`, for logins/ways.ts. */
export const PASSKEYS = {
  isWayIn: (call: IdentityCall, database: Sql, { id }: AccountId) => hasUsable(call, database, id, false),
  isSecondFactor: (call: IdentityCall, database: Sql, { id }: AccountId) => hasUsable(call, database, id, true),
  clear: ({ siteId }: IdentityCall, database: Sql, { id }: AccountId) =>
    database.deleteFrom("passkeys").where("site_id", "=", siteId).where("account_id", "=", id).execute(),
};
