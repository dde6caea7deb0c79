// An object is live until its own expiry time, or that of an object above it, has passed. Its row stays until
// housekeeping deletes it, so every query that shows objects must test this. A row holds only its own time, which keeps
// the renewal of a parent one write; the objects above are looked up by the SQL function `lies_beneath_expired`.
import { sql } from "kysely";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import type { Path } from "./paths.js";

const ownTime = (table: string, now: string) => `(${table}.expire_time is null or ${table}.expire_time > ${now})`;
const ancestors = (table: string, now: string) =>
  `(${table}.path not like '/%/%/%' or not lies_beneath_expired(${table}.site_id, ${table}.path, ${now}))`;

/** Tests a single row. It is plain text, so that a prepared statement can hold it. */
export const isLiveRow = (table: string, now = "now()"): string =>
  `(${ownTime(table, now)} and ${ancestors(table, now)})`;

/** Tests a row whose parent is known to be live. */
export const isUnexpired = (table: string): Fragment => sql.raw(ownTime(table, "now()"));

/** Tests the rows of a scan. It skips the look-up for each row if they share a parent, or if nothing has expired. */
export function isLive(table: string, siteId: number, collection?: Path): Fragment {
  if (collection?.up.isRoot) return isUnexpired(table);
  const hasLiveParent =
    collection && !collection.isPattern
      ? sql`not (select lies_beneath_expired(${siteId}, ${collection.text}, now()))`
      : sql`((select coalesce(min(expire_time) > now(), true) from objects where site_id = ${siteId})
        or ${sql.raw(ancestors(table, "now()"))})`;
  return sql`(${isUnexpired(table)} and ${hasLiveParent})`;
}

/** Tests the object with a key, for other tables that refer to objects. */
export const isLiveKey = (siteId: number, key: Fragment) =>
  sql<boolean>`(select ${sql.raw(isLiveRow("held"))} from objects held where held.site_id = ${siteId} and held.key = ${key} limit 1)`;
