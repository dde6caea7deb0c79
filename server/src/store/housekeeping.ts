import { sql } from "kysely";
import type { Sql } from "../db/database.js";
import { Path } from "./paths.js";
import type { Store } from "./store.js";
import { REQUEST_LIFETIME_MS } from "./write/once.js";
import type { WriteSession } from "./write/session.js";

/** Small, so that a site's other writers get their turns. */
const EXPIRED_AT_ONCE = 100;
const PRUNED_AT_ONCE = 10_000;

/** Deletes expired objects, and the changes and request ids that are past their retention. */
export async function keepHouse(store: Store, retention: { seconds: number }, signal: AbortSignal): Promise<void> {
  const retentionSeconds = retention.seconds;
  const failures = [];
  // Sites take turns, a batch each, until none has work left.
  for (let due = await sitesWithWork(store.database.sql, retentionSeconds); due.length && !signal.aborted; ) {
    const unfinished = [];
    for (const siteId of due) {
      try {
        if (await store.write({ siteId, signal }, (session) => tidy(session, retentionSeconds)))
          unfinished.push(siteId);
      } catch (error) {
        failures.push(error);
      }
    }
    due = unfinished;
  }
  if (failures.length && !signal.aborted) throw failures[0];
}

async function sitesWithWork(database: Sql, retentionSeconds: number): Promise<number[]> {
  const { rows } = await sql<{ site_id: number }>`
    select site_id from store_state state
    where (select min(expire_time) from objects where site_id = state.site_id) <= now()
      or (select commit_time from changes where site_id = state.site_id order by number limit 1)
        < now() - make_interval(secs => ${retentionSeconds})
      or (select min(time) from write_requests where site_id = state.site_id)
        < now() - make_interval(secs => ${REQUEST_LIFETIME_MS / 1000})
  `.execute(database);
  return rows.map((row) => row.site_id);
}

/** Returns whether there may be more to do. */
async function tidy(session: WriteSession, retentionSeconds: number): Promise<boolean> {
  const { tx, siteId, now } = session;
  const expired = await sql<{ path: string }>`
    select path from objects where site_id = ${siteId} and expire_time <= ${now} order by expire_time limit ${EXPIRED_AT_ONCE}
  `.execute(tx);
  for (const { path } of expired.rows) await session.delete(Path.trusted(path), true);

  const { rows } = await sql<{ removed: number }>`
    with bound as (
      select coalesce(max(number), 0) as through from (
        select number, commit_time from changes where site_id = ${siteId} order by number limit ${PRUNED_AT_ONCE}
      ) oldest where commit_time < ${new Date(now.getTime() - retentionSeconds * 1000)}
    ), pruned as (
      delete from changes where site_id = ${siteId} and number <= (select through from bound) returning 1
    ), forgotten as (
      delete from write_requests where site_id = ${siteId} and request_id = any(array(
        select request_id from write_requests
        where site_id = ${siteId} and time < ${new Date(now.getTime() - REQUEST_LIFETIME_MS)} limit ${PRUNED_AT_ONCE}
      )) returning 1
    )
    update store_state set pruned_through = greatest(pruned_through, (select through from bound)) where site_id = ${siteId}
    returning greatest((select count(*) from pruned), (select count(*) from forgotten)) as removed
  `.execute(tx);
  return expired.rows.length === EXPIRED_AT_ONCE || rows[0]?.removed === PRUNED_AT_ONCE;
}
