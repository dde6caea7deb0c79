// Deletes expired objects, and prunes the change log and the records of request ids.
//
// The log is bounded by age and by size. Its size is counted here, after the fact, so that writes pay nothing for it:
// `change_bytes` holds the changes up to `counted_through`, and a trigger takes deleted ones out again.
import { sql } from "kysely";
import { isSiteDeleted } from "../../api/errors.js";
import type { Sql } from "../../platform/db/database.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { Path } from "./paths.js";
import { linksReachedByExpiry } from "./references/links.js";
import type { Store } from "./store.js";
import { REQUEST_LIFETIME_MS } from "./write/request-records.js";
import type { WriteSession } from "./write/session.js";

/** The batch is small, so that the site's other writers do not wait long. */
const EXPIRY_BATCH_SIZE = 100;
const COUNT_BATCH_SIZE = 20_000;
const PRUNE_BATCH_SIZE = 5000;
const PRUNE_BATCH_BYTES = 16 * 2 ** 20;

export interface ChangeRetention {
  seconds: number;
  /** When a site's log is larger than this, its oldest changes are pruned early. */
  bytes: number;
  /** No change is pruned before it is this old, so that retries and the watchers of all replicas can still read it. */
  graceSeconds: number;
}

export async function runHousekeeping(store: Store, retention: ChangeRetention, signal: AbortSignal): Promise<void> {
  const failures = [];
  // Sites are served round-robin, a batch each, until none has work left.
  for (let due = await sitesWithWork(store.database.sql, retention); due.length && !signal.aborted; ) {
    const unfinished = [];
    for (const siteId of due) {
      try {
        if (await store.write({ siteId, signal }, (session) => runBatch(session, retention))) unfinished.push(siteId);
      } catch (error) {
        if (!isSiteDeleted(error)) failures.push(error);
      }
    }
    due = unfinished;
  }
  if (failures.length && !signal.aborted) throw failures[0];
}

/** Deletes a site's expired objects now if something may refer to them, so that an export has no dangling reference. */
export async function settleExpiredTargets(store: Store, siteId: number, signal: AbortSignal): Promise<void> {
  let hasMore = await store.snapshots.read(siteId, async ({ catalog }) => linksReachedByExpiry(catalog).length > 0);
  while (hasMore) hasMore = await store.write({ siteId, signal }, deleteExpired);
}

const ago = (seconds: number) => sql`now() - make_interval(secs => ${seconds})`;

/** Gives the commit time before which a change is pruned, if the log from that change on has the size `bytes`. */
const cutoff = ({ seconds, graceSeconds, bytes: maxBytes }: ChangeRetention, bytes: Fragment) =>
  sql`case when ${bytes} > ${maxBytes} then ${ago(Math.min(graceSeconds, seconds))} else ${ago(seconds)} end`;

async function sitesWithWork(database: Sql, retention: ChangeRetention): Promise<number[]> {
  const { rows } = await sql<{ site_id: number }>`
    select site_id from store_state state
    where counted_through < last_change
      or (select min(expire_time) from objects where site_id = state.site_id) <= now()
      or (select commit_time from changes where site_id = state.site_id order by number limit 1)
        < ${cutoff(retention, sql`change_bytes`)}
      or (select min(time) from write_requests where site_id = state.site_id) < ${ago(REQUEST_LIFETIME_MS / 1000)}
  `.execute(database);
  return rows.map((row) => row.site_id);
}

/** Runs one batch of each kind of work. Like the functions below, it returns whether there may be more. */
async function runBatch(session: WriteSession, retention: ChangeRetention): Promise<boolean> {
  const unfinished = [
    await deleteExpired(session),
    await countChanges(session),
    await pruneChanges(session, retention),
    await pruneRequestRecords(session),
  ];
  return unfinished.includes(true);
}

async function deleteExpired(session: WriteSession): Promise<boolean> {
  const { tx, siteId, now } = session;
  const expired = await sql<{ path: string }>`
    select path from objects where site_id = ${siteId} and expire_time <= ${now} order by expire_time limit ${EXPIRY_BATCH_SIZE}
  `.execute(tx);
  for (const { path } of expired.rows) await session.delete(Path.trusted(path), true);
  await session.references.settle();
  await session.flush();
  return expired.rows.length === EXPIRY_BATCH_SIZE;
}

async function countChanges({ tx, siteId }: WriteSession): Promise<boolean> {
  const through = sql`least(last_change, greatest(counted_through, pruned_through) + ${COUNT_BATCH_SIZE})`;
  const { rows } = await sql<{ has_more: boolean }>`
    update store_state set counted_through = ${through}, change_bytes = change_bytes + (
      select coalesce(sum(change_size(size, path)), 0) from changes
      where site_id = ${siteId} and number > counted_through and number <= ${through}
    ) where site_id = ${siteId} returning counted_through < last_change as has_more
  `.execute(tx);
  return rows[0]?.has_more ?? false;
}

async function pruneChanges({ tx, siteId }: WriteSession, retention: ChangeRetention): Promise<boolean> {
  const { rows } = await sql<{ has_more: boolean }>`
    with oldest as (
      select number, commit_time, bytes, sum(bytes) over (order by number) - bytes as bytes_before from (
        select number, commit_time, change_size(size, path) as bytes from changes
        where site_id = ${siteId} order by number limit ${PRUNE_BATCH_SIZE}
      ) batch
    ), bound as (
      select max(number) as through, count(*) = ${PRUNE_BATCH_SIZE} or sum(bytes) >= ${PRUNE_BATCH_BYTES} as has_more
      from oldest join store_state on site_id = ${siteId}
      where bytes_before < ${PRUNE_BATCH_BYTES} and commit_time < ${cutoff(retention, sql`change_bytes - bytes_before`)}
    ), pruned as (
      delete from changes where site_id = ${siteId} and number <= (select through from bound)
    )
    update store_state set pruned_through = through from bound where site_id = ${siteId} and through is not null returning has_more
  `.execute(tx);
  return rows[0]?.has_more ?? false;
}

async function pruneRequestRecords({ tx, siteId, now }: WriteSession): Promise<boolean> {
  const { rows } = await sql<{ count: number }>`
    with forgotten as (
      delete from write_requests where site_id = ${siteId} and request_id = any(array(
        select request_id from write_requests
        where site_id = ${siteId} and time < ${new Date(now.getTime() - REQUEST_LIFETIME_MS)} limit ${PRUNE_BATCH_SIZE}
      )) returning size
    )
    update store_state set request_bytes = request_bytes - bytes
    from (select count(*), sum(size) as bytes from forgotten) gone where site_id = ${siteId} and count > 0 returning count
  `.execute(tx);
  return rows[0]?.count === PRUNE_BATCH_SIZE;
}
