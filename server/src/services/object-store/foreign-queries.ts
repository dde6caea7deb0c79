// Queries for the services whose own tables refer to objects by key. With these, no other service names the store's tables.
import { sql } from "kysely";
import { type Fragment, rowByKey } from "../../platform/db/sql/fragments.js";
import { isLiveRow } from "./expiry.js";
import { inCollection, inTree } from "./path-sql.js";
import { Path } from "./paths.js";
import type { WriteSession } from "./write/session.js";

/** Returns a subquery for a live object's `ObjectRow`, as text for a prepared statement. Both arguments are SQL. */
export const liveObjectByKey = (siteId: string, key: string): string =>
  `(select path, fields, etag, create_time, update_time from ${rowByKey("objects", siteId, "key", key)} o where ${isLiveRow("o")})`;

/** Returns a subquery for the object's `key`, which also keeps the object from being deleted until the commit. */
export const lockedObjectKey = (siteId: number, key: string): Fragment =>
  sql`(select key from objects where site_id = ${siteId} and key = ${key} for key share)`;

/** Selects the `key` and `path` of a collection's or a pattern's objects, including expired ones. */
export const objectsInCollection = (siteId: number, collection: Path): Fragment =>
  sql`(select key, path from objects where site_id = ${siteId} and ${inCollection("objects", collection)})`;

/** Selects an object's row, even if expired, for `inCollection` to test. The limit keeps the plan on the primary key. */
export const objectWithKey = (siteId: number, key: Fragment): Fragment =>
  sql`(select * from objects where site_id = ${siteId} and key = ${key} limit 1)`;

/** Selects each site's position in its change log. It is text, so that a prepared statement can hold it. */
export const CHANGE_POSITIONS = "(select site_id, last_change as number, epoch from store_state)";

/** Tells whether a collection, or any collection of a pattern, holds an object. Expired objects count. */
export const collectionHasObjects = (session: WriteSession, collection: Path): Promise<boolean> =>
  hasObjects(session, inCollection("o", collection));

/** Tells whether an object at or beneath a path has a key that passes `condition`. Expired objects count. */
export const treeHasObjects = (
  session: WriteSession,
  path: Path,
  condition = (_key: Fragment): Fragment => sql`true`,
) => hasObjects(session, sql`${inTree("o", path)} and ${condition(sql`o.key`)}`);

async function hasObjects({ tx, siteId }: WriteSession, condition: Fragment): Promise<boolean> {
  const { rows } = await sql`select from objects o where site_id = ${siteId} and ${condition} limit 1`.execute(tx);
  return rows.length > 0;
}

/** Tests whether a name starts with the prefix of one of the site's versioned collections. */
export const hasVersionedCollection = (siteId: number, name: string): Fragment =>
  sql`exists (select from definitions where site_id = ${siteId} and key < '/ ' and starts_with(${Path.versioned(name).text}, key))`;
