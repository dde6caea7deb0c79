import { sql } from "kysely";
import { alreadyExists, quote } from "../errors.js";
import { requireScope } from "../rpc/scopes.js";
import {
  type Blame,
  blamed,
  inTree,
  type Path,
  type SavedObject,
  soleValue,
  unblamed,
  type WriteHook,
  type WriteSession,
} from "../store/index.js";
import { recordEvents } from "./audit.js";
import { insertNames, type LoginName, namesIn, spelling, userOf } from "./login-names.js";
import type { Kind } from "./user-type.js";
import type { UserTypes } from "./user-types.js";
import { emailOf } from "./users/accounts.js";

interface Renaming {
  object: SavedObject;
  old: LoginName[];
  names: LoginName[];
}

/** Keeps login names unique and current through every write, and keeps store calls from taking over a user. */
export function loginNamesHook(userTypes: UserTypes): WriteHook {
  return {
    async saved(session, objects) {
      for (const kind of (await userTypes.during(session)).values()) {
        const renamings = objects
          .map((object) => ({
            object,
            old: namesIn(kind, object.path, object.stored),
            names: namesIn(kind, object.path, object.row),
          }))
          .filter(({ object, old, names }) => spelling(old) !== spelling(names) || changesAddress(kind, object));
        if (renamings.length) await rename(session, kind, renamings);
        for (const object of objects) await guardExpiry(session, kind, object);
      }
    },
    async deleting(session, path) {
      for (const kind of (await userTypes.during(session)).values()) await guardDeletion(session, kind, path);
    },
  };
}

function requireAdmin({ caller }: WriteSession, purpose: string, blame: Blame = unblamed): void {
  try {
    if (caller) requireScope(caller, "identity:admin", purpose);
  } catch (error) {
    throw blamed(error, blame);
  }
}

/** Recovery goes to the address, whether or not it is a login name. */
function changesAddress(kind: Kind, { path, stored, row }: SavedObject): boolean {
  return (
    !!stored && path.up.text === kind.collection.text && emailOf(kind, stored.fields) !== emailOf(kind, row.fields)
  );
}

async function rename(session: WriteSession, kind: Kind, renamings: Renaming[]): Promise<void> {
  const { tx, siteId } = session;
  const { object: first } = renamings[0] as Renaming;
  requireAdmin(session, `changing the login name or the address in ${quote(first.path.text)}`, first.blame);

  const own = sql`site_id = ${siteId} and user_type = ${kind.name}`;
  const names = renamings.flatMap((one) => one.names);
  await sql`delete from login_names where ${own} and source_key = any(${renamings.map(({ object }) => object.path.key)})`.execute(
    tx,
  );
  const { rows } = await sql<Pick<LoginName, "digest" | "user_key">>`
    select digest, user_key from login_names where ${own} and digest = any(${names.map(({ digest }) => digest)})
  `.execute(tx);
  const added = checkUnique(renamings, rows);
  await insertNames(session, kind, names);
  // Guesses at a name that nobody had are no reason to lock out its new owner.
  await sql`delete from login_failures where ${own} and digest = any(${added})`.execute(tx);

  const renamed = renamings.filter(({ object }) => object.stored || object.path.up.text !== kind.collection.text);
  const users = renamed.map(({ object }) => userOf(kind, object.path));
  if (users.length) await noteRenaming(session, kind, users, []);
}

/** Names that come from `leaving` objects are about to go. */
async function noteRenaming(
  { tx, siteId, caller }: WriteSession,
  kind: Kind,
  users: Path[],
  leaving: string[],
): Promise<void> {
  const own = sql`site_id = ${siteId} and user_type = ${kind.name}`;
  const renamed = sql`select id, object_key from accounts where ${own} and object_key = any(${users.map(({ key }) => key)})`;
  // They were sent to an address that may no longer be the user's.
  await sql`delete from account_tokens where site_id = ${siteId} and account_id = any(array(select id from (${renamed}) account))`.execute(
    tx,
  );
  const names = sql`select name from login_names where ${own} and user_key = account.object_key and source_key != all(${leaving}::text[])`;
  await sql`
    update sessions set name = coalesce((${names} order by field, name limit 1), '') from (${renamed}) account
    where site_id = ${siteId} and account_id = account.id and name not in (${names})
  `.execute(tx);
  await recordEvents(
    tx,
    { siteId, caller, userType: kind.name },
    "LOGIN_NAME_CHANGED",
    users.map(({ last }) => last),
  );
}

/** Returns the digests of the names that are new to their users. A name that an object had already is let be. */
function checkUnique(renamings: Renaming[], others: Pick<LoginName, "digest" | "user_key">[]): Buffer[] {
  const holders = new Map<string, Set<string>>();
  function hold({ digest, user_key }: (typeof others)[number]): number {
    const keys = holders.get(digest.toString("hex")) ?? new Set();
    holders.set(digest.toString("hex"), keys.add(user_key));
    return keys.size;
  }
  const claims = renamings.flatMap(({ object, old, names }) => {
    const had = new Set(old.map(({ digest }) => digest.toString("hex")));
    return names.map((name) => ({ object, name, isNew: !had.has(name.digest.toString("hex")) }));
  });
  for (const name of [...others, ...claims.filter(({ isNew }) => !isNew).map(({ name }) => name)]) hold(name);
  const added = claims.filter(({ isNew }) => isNew);
  for (const { object, name } of added) if (hold(name) > 1) throw object.blame(alreadyExists("login name", name.name));
  return added.map(({ name }) => name.digest);
}

async function guardDeletion(session: WriteSession, kind: Kind, path: Path): Promise<void> {
  const { tx, siteId, caller } = session;
  const held = await heldBy(session, kind, path);
  if (!held) return;
  requireAdmin(session, `deleting ${quote(path.text)}, which holds a user or a login name,`);
  if (held === "name") return noteRenaming(session, kind, [userOf(kind, path)], [path.key]);
  await recordEvents(tx, { siteId, caller, userType: kind.name }, "USER_DELETED", [held === "user" ? path.last : ""]);
}

/** To set a time of expiry is to delete. */
async function guardExpiry(
  session: WriteSession,
  kind: Kind,
  { path, stored, row, blame }: SavedObject,
): Promise<void> {
  const { caller, catalog } = session;
  const field = catalog.covering(path.up)?.expiryField;
  if (!caller || caller.scopes.has("identity:admin") || !field || !stored) return;
  const time = soleValue(row, field);
  if (!time || time === soleValue(stored, field) || !(await heldBy(session, kind, path))) return;
  requireAdmin(session, `letting ${quote(path.text)} expire, which holds a user or a login name,`, blame);
}

/** What of the type would go with an object. */
async function heldBy(
  { tx, siteId }: WriteSession,
  { collection, name }: Kind,
  path: Path,
): Promise<"user" | "users" | "name" | undefined> {
  if (path.up.text === collection.text) return "user";
  const isAbove = collection.text.startsWith(path.prefix);
  if (!isAbove && !path.text.startsWith(collection.prefix)) return undefined;
  const holdsName = sql`exists (select from login_names where site_id = ${siteId} and source_key = o.key and user_type = ${name})`;
  const guarded = isAbove ? inTree("o", collection) : sql`${inTree("o", path)} and ${holdsName}`;
  const { rows } = await sql`select from objects o where site_id = ${siteId} and ${guarded} limit 1`.execute(tx);
  return rows.length ? (isAbove ? "users" : "name") : undefined;
}
