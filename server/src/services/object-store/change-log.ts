// The table `changes` as a log of the event feed. A change's position is its number.

import { sql } from "kysely";
import { PlinthError, siteDeleted } from "../../api/errors.js";
import { type Database, prepared, type Sql } from "../../platform/db/database.js";
import type { EventLog, FeedEvent, Interest, LogState } from "../../platform/feed/log.js";
import { fixedStart } from "./path-sql.js";
import { Path } from "./paths.js";

/** One read takes at most this many changes, and stops after the change that reaches this many bytes. */
const BATCH_CHANGES = 500;
const BATCH_BYTES = 512 * 1024;
const EVENT_OVERHEAD_BYTES = 500;

/** A position in a site's change log. A restore changes the epoch, which invalidates earlier positions. */
export interface ChangePosition {
  epoch: string;
  number: number;
  /** The token of a call that acts for a user is bound to this too (see access/change-filter.ts). */
  view?: string;
}

interface ChangeRow {
  position: number;
  created: boolean;
  commit_time: Date;
  path: string;
  etag: string;
  create_time: Date;
  update_time: Date;
  /** This holds the fields as JSON, and is null for a deletion. */
  json: string | null;
  /** See access/previous-values.ts. */
  previous: string | null;
}

export type ChangeEvent = FeedEvent & ChangeRow;

const readStates = prepared<LogState & { siteId: number }>(
  "read_change_states",
  `select site_id as "siteId", epoch, pruned_through as "prunedThrough", last_change as head, erasures as revision,
    definitions_version as "rulesVersion"
  from store_state where site_id = any($1)`,
);

/** This is one statement, so that pruning cannot come between the check and the read. */
const readBatch = prepared<ChangeRow & { pruned_through: number; last_change: number; total: number }>(
  "read_changes",
  `select pruned_through, last_change, number as position, created, commit_time, path, etag, create_time, update_time,
    fields::text as json, previous::text, total
  from store_state left join lateral (
    select *, sum(size) over (order by number) as total from changes where site_id = $1 and number > $2 and number <= $3
  ) change on total - size < ${BATCH_BYTES}
  where store_state.site_id = $1 order by number`,
);

export function changeLog(database: Database): EventLog<ChangeEvent> {
  return {
    open: (siteId) => ensureState(database.of(siteId).sql, siteId),
    states: (siteIds) => readStates(database.sql, [siteIds]),
    async read(siteId, after, until) {
      const end = Math.min(until, after + BATCH_CHANGES);
      const rows = await readBatch(database.of(siteId).sql, [siteId, after, end]);
      const last = rows.at(-1);
      if (!last) throw siteDeleted();
      if (after < last.pruned_through) throw expired(PRUNED);
      if (end > last.last_change) throw expired(RESTORED);
      const events = rows.filter(({ position }) => position !== null).map(toEvent);
      return { events, through: last.total >= BATCH_BYTES ? last.position : end };
    },
  };
}

/** A change's topics are its path and every path above it. */
function toEvent(row: ChangeRow): ChangeEvent {
  const { path, json } = row;
  const above = [...path.matchAll(/(?<!^)\//g)].map(({ index }) => path.slice(0, index));
  // A string takes up to two bytes for each of its characters.
  const bytes = EVENT_OVERHEAD_BYTES + 2 * (path.length + (json?.length ?? 0) + (row.previous?.length ?? 0));
  return { ...row, bytes, topics: [...new Set(["/", ...above, path])] };
}

/** Subscribes to the changes at and beneath a path, in which an id may be "*". */
export function interestIn(pattern: Path): Interest<ChangeEvent> {
  if (!pattern.isPattern) return { topic: pattern.text };
  const { parts } = pattern;
  return {
    topic: fixedStart(pattern).text,
    accepts: ({ path }) => pattern.covers(new Path(path.split("/").slice(1, parts.length + 1))),
  };
}

const PRUNED = "the changes since this token are no longer kept";
const RESTORED = "the data has been restored since this token";
export const expired = (cause: string) =>
  new PlinthError("RESUME_TOKEN_EXPIRED", `${cause}; read the present state again, and watch from there`);

/** Returns an error if the log cannot be followed from a position. */
export function expiryError(state: LogState, { epoch, number }: ChangePosition): PlinthError | undefined {
  if (state.epoch !== epoch || number > state.head) return expired(RESTORED);
  return number < state.prunedThrough ? expired(PRUNED) : undefined;
}

/** Returns the end of the site's change log. Call `ensureState` first. */
export function currentPosition(database: Sql, siteId: number): Promise<ChangePosition> {
  return database
    .selectFrom("store_state")
    .select(["epoch", "last_change as number"])
    .where("site_id", "=", siteId)
    .executeTakeFirstOrThrow(siteDeleted);
}

/** Creates the state row of a site that was never written to. It does not wait for a writer that has the row locked. */
export async function ensureState(database: Sql, siteId: number): Promise<void> {
  await sql`
    insert into store_state (site_id) select ${siteId} where not exists (select from store_state where site_id = ${siteId})
    on conflict do nothing
  `.execute(database);
}
