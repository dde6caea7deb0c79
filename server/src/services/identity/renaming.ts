// Keeps login names unique and current as objects are written.
import { sql } from "kysely";
import { alreadyExists, quote } from "../../api/errors.js";
import { locateError, type Path, type SavedObject, type WriteSession } from "../object-store/index.js";
import { audit } from "./audit.js";
import { rowsOfType } from "./call.js";
import { findHolders, fingerprint, insertNames, type LoginName, namesIn, userOf } from "./login-names.js";
import { requireAdmin } from "./store-guard.js";
import type { ResolvedUserType } from "./user-type.js";
import { emailOf } from "./users/email.js";

interface Renaming {
  object: SavedObject;
  old: LoginName[];
  names: LoginName[];
}

export async function updateLoginNames(
  session: WriteSession,
  userType: ResolvedUserType,
  objects: SavedObject[],
): Promise<void> {
  const renamings = objects
    .map((object) => ({
      object,
      old: namesIn(userType, object.path, object.stored),
      names: namesIn(userType, object.path, object.row),
    }))
    .filter(({ object, old, names }) => fingerprint(old) !== fingerprint(names) || changesAddress(userType, object));
  const first = renamings[0]?.object;
  if (!first) return;
  requireAdmin(session, `changing the login name or the address in ${quote(first.path.text)}`, first.locate);
  await rename(session, userType, renamings);
}

/** A change of address counts even if the address is no login name, as recovery mail goes there. */
export function changesAddress(userType: ResolvedUserType, { path, stored, row }: SavedObject): boolean {
  return (
    !!stored &&
    path.up.text === userType.collection.text &&
    emailOf(userType, stored.fields) !== emailOf(userType, row.fields)
  );
}

async function rename(session: WriteSession, userType: ResolvedUserType, renamings: Renaming[]): Promise<void> {
  const { tx, siteId } = session;
  const ownRows = rowsOfType(siteId, userType);
  const names = renamings.flatMap((one) => one.names);
  const sourceKeys = renamings.filter(({ object }) => object.stored).map(({ object }) => object.path.key);
  if (sourceKeys.length)
    await sql`delete from login_names where ${ownRows} and source_key = any(${sourceKeys})`.execute(tx);
  const holders = await findHolders(tx, [siteId, userType.name, names.map(({ digest }) => digest), null]);
  const added = checkUnique(userType, renamings, holders);
  await insertNames(session, userType, names);
  // Failed logins with a name that nobody had must not lock out its new owner. But where sign-ups must not tell
  // whether a name was free, a lifted lock would tell.
  if (!userType.settings.requireConfirmedEmail)
    await sql`delete from login_failures where ${ownRows} and digest = any(${added})`.execute(tx);

  // A mailbox that was proved says nothing of what is set up while the user has another address.
  const moved = renamings.filter(({ object }) => changesAddress(userType, object)).map(({ object }) => object.path.key);
  if (moved.length) {
    const proven = sql`${ownRows} and object_key = any(${moved}) and proven_email is not null`;
    await sql`update accounts set proven_email = null where ${proven}`.execute(tx);
  }

  const renamed = renamings.filter(({ object }) => object.stored || object.path.up.text !== userType.collection.text);
  const users = renamed.map(({ object }) => userOf(userType, object.path));
  if (users.length) await recordRenaming(session, userType, users, []);
}

/** Updates the tokens, sessions and audit trail of renamed users. `leaving` has the keys of objects being deleted. */
export async function recordRenaming(
  { tx, siteId, caller }: WriteSession,
  userType: ResolvedUserType,
  users: Path[],
  leaving: string[],
): Promise<void> {
  const ownRows = rowsOfType(siteId, userType);
  const renamed = sql`select id, object_key from accounts where ${ownRows} and object_key = any(${users.map(({ key }) => key)})`;
  // The mailed tokens went to an address that may no longer be the user's.
  const ofRenamed = sql`site_id = ${siteId} and account_id = any(array(select id from (${renamed}) account))`;
  await sql`delete from account_tokens where ${ofRenamed}`.execute(tx);
  await sql`delete from login_mails where ${ofRenamed}`.execute(tx);
  await sql`delete from login_challenges where ${ofRenamed}`.execute(tx);
  const names = sql`select name from login_names where ${ownRows} and user_key = account.object_key and source_key != all(${leaving}::text[])`;
  await sql`
    update sessions set name = coalesce((${names} order by field, name limit 1), '') from (${renamed}) account
    where site_id = ${siteId} and account_id = account.id and name not in (${names})
  `.execute(tx);
  const userIds = users.map(({ last }) => last);
  await audit({ siteId, caller, userType }, tx, "LOGIN_NAME_CHANGED", userIds);
}

/** Returns the digests of the names that are new to their users. An object may keep a duplicate that it already had. */
function checkUnique(
  userType: ResolvedUserType,
  renamings: Renaming[],
  others: Pick<LoginName, "digest" | "user_key">[],
): Buffer[] {
  const holders = new Map<string, Set<string>>();
  function hold({ digest, user_key }: (typeof others)[number]): number {
    const keys = holders.get(digest.toString("hex")) ?? new Set();
    holders.set(digest.toString("hex"), keys.add(user_key));
    return keys.size;
  }
  const claims = renamings.flatMap(({ object, old, names }) => {
    const had = new Set(old.map(({ name }) => userType.collate(name)));
    return names.map((name) => ({ object, name, isNew: !had.has(userType.collate(name.name)) }));
  });
  for (const name of [...others, ...claims.filter(({ isNew }) => !isNew).map(({ name }) => name)]) hold(name);
  const added = claims.filter(({ isNew }) => isNew);
  for (const { object, name } of added)
    if (hold(name) > 1) throw locateError(alreadyExists("login name", name.name), object.locate);
  return added.map(({ name }) => name.digest);
}
