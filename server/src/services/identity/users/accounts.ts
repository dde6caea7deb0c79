import { type Selectable, sql, type Updateable } from "kysely";
import type { GetUserRequest } from "#gen/identity.js";
import { notFound, required } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { Tables } from "../../../platform/db/tables.js";
import {
  checkName,
  idOf,
  lockedObjectKey,
  type ObjectRow,
  type Path,
  readLiveObject,
} from "../../object-store/index.js";
import { findByName } from "../login-names.js";
import type { Realm } from "../realm.js";

type AccountTable = Tables["accounts"];
export type Account = Selectable<AccountTable>;

/** Every object of the collection is a user. It gets an account when it first needs one. */
export interface User {
  id: string;
  key: string;
  object: ObjectRow;
  account: Account | undefined;
}

export const userPath = ({ kind }: Realm, id: string, field = "user_id"): Path =>
  kind.collection.child(checkName(required(id, field), field));

/** Both queries run whether or not there is such a user, so that the time tells nothing. */
export async function loadUser(realm: Realm, database: Sql, key: string): Promise<User | undefined> {
  const object = await readLiveObject(database, realm.siteId, key);
  const account = await database
    .selectFrom("accounts")
    .selectAll()
    .where((row) => row.and({ ...realm.own, object_key: key }))
    .executeTakeFirst();
  return object && { id: idOf(object.path), key, object, account };
}

export async function userById(realm: Realm, id: string): Promise<User> {
  const user = await loadUser(realm, realm.sql, userPath(realm, id).key);
  if (!user) throw notFound("user", id);
  return user;
}

/** With the name as it is stored. An unknown name takes as many queries. */
export async function userByName(
  realm: Realm,
  name: string,
  skipConditions = false,
): Promise<(User & { name: string }) | undefined> {
  const found = await findByName(realm, name, skipConditions);
  const user = await loadUser(realm, realm.sql, found?.key ?? "");
  return found && user && { ...user, name: found.name };
}

export async function userByIdOrName(
  realm: Realm,
  given: GetUserRequest["user"],
  skipConditions: boolean,
): Promise<User & { name?: string }> {
  const { $case, value } = required(given, "user");
  if ($case === "userId") return userById(realm, value);
  const user = await userByName(realm, required(value, "name"), skipConditions);
  if (!user) throw notFound("user", value);
  return user;
}

/** Those that exist, by their objects' keys. */
export async function accountsOf(realm: Realm, database: Sql, keys: string[]): Promise<Map<string, Account>> {
  const query = sql<Account>`select * from accounts where ${realm.ownRows} and object_key = any(${keys})`;
  const { rows } = await query.execute(database);
  return new Map(rows.map((account) => [account.object_key, account]));
}

/** Makes the account if there is none, and holds it until the transaction ends. Undefined if the user has gone. */
export async function lockAccount(realm: Realm, tx: Tx, { key, account }: User): Promise<Account | undefined> {
  // By its id, so that a user who was deleted and made anew meanwhile is not taken for the old one.
  if (account)
    return tx
      .selectFrom("accounts")
      .selectAll()
      .where((row) => row.and({ ...realm.own, id: account.id }))
      .forNoKeyUpdate()
      .executeTakeFirst();
  const { rows } = await sql<Account>`
    insert into accounts (site_id, user_type, object_key)
    select ${realm.siteId}, ${realm.kind.name}, key from ${lockedObjectKey(realm.siteId, key)} object
    on conflict (site_id, object_key, user_type) do update set disabled = accounts.disabled returning *
  `.execute(tx);
  return rows[0];
}

/** Runs `work` in a transaction that holds the user's account. */
export function withAccount<T>(realm: Realm, user: User, work: (tx: Tx, account: Account) => Promise<T>): Promise<T> {
  return realm.database.transaction(async (tx) => {
    const account = await lockAccount(realm, tx, user);
    if (!account) throw notFound("user", user.id);
    return work(tx, account);
  });
}

export async function updateAccount(tx: Tx, { site_id, id }: Account, changes: Updateable<AccountTable>) {
  await tx
    .updateTable("accounts")
    .set(changes)
    .where((row) => row.and({ site_id, id }))
    .execute();
}

/**
 * Ends the account's sessions but `kept`, its recovery token and an unfinished TOTP set-up. A link that confirms the
 * present address stays, as it is of no use without a session or the password. Returns the number of sessions.
 */
export async function endAccess(tx: Tx, account: Account, kept = ""): Promise<number> {
  const { site_id, id } = account;
  await updateAccount(tx, account, { totp_pending: null });
  await tx
    .deleteFrom("account_tokens")
    .where((row) => row.and({ site_id, account_id: id, purpose: "recovery" }))
    .execute();
  return endSessions(tx, account, kept);
}

/** A change of address that one of them began ends with them. */
export async function endSessions(tx: Tx, { site_id, id }: Account, kept: string): Promise<number> {
  await tx
    .deleteFrom("account_tokens")
    .where((row) => row.and({ site_id, account_id: id }))
    .whereRef("email", "!=", "replaces")
    .execute();
  const query = tx
    .deleteFrom("sessions")
    .where((row) => row.and({ site_id, account_id: id }))
    .where("id", "!=", kept);
  return Number((await query.executeTakeFirst()).numDeletedRows);
}

export async function replacePassword(tx: Tx, account: Account, hash: string, keptSession?: string): Promise<void> {
  await updateAccount(tx, account, { password_hash: hash, password_version: account.password_version + 1 });
  await endAccess(tx, account, keptSession);
}
