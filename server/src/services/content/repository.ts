// Content's lock. A writer holds its site's advisory lock, and gives each release a time later than the one at which it
// got the lock. A reader that needs a past that cannot change takes the same lock shared, through `settledNow`.
// Plain reads of what is live take no lock.
import { detached } from "../../api/call-scope.js";
import type { Context } from "../../api/caller.js";
import type { Limits } from "../../api/limits.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import { prepared, type Tx } from "../../platform/db/database.js";
import { lockKey } from "../../platform/db/sql/advisory-locks.js";
import { batchLoader } from "../../platform/db/sql/batch-loader.js";
import type { Platform } from "../../platform/index.js";
import type { Store } from "../object-store/index.js";
import { lookUpVersions, type VersionLookup } from "./look-up.js";
import { readPresents } from "./present.js";
import type { contentTasks } from "./tasks.js";

/** A session is a transaction that holds its site's content lock. `now` was read after the lock was taken. */
export interface ContentSession {
  tx: Tx;
  siteId: number;
  now: Date;
  limits: Limits;
}

const clockAfter = (lock: string) =>
  `with held as materialized (select ${lock}(${lockKey("content")}, $1)) select date_trunc('milliseconds', clock_timestamp()) as now from held`;
const lockForWriting = prepared<{ now: Date }>("lock_content", clockAfter("pg_advisory_xact_lock"));
const waitForWriters = prepared<{ now: Date }>("settle_content", clockAfter("pg_advisory_xact_lock_shared"));

export type ContentRepository = ReturnType<typeof createRepository>;

/** Gathers what Content's calls use. `onCommit` is called after each write. */
export function createRepository(platform: Platform, store: Store, onCommit: (siteId: number) => void) {
  const { database, keyring, pager, limits, diskBuffers, workers } = platform;
  const writers = new KeyedMutex<number>();
  const settlers = new KeyedMutex<number>();
  /** Holds each site's `settledNow` whose query has not started yet. */
  const nextSettled = new Map<number, Promise<Date>>();

  /** Runs `work` under the lock. A site's writers queue in memory first, so that they use one connection at a time. */
  async function write<T>({ caller, signal }: Context, work: (session: ContentSession) => Promise<T>): Promise<T> {
    const siteId = caller.site.id;
    const result = await writers.run(siteId, () => {
      signal.throwIfAborted();
      return database
        .of(siteId)
        .transaction(async (tx) => work({ tx, siteId, limits, now: nowOf(await lockForWriting(tx, [siteId])) }));
    });
    onCommit(siteId);
    return result;
  }

  /**
   * Returns the current time once no write is committing, so what was live up to that time can no longer change.
   * A site's callers share queries, so that those behind a long write hold only one connection.
   */
  function settledNow(siteId: number): Promise<Date> {
    const next =
      nextSettled.get(siteId) ??
      settlers.run(siteId, async () => {
        nextSettled.delete(siteId);
        return nowOf(await detached(() => waitForWriters(database.of(siteId).sql, [siteId])));
      });
    nextSettled.set(siteId, next);
    return next;
  }

  const runTask = workers.runner<typeof contentTasks>();
  const lookUp = batchLoader((wanted: VersionLookup[]) => lookUpVersions(database.sql, wanted));
  const readPresent = batchLoader((siteIds: number[]) => readPresents(database.sql, siteIds));
  return { store, database, keyring, pager, limits, diskBuffers, runTask, lookUp, readPresent, write, settledNow };
}

const nowOf = (rows: { now: Date }[]) => (rows[0] as { now: Date }).now;
