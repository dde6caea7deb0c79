import { type Selectable, sql, type Updateable } from "kysely";
import type { GetUserRequest } from "#gen/identity.js";
import { notFound, required } from "../../../api/errors.js";
import { prepared, type Sql, type Tx } from "../../../platform/db/database.js";
import { rowsByKey } from "../../../platform/db/sql/fragments.js";
import type { Tables } from "../../../platform/db/tables.js";
import {
  checkName,
  idOf,
  lockedObjectKey,
  lookUpObjects,
  type ObjectRow,
  type Path,
} from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { findByName } from "../login-names.js";

type AccountTable = Tables["accounts"];
export type Account = Selectable<AccountTable>;

// A prepared `select *` would fail once another replica has migrated the table.
const COLUMNS = `site_id, id, user_type, object_key, password_hash, password_version, disabled, verified_email, totp_secret,
  totp_pending, totp_step, backup_codes, last_login_time, proven_email`;

const selectByObjects = prepared<Account>(
  "select_accounts",
  `select ${COLUMNS} from unnest($3::text[]) as wanted (key),
    lateral ${rowsByKey("accounts", "$1", "object_key", "wanted.key")} found where user_type = $2`,
);

const lockById = prepared<Account>(
  "lock_account",
  `select ${COLUMNS} from accounts where site_id = $1 and user_type = $2 and id between $3 and $3
  order by id limit 1 for no key update`,
);

/** Returns the SQL condition for an account's rows in a table that has an `account_id`. */
export const ofAccount = ({ site_id, id }: Pick<Account, "site_id" | "id">) =>
  sql<boolean>`site_id = ${site_id} and account_id = ${id}`;

/** Every object of the collection is a user. It gets an account when it first needs one. */
export interface User {
  id: string;
  key: string;
  object: ObjectRow;
  account: Account | undefined;
}

export const userPath = ({ userType }: IdentityCall, id: string, field = "user_id"): Path =>
  userType.collection.child(checkName(required(id, field), field));

/** Both queries run whether or not there is such a user, so that the timing reveals nothing. */
export async function loadUser(call: IdentityCall, database: Sql, key: string): Promise<User | undefined> {
  const [object] = await lookUpObjects(database, [{ siteId: call.siteId, key }]);
  const account = (await accountsOf(call, database, [key])).get(key);
  return object && { id: idOf(object.path), key, object, account };
}

export async function userById(call: IdentityCall, id: string): Promise<User> {
  const user = await loadUser(call, call.sql, userPath(call, id).key);
  if (!user) throw notFound("user", id);
  return user;
}

/** Returns the user with the name as it is stored. An unknown name takes as many queries. */
export async function userByName(
  call: IdentityCall,
  name: string,
  skipConditions = false,
): Promise<(User & { name: string }) | undefined> {
  const found = await findByName(call, name, skipConditions);
  const user = await loadUser(call, call.sql, found?.key ?? "");
  return found && user && { ...user, name: found.name };
}

export async function userByIdOrName(
  call: IdentityCall,
  input: GetUserRequest["user"],
  skipConditions: boolean,
): Promise<User & { name?: string }> {
  const { $case, value } = required(input, "user");
  if ($case === "userId") return userById(call, value);
  const user = await userByName(call, required(value, "name"), skipConditions);
  if (!user) throw notFound("user", value);
  return user;
}

/** Returns the accounts that exist, by their objects' keys. */
export async function accountsOf(call: IdentityCall, database: Sql, keys: string[]): Promise<Map<string, Account>> {
  const rows = await selectByObjects(database, [call.siteId, call.userType.name, keys]);
  return new Map(rows.map((account) => [account.object_key, account]));
}

/** Creates the account if there is none, and locks it until the commit. Returns undefined if the user is deleted. */
export async function lockAccount(call: IdentityCall, tx: Tx, { key, account }: User): Promise<Account | undefined> {
  // The account is found by its id, so that a user who has been deleted and created again is not taken for the old one.
  if (account) return (await lockById(tx, [call.siteId, call.userType.name, account.id]))[0];
  const { rows } = await sql<Account>`
    insert into accounts (site_id, user_type, object_key)
    select ${call.siteId}, ${call.userType.name}, key from ${lockedObjectKey(call.siteId, key)} object
    on conflict (site_id, object_key, user_type) do update set disabled = accounts.disabled returning *
  `.execute(tx);
  return rows[0];
}

/** Returns a locked account as the transaction has changed it. */
export const reloadAccount = async (call: IdentityCall, tx: Tx, { id }: Account): Promise<Account> =>
  (await lockById(tx, [call.siteId, call.userType.name, id]))[0] as Account;

/** Runs `work` in a transaction that holds the lock on the user's account. */
export function withAccount<T>(
  call: IdentityCall,
  user: User,
  work: (tx: Tx, account: Account) => Promise<T>,
): Promise<T> {
  return call.database.transaction(async (tx) => {
    const account = await lockAccount(call, tx, user);
    if (!account) throw notFound("user", user.id);
    return work(tx, account);
  });
}

export async function updateAccount(tx: Tx, { site_id, id }: Account, changes: Updateable<AccountTable>) {
  await tx.updateTable("accounts").set(changes).where("site_id", "=", site_id).where("id", "=", id).execute();
  // The user has taken charge of the account, so no earlier sign-up with its address is pending any more.
  if (changes.verified_email || changes.password_version)
    await tx.deleteFrom("pending_signups").where(ofAccount({ site_id, id })).execute();
}

/**
 * Ends the account's sessions except one, its recovery token, its login mails and an unfinished TOTP set-up. A link that confirms the
 * current address stays, as it is of no use without a session or the password. Returns how many sessions ended.
 */
export async function endAccess(tx: Tx, account: Account, keptSessionId = ""): Promise<number> {
  await updateAccount(tx, account, { totp_pending: null });
  await tx.deleteFrom("account_tokens").where(ofAccount(account)).where("purpose", "=", "recovery").execute();
  await tx.deleteFrom("login_mails").where(ofAccount(account)).execute();
  return endSessions(tx, account, keptSessionId);
}

/** Ends the account's sessions except one, its pending logins, and any change of address that a session has begun. */
export async function endSessions(tx: Tx, account: Account, keptSessionId: string): Promise<number> {
  await tx.deleteFrom("account_tokens").where(ofAccount(account)).whereRef("email", "!=", "replaces").execute();
  const query = tx.deleteFrom("sessions").where(ofAccount(account)).where("id", "!=", keptSessionId);
  const { numDeletedRows } = await query.executeTakeFirst();
  await tx.deleteFrom("login_challenges").where(ofAccount(account)).execute();
  return Number(numDeletedRows);
}

export async function replacePassword(tx: Tx, account: Account, hash: string, keptSession?: string): Promise<void> {
  await updateAccount(tx, account, { password_hash: hash, password_version: account.password_version + 1 });
  await endAccess(tx, account, keptSession);
}
