// Keeps login names unique and current as objects are written.
import { sql } from "kysely";
import { alreadyExists, quote } from "../../api/errors.js";
import { isLiveKey, locateError, type Path, type SavedObject, type WriteSession } from "../object-store/index.js";
import { recordEvents } from "./audit.js";
import { insertNames, type LoginName, namesIn, spelling, userOf } from "./login-names.js";
import { rowsOfType } from "./realm.js";
import { requireAdmin } from "./store-guard.js";
import type { Kind } from "./user-type.js";
import { emailOf } from "./users/email.js";

interface Renaming {
  object: SavedObject;
  old: LoginName[];
  names: LoginName[];
}

export async function keepNames(session: WriteSession, kind: Kind, objects: SavedObject[]): Promise<void> {
  const renamings = objects
    .map((object) => ({
      object,
      old: namesIn(kind, object.path, object.stored),
      names: namesIn(kind, object.path, object.row),
    }))
    .filter(({ object, old, names }) => spelling(old) !== spelling(names) || changesAddress(kind, object));
  const first = renamings[0]?.object;
  if (!first) return;
  requireAdmin(session, `changing the login name or the address in ${quote(first.path.text)}`, first.locate);
  await rename(session, kind, renamings);
}

/** Recovery goes to the address, whether or not it is a login name. */
function changesAddress(kind: Kind, { path, stored, row }: SavedObject): boolean {
  return (
    !!stored && path.up.text === kind.collection.text && emailOf(kind, stored.fields) !== emailOf(kind, row.fields)
  );
}

async function rename(session: WriteSession, kind: Kind, renamings: Renaming[]): Promise<void> {
  const { tx, siteId } = session;
  const ownRows = rowsOfType(siteId, kind);
  const names = renamings.flatMap((one) => one.names);
  const sourceKeys = renamings.map(({ object }) => object.path.key);
  await sql`delete from login_names where ${ownRows} and source_key = any(${sourceKeys})`.execute(tx);
  const { rows } = await sql<Pick<LoginName, "digest" | "user_key">>`
    select digest, user_key from login_names where ${ownRows} and digest = any(${names.map(({ digest }) => digest)})
      and ${isLiveKey(siteId, sql`source_key`)}
  `.execute(tx);
  const added = checkUnique(kind, renamings, rows);
  await insertNames(session, kind, names);
  // Guesses at a name that nobody had are no reason to lock out its new owner.
  await sql`delete from login_failures where ${ownRows} and digest = any(${added})`.execute(tx);

  const renamed = renamings.filter(({ object }) => object.stored || object.path.up.text !== kind.collection.text);
  const users = renamed.map(({ object }) => userOf(kind, object.path));
  if (users.length) await noteRenaming(session, kind, users, []);
}

/** Names that come from `leaving` objects are about to go. */
export async function noteRenaming(
  { tx, siteId, caller }: WriteSession,
  kind: Kind,
  users: Path[],
  leaving: string[],
): Promise<void> {
  const ownRows = rowsOfType(siteId, kind);
  const renamed = sql`select id, object_key from accounts where ${ownRows} and object_key = any(${users.map(({ key }) => key)})`;
  // They were sent to an address that may no longer be the user's.
  await sql`delete from account_tokens where site_id = ${siteId} and account_id = any(array(select id from (${renamed}) account))`.execute(
    tx,
  );
  const names = sql`select name from login_names where ${ownRows} and user_key = account.object_key and source_key != all(${leaving}::text[])`;
  await sql`
    update sessions set name = coalesce((${names} order by field, name limit 1), '') from (${renamed}) account
    where site_id = ${siteId} and account_id = account.id and name not in (${names})
  `.execute(tx);
  const userIds = users.map(({ last }) => last);
  await recordEvents(tx, { siteId, caller, userType: kind.name }, "LOGIN_NAME_CHANGED", userIds);
}

/** Returns the digests of the names that are new to their users. A name that an object had already is let be. */
function checkUnique(kind: Kind, renamings: Renaming[], others: Pick<LoginName, "digest" | "user_key">[]): Buffer[] {
  const holders = new Map<string, Set<string>>();
  function hold({ digest, user_key }: (typeof others)[number]): number {
    const keys = holders.get(digest.toString("hex")) ?? new Set();
    holders.set(digest.toString("hex"), keys.add(user_key));
    return keys.size;
  }
  const claims = renamings.flatMap(({ object, old, names }) => {
    const had = new Set(old.map(({ name }) => kind.collate(name)));
    return names.map((name) => ({ object, name, isNew: !had.has(kind.collate(name.name)) }));
  });
  for (const name of [...others, ...claims.filter(({ isNew }) => !isNew).map(({ name }) => name)]) hold(name);
  const added = claims.filter(({ isNew }) => isNew);
  for (const { object, name } of added)
    if (hold(name) > 1) throw locateError(alreadyExists("login name", name.name), object.locate);
  return added.map(({ name }) => name.digest);
}
