import { type Selectable, sql, type Updateable } from "kysely";
import type { Sql, Tx } from "../../db/database.js";
import type { Tables } from "../../db/tables.js";
import { invalidField, notFound, required } from "../../errors.js";
import { checkName, type Fields, member, type ObjectRow, type Path } from "../../store/index.js";
import { findByName } from "../login-names.js";
import type { Realm } from "../realm.js";
import type { Kind } from "../user-type.js";

export type Account = Selectable<Tables["accounts"]>;

/** Every object of the collection is a user. It gets an account when it first needs one. */
export interface User {
  key: string;
  object: ObjectRow;
  account: Account | undefined;
}

export const userPath = ({ kind }: Realm, id: string, field = "user_id"): Path =>
  kind.collection.child(checkName(required(id, field), field));

/** Both queries run whether or not there is such a user, so that the time tells nothing. */
export async function loadUser(realm: Realm, database: Sql, key: string): Promise<User | undefined> {
  const { rows } = await sql<ObjectRow>`
    select path, fields, etag, create_time, update_time from objects where site_id = ${realm.siteId} and key = ${key}
  `.execute(database);
  const account = await database
    .selectFrom("accounts")
    .selectAll()
    .where((row) => row.and({ ...realm.own, object_key: key }))
    .executeTakeFirst();
  return rows[0] && { key, object: rows[0], account };
}

export async function userById(realm: Realm, id: string): Promise<User> {
  const user = await loadUser(realm, realm.sql, userPath(realm, id).key);
  if (!user) throw notFound("user", id);
  return user;
}

export async function userByIdOrName(
  realm: Realm,
  { userId, name }: { userId: string; name: string },
  skipConditions: boolean,
): Promise<User> {
  if (!userId === !name) throw invalidField("user_id", "or name must be given, and not both");
  if (userId) return userById(realm, userId);
  const found = await findByName(realm, name, skipConditions);
  const user = found && (await loadUser(realm, realm.sql, found.key));
  if (!user) throw notFound("user", name);
  return user;
}

/** Makes the account if there is none, and holds it until the transaction ends. Undefined if the user has gone. */
export async function lockAccount(
  realm: Realm,
  tx: Tx,
  { key, account }: Pick<User, "key"> & { account?: { id: number } },
): Promise<Account | undefined> {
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
    select site_id, ${realm.kind.name}, key from objects where site_id = ${realm.siteId} and key = ${key} for key share
    on conflict (site_id, object_key, user_type) do update set disabled = accounts.disabled returning *
  `.execute(tx);
  return rows[0];
}

/** Runs `work` in a transaction that holds the user's account. */
export function withAccount<T>(realm: Realm, user: User, work: (tx: Tx, account: Account) => Promise<T>): Promise<T> {
  return realm.database.transaction(async (tx) => {
    const account = await lockAccount(realm, tx, user);
    if (!account) throw notFound("user", user.object.path);
    return work(tx, account);
  });
}

export async function updateAccount(
  tx: Tx,
  { site_id, id }: Account,
  changes: Updateable<Tables["accounts"]>,
): Promise<void> {
  await tx
    .updateTable("accounts")
    .set(changes)
    .where((row) => row.and({ site_id, id }))
    .execute();
}

/** Ends the account's sessions but `kept`, and voids its tokens. Returns the number of sessions. */
export async function endAccess(tx: Tx, { site_id, id }: Account, kept = ""): Promise<number> {
  await tx
    .deleteFrom("account_tokens")
    .where((row) => row.and({ site_id, account_id: id }))
    .execute();
  return endSessions(tx, { site_id, id }, kept);
}

/** A change of address that one of them began ends with them. */
export async function endSessions(
  tx: Tx,
  { site_id, id }: Pick<Account, "site_id" | "id">,
  kept: string,
): Promise<number> {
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

/** Empty if the user has none. */
export function emailOf({ settings }: Kind, fields: Fields): string {
  const email = member(fields, settings.emailField);
  return typeof email === "string" ? email.trim() : "";
}

export function isEmailVerified(kind: Kind, fields: Fields, verified: string | null | undefined): boolean {
  // Only ASCII: straße.example and strasse.example are two domains.
  const lower = (email: string) => email.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return !!verified && lower(verified) === lower(emailOf(kind, fields));
}
