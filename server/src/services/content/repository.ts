import { detached } from "../../api/call-scope.js";
import type { Context } from "../../api/caller.js";
import type { Limits } from "../../api/limits.js";
import type { Pager } from "../../api/paging.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import { type Database, prepared, type Sql, type Tx } from "../../platform/db/database.js";
import { lockKey } from "../../platform/db/locks.js";
import { batchLoader } from "../../platform/db/sql/batch-loader.js";
import { Feed } from "../../platform/feed/feed.js";
import type { DiskBuffers } from "../../platform/files/disk-buffers.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { Runner, Workers } from "../../platform/workers/workers.js";
import { lookUpVersions, type Wanted } from "./look-up.js";
import type { contentTasks } from "./tasks.js";
import { timelineLog } from "./watch.js";

/** A transaction that holds its site's content lock. `now` was read once it had it. */
export interface Editing {
  tx: Tx;
  siteId: number;
  now: Date;
  limits: Limits;
}

const clockAfter = (lock: string) =>
  `with held as materialized (select ${lock}(${lockKey("content")}, $1)) select date_trunc('milliseconds', clock_timestamp()) as now from held`;
const lockForWriting = prepared<{ now: Date }>("lock_content", clockAfter("pg_advisory_xact_lock"));
const waitForWriters = prepared<{ now: Date }>("settle_content", clockAfter("pg_advisory_xact_lock_shared"));

/** Content's parts, and the two sides of its lock. */
export class ContentRepository {
  readonly database: Database;
  readonly sql: Sql;
  readonly keyring: Keyring;
  readonly pager: Pager;
  readonly limits: Limits;
  readonly diskBuffers: DiskBuffers;
  readonly runTask: Runner<typeof contentTasks>;
  readonly runQuickTask: Runner<typeof contentTasks>;
  readonly lookUp = batchLoader((wanted: Wanted[]) => lookUpVersions(this.sql, wanted));
  readonly feed = new Feed(timelineLog(this));
  private readonly writers = new KeyedMutex<number>();
  private readonly settlers = new KeyedMutex<number>();
  /** By site, the `settledNow` whose query has not started yet. */
  private readonly nextSettled = new Map<number, Promise<Date>>();

  constructor(parts: {
    database: Database;
    keyring: Keyring;
    pager: Pager;
    limits: Limits;
    diskBuffers: DiskBuffers;
    workers: Workers;
  }) {
    ({
      database: this.database,
      keyring: this.keyring,
      pager: this.pager,
      limits: this.limits,
      diskBuffers: this.diskBuffers,
    } = parts);
    this.sql = this.database.sql;
    this.runTask = parts.workers.runner("heavy");
    this.runQuickTask = parts.workers.runner("quick");
  }

  /** A site's writers take turns, here first, so that they use one connection between them. */
  async write<T>({ caller, signal }: Context, work: (editing: Editing) => Promise<T>): Promise<T> {
    const siteId = caller.site.id;
    const result = await this.writers.run(siteId, () => {
      signal.throwIfAborted();
      return this.database
        .of(siteId)
        .transaction(async (tx) =>
          work({ tx, siteId, now: nowOf(await lockForWriting(tx, [siteId])), limits: this.limits }),
        );
    });
    this.feed.notify(siteId);
    return result;
  }

  /**
   * The present, once any publish that is committing has done so. A release always gets a later time
   * than its writer's `now`, so what was live up to the time returned can no longer change.
   * A site's callers share queries, so that those behind a long write hold one connection between them.
   */
  settledNow(siteId: number): Promise<Date> {
    const next =
      this.nextSettled.get(siteId) ??
      this.settlers.run(siteId, async () => {
        this.nextSettled.delete(siteId);
        return nowOf(await detached(() => waitForWriters(this.database.of(siteId).sql, [siteId])));
      });
    this.nextSettled.set(siteId, next);
    return next;
  }
}

const nowOf = (rows: { now: Date }[]) => (rows[0] as { now: Date }).now;
