import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import type { MirrorRun, RunMirrorRequest } from "#gen/image_mirrors.js";
import { milliseconds } from "../../../api/duration.js";
import { notFound } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";
import type { MirrorPlan } from "./plan.js";

const PROGRESS_MS = 150;

export type RunOptions = Omit<RunMirrorRequest, "name">;
export const PLAIN_RUN: RunOptions = { path: "", forceDownload: false, forceScale: false };

export interface Run extends Record<"id" | "total" | "updated" | "unchanged" | "failed" | "downloads", number> {
  options: RunOptions;
  scanned: string | null;
  start_time: Date;
  end_time: Date | null;
}

export async function latestRun(database: Sql, mirrorId: string): Promise<Run | undefined> {
  const query = sql<Run>`select * from mirror_runs where mirror_id = ${mirrorId} order by id desc limit 1`;
  return (await query.execute(database)).rows[0];
}

export async function openRun(database: Sql, mirrorId: string): Promise<Run | undefined> {
  const query = sql<Run>`select * from mirror_runs where mirror_id = ${mirrorId} and end_time is null`;
  return (await query.execute(database)).rows[0];
}

/**
 * Returns undefined if a run is open or the mirror is gone. Ended runs stay an hour, for callers who still read them.
 */
export async function startRun(database: Sql, mirrorId: string, options: RunOptions): Promise<Run | undefined> {
  const { rows } = await sql<Run>`
    with pruned as (delete from mirror_runs where mirror_id = ${mirrorId} and end_time < now() - interval '1 hour')
    insert into mirror_runs (mirror_id, options)
    select id, ${JSON.stringify(options)} from mirrors where id = ${mirrorId} and not deleting for key share
    on conflict (mirror_id) where end_time is null do nothing returning *
  `.execute(database);
  return rows[0];
}

/**
 * Restarts the open run, or starts one. With `allObjects`, a run of one object becomes a run of all. The run gets a new
 * start time, so that it checks again what it may have fetched without a password.
 */
export async function restartRun(database: Sql, mirrorId: string, allObjects = true): Promise<void> {
  await sql`
    insert into mirror_runs as run (mirror_id, options) values (${mirrorId}, ${JSON.stringify(PLAIN_RUN)})
    on conflict (mirror_id) where end_time is null do update set (start_time, scanned, total, updated, unchanged, failed, options) =
      (clock_timestamp(), '', 0, 0, 0, 0, case when ${allObjects} and run.options ->> 'path' <> '' then excluded.options else run.options end)
  `.execute(database);
}

/** Ends the run if none of its items is left, and returns whether it did. */
export async function endRun(tx: Sql, { id, mirror }: MirrorPlan, run: Run): Promise<boolean> {
  const { numAffectedRows } = await sql`
    update mirror_runs set end_time = now(), total = updated + unchanged + failed where id = ${run.id}
      and not exists (select from mirror_items where mirror_id = ${id} and in_run and due_time is not null)
  `.execute(tx);
  if (numAffectedRows && mirror.runEvery && !run.options.path) {
    const next = sql`now() + make_interval(secs => ${milliseconds(mirror.runEvery) / 1000})`;
    await sql`update mirrors set next_run_time = ${next} where id = ${id}`.execute(tx);
  }
  return Boolean(numAffectedRows);
}

/** Starts or joins a run, on whichever replica works on it, and yields its counts as they change. */
export async function* followRun(
  database: Sql,
  mirror: { id: string; name: string },
  options: RunOptions,
  onStart: () => void,
  signal: AbortSignal,
): AsyncIterable<MirrorRun> {
  const pause = () => sleep(PROGRESS_MS, undefined, { signal }).catch(() => signal.throwIfAborted());
  /** Throws once the mirror is deleted. */
  async function read(id: number | null): Promise<Run | undefined> {
    const { rows } = await sql<{ id: null } | Run>`
      select run.* from mirrors left join mirror_runs run on mirror_id = mirrors.id
        and ${id === null ? sql`end_time is null` : sql`run.id = ${id}`}
      where mirrors.id = ${mirror.id} and not deleting
    `.execute(database);
    if (!rows[0]) throw notFound("mirror", mirror.name);
    return rows[0].id === null ? undefined : rows[0];
  }

  let run: Run | undefined;
  while (!run) {
    const open = await read(null);
    if (!open) run = await startRun(database, mirror.id, options);
    else if (covers(open.options, options)) run = open;
    else await pause();
  }
  onStart();
  for (let sent = ""; run; run = await read(run.id)) {
    const progress = toMirrorRun(run);
    if (JSON.stringify(progress) !== sent) yield progress;
    if (run.end_time) return;
    sent = JSON.stringify(progress);
    await pause();
  }
  throw notFound("run of the mirror", mirror.name);
}

function covers(open: RunOptions, wanted: RunOptions): boolean {
  const flags = ["forceDownload", "forceScale"] as const;
  return open.path === wanted.path && flags.every((flag) => open[flag] || !wanted[flag]);
}

export function toMirrorRun(run: Run): MirrorRun {
  return {
    startTime: run.start_time,
    endTime: run.end_time ?? undefined,
    totalCount: run.total,
    updatedCount: run.updated,
    unchangedCount: run.unchanged,
    failedCount: run.failed,
    downloadCount: run.downloads,
  };
}
