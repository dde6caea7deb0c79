// Watchers resume by time, so each release of a site, and each change of its history, has a millisecond of its own.
import { sql } from "kysely";
import type { Sql } from "../../platform/db/database.js";
import type { ContentSession } from "./repository.js";

/** Returns the first unused millisecond that is after the writer's `now` and no earlier than `wanted`. */
export async function nextFreeTime({ tx, siteId, now }: ContentSession, wanted?: Date): Promise<Date> {
  const earliest = new Date(Math.max(wanted?.getTime() ?? 0, now.getTime() + 1));
  const { rows } = await sql<{ time: Date }>`
    with recursive tried (time) as (
      select ${earliest}::timestamptz
      union all select time + interval '1 millisecond' from tried
      where exists (select from content_releases where site_id = ${siteId} and publish_time = time)
        or exists (select from content_history_changes where site_id = ${siteId} and change_time = time)
    ) select max(time) as time from tried
  `.execute(tx);
  return rows[0]?.time ?? earliest;
}

/**
 * Tells watchers of a change to the items' history or, by default, to how all items are read. It does not if none of them
 * was ever live, as watchers must not learn of drafts.
 */
export async function recordHistoryChange(session: ContentSession, itemIds?: number[]): Promise<void> {
  const { tx, siteId } = session;
  await sql`
    insert into content_history_changes (site_id, change_time) select ${siteId}, ${await nextFreeTime(session)}
    where exists (
      select from content_versions where site_id = ${siteId} and ${itemIds ? sql`item_id = any(${itemIds})` : sql`true`}
        and publish_time <= clock_timestamp())
    on conflict (site_id) do update set change_time = excluded.change_time
  `.execute(tx);
}

/** Returns the time of the site's last import, purge or change of settings, if it is later than `after` and no later than `until`. */
export async function findHistoryChange(
  database: Sql,
  siteId: number,
  after: Date,
  until: Date,
): Promise<Date | undefined> {
  const { rows } = await sql<{ change_time: Date }>`
    select change_time from content_history_changes where site_id = ${siteId} and change_time > ${after} and change_time <= ${until}
  `.execute(database);
  return rows[0]?.change_time;
}
