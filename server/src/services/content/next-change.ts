// A read's `next_change_time` is all that a visitor's key learns of the future. It must not depend on a scheduled text, nor
// confirm a name that is only scheduled, so a search goes by its types and a missing name by the whole site.
import { sql } from "kysely";
import type { Sql } from "../../platform/db/database.js";

/** Selects the time of the next release that holds the item `i`. */
export const ITEM_NEXT_CHANGE = `(select publish_time from content_versions
  where site_id = i.site_id and item_id <= i.id and (item_id, publish_time) > (i.id, now()) and publish_time is not null
  order by item_id, publish_time limit 1)`;

/** Selects the time of a site's next release. */
export const siteNextChange = (siteId: string) =>
  `(select publish_time from content_releases where site_id = ${siteId} and publish_time > now() order by publish_time limit 1)`;

/**
 * Returns the time of the first release after `time` that holds an item under one of the prefixes, in any locale.
 * `time` must be the instant at which the result was read, or a release that came in between would be missed.
 */
export async function nextChangeTime(
  database: Sql,
  siteId: number,
  typePrefixes: readonly string[],
  time: Date,
): Promise<Date | undefined> {
  const { rows } = await sql<{ publish_time: Date }>`
    select v.publish_time from content_versions v
    where v.site_id = ${siteId} and v.publish_time > ${time}
      and (select name from content_items where site_id = v.site_id and id = v.item_id) ^@ any(${typePrefixes}::text[])
    order by v.publish_time limit 1
  `.execute(database);
  return rows[0]?.publish_time;
}
