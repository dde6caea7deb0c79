// Keeps store calls from deleting a user or a login name, at once or by expiry.
import { sql } from "kysely";
import { quote } from "../../api/errors.js";
import { requireScope } from "../../api/scopes.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import {
  type ErrorLocator,
  eraseHistory,
  type Path,
  type SavedObject,
  soleValue,
  treeHasObjects,
  type WriteSession,
  withLocator,
} from "../object-store/index.js";
import { audit } from "./audit.js";
import { MANAGE_USERS } from "./call.js";
import type { ResolvedUserType } from "./user-type.js";

type UserData = "user" | "users" | "name" | undefined;

export function requireAdmin({ caller }: WriteSession, purpose: string, locate?: ErrorLocator): void {
  if (caller && !caller.scopes.has(MANAGE_USERS))
    withLocator(locate, () => requireScope(caller, "identity:admin", purpose));
}

/** Guards and audits the deletion of users, erases their history, and returns what is deleted with the object. */
export async function guardDeletion(session: WriteSession, userType: ResolvedUserType, path: Path): Promise<UserData> {
  const { tx, siteId, caller } = session;
  const held = await userDataAt(session, userType, path);
  if (held) requireAdmin(session, `deleting ${quote(path.text)}, which holds a user or a login name,`);
  if (held === "user" || held === "users") {
    await audit({ siteId, caller, userType }, tx, "USER_DELETED", held === "user" ? path.last : "");
    await eraseHistory(session, path);
  }
  return held;
}

/** Setting an expiry time needs the same right as deleting. */
export async function guardExpiry(
  session: WriteSession,
  userType: ResolvedUserType,
  { path, stored, row, locate }: SavedObject,
): Promise<void> {
  const { caller, catalog } = session;
  const field = catalog.covering(path.up)?.expiryField;
  if (!caller || caller.scopes.has("identity:admin") || !field || !stored) return;
  const time = soleValue(row, field);
  if (!time || time === soleValue(stored, field) || !(await userDataAt(session, userType, path))) return;
  requireAdmin(session, `letting ${quote(path.text)} expire, which holds a user or a login name,`, locate);
}

/** Tells what a deletion of the object would remove: a user, the collection of users, or a login name. */
async function userDataAt(
  session: WriteSession,
  { collection, name }: ResolvedUserType,
  path: Path,
): Promise<UserData> {
  if (path.up.text === collection.text) return "user";
  if (collection.text.startsWith(path.prefix)) return (await treeHasObjects(session, collection)) ? "users" : undefined;
  if (!path.text.startsWith(collection.prefix)) return undefined;
  const holdsName = (key: Fragment) =>
    sql`exists (select from login_names where site_id = ${session.siteId} and source_key = ${key} and user_type = ${name})`;
  return (await treeHasObjects(session, path, holdsName)) ? "name" : undefined;
}
