// Does the work of autovacuum and the checkpointer, which PGlite lacks. Maintenance shares the one connection with every
// call, so a run is a series of single statements, between which the waiting calls are served.
import type { PGlite } from "@electric-sql/pglite";
import { hasCode } from "../../../lib/has-code.js";
import type { DiskReserve } from "./disk-reserve.js";
import { ReserveAccess } from "./reserve-access.js";
import type { ThreadMessage } from "./thread-messages.js";

const IN_FAILED_TRANSACTION = "25P02";
/** Sampling 3,000 rows instead of 30,000 takes an eighth of the time. This holds for the statements sent with it. */
const SMALL_SAMPLE = "set local default_statistics_target = 10";

/**
 * A table is due by thresholds like autovacuum's. A TOAST table, which holds the large values of another, is judged
 * by its own rows: a few updates of one large object leave much in it, and almost nothing in its owner.
 *
 * The counts are lost in a crash, and in a stop on a full disk. So a table of some size with no vacuum on record is due too.
 */
const DUE_TABLES = `
  select name, needs_vacuum, needs_analyze from (
    select relid::regclass::text as name,
      n_dead_tup > threshold or n_ins_since_vacuum > 1000 + threshold or age(relfrozenxid) > 200000000
        or (last_vacuum is null and pg_relation_size(relid) > 2 ^ 20) as needs_vacuum,
      relkind = 'r' and n_mod_since_analyze > threshold and relid <> 'pg_statistic'::regclass as needs_analyze
    from pg_stat_all_tables join pg_class on pg_class.oid = relid,
      lateral (select 50 + 0.1 * greatest(reltuples, 0) as threshold) limits
    where relkind in ('r', 't')
  ) tables where needs_vacuum or needs_analyze`;

interface MaintenanceOptions {
  pglite: PGlite;
  reserve: DiskReserve | undefined;
  seconds: number;
  /** Runs a task when no query is running. */
  enqueue(task: () => Promise<void>): void;
  send(message: ThreadMessage): void;
}

export class Maintenance {
  private run: AsyncGenerator<void, void> | undefined;
  private isDue = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly options: MaintenanceOptions) {
    this.stepAfter(options.seconds * 1000);
  }

  /** Runs the next statement if it is due. Call this after every query, since a step waits for a transaction's end. */
  async stepIfDue(): Promise<void> {
    const { pglite, reserve, seconds, send } = this.options;
    if (!this.isDue || pglite.closed || pglite.isInTransaction()) return;
    this.isDue = false;
    this.run ??= this.steps();
    const startedAt = performance.now();
    try {
      const { done } = await this.run.next();
      await repayReserve(pglite, reserve);
      // The calls get at least as much time as the step took.
      if (!done) return this.stepAfter(performance.now() - startedAt);
    } catch (error) {
      send({ kind: "maintenanceFailed", error });
    }
    this.run = undefined;
    this.stepAfter(seconds * 1000);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private stepAfter(ms: number): void {
    this.timer = setTimeout(() => {
      this.isDue = true;
      this.options.enqueue(() => this.stepIfDue());
    }, ms);
  }

  private async *steps(): AsyncGenerator<void, void> {
    const { pglite, reserve, send } = this.options;
    await pglite.exec("select pg_stat_force_next_flush()");
    const { rows } = await pglite.query<{ name: string; needs_vacuum: boolean; needs_analyze: boolean }>(DUE_TABLES);
    for (const { name, needs_vacuum, needs_analyze } of rows) {
      if (needs_vacuum) yield await this.runLoggingFailure(`vacuum (process_toast false) ${name}`);
      if (needs_analyze) yield await this.runLoggingFailure(`${SMALL_SAMPLE}; analyze ${name}`);
    }
    await checkpoint(pglite, reserve);
    const sizes = await pglite.query<{ bytes: number }>("select pg_database_size(current_database())::float8 as bytes");
    reserve?.scaleTo(sizes.rows[0]?.bytes ?? 0);
    send({ kind: "maintained", vacuumed: rows.filter((row) => row.needs_vacuum).map(({ name }) => name) });
  }

  /** One table's failure must not keep the others, or the checkpoint, waiting. */
  private async runLoggingFailure(statement: string): Promise<void> {
    const { pglite, reserve, send } = this.options;
    reserve?.beginQuery(ReserveAccess.freeing);
    await pglite.exec(statement).catch((error) => send({ kind: "maintenanceFailed", error }));
    reserve?.endQuery();
  }
}

/**
 * Returns the space that the write-ahead log has taken from the reserve. It also runs inside a caller's transaction, so that a long
 * deletion needs only as much log as one of its statements. If it throws, that transaction is lost.
 */
export async function repayReserve(pglite: PGlite, reserve: DiskReserve | undefined): Promise<void> {
  try {
    if (reserve?.needsCheckpoint) await checkpoint(pglite, reserve);
  } catch (error) {
    // The caller's rollback comes next, and the checkpoint after it.
    if (!hasCode(error, IN_FAILED_TRANSACTION)) throw error;
  }
}

async function checkpoint(pglite: PGlite, reserve: DiskReserve | undefined): Promise<void> {
  reserve?.refill();
  // PostgreSQL would keep the old segments of its log for reuse, and the reserve needs their space.
  await pglite.exec(reserve?.isFull === false ? "set wal_recycle = off; checkpoint; reset wal_recycle" : "checkpoint");
  if (!reserve) return;
  reserve.needsCheckpoint = false;
  reserve.refill();
}
