// Content's lock. A writer holds its site's advisory lock, and gives each release a time later than the one at which it
// got the lock. A reader that needs a past that cannot change takes the same lock shared, through `settledNow`.
// Plain reads of what is live take no lock.
//
// On a site with content types a writer holds the store's lock too, so that definitions and objects cannot change under
// it. A type is defined under both locks, so a writer that holds content's knows whether the site has any.

import { LRUCache } from "lru-cache";
import { detached } from "../../api/call-scope.js";
import type { Context } from "../../api/caller.js";
import type { Limits } from "../../api/limits.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import { prepared, type Tx } from "../../platform/db/database.js";
import { lockKey } from "../../platform/db/sql/advisory-locks.js";
import { batchLoader } from "../../platform/db/sql/batch-loader.js";
import type { Platform } from "../../platform/index.js";
import type { Store } from "../object-store/index.js";
import { EntryWriter } from "./entry-writer.js";
import { lookUpVersions, type VersionLookup } from "./look-up.js";
import { PresentStates } from "./present.js";
import type { contentTasks } from "./tasks.js";

/** A session is a transaction that holds its site's content lock. `now` was read after the lock was taken. */
export interface ContentSession {
  tx: Tx;
  siteId: number;
  now: Date;
  limits: Limits;
  /** This is set if the site has content types. */
  entries?: EntryWriter;
}

type TypedSession = Required<ContentSession>;

const clockAfter = (lock: string, more = "") =>
  `with held as materialized (select ${lock}(${lockKey("content")}, $1)) select date_trunc('milliseconds', clock_timestamp()) as now${more} from held`;
const lockForWriting = prepared<{ now: Date; has_types: boolean }>(
  "lock_content",
  clockAfter("pg_advisory_xact_lock", ", has_versioned_collections($1) as has_types"),
);
const waitForWriters = prepared<{ now: Date }>("settle_content", clockAfter("pg_advisory_xact_lock_shared"));

export type ContentRepository = ReturnType<typeof createRepository>;

/** Gathers what Content's calls use. `onCommit` is called after each write. */
export function createRepository(platform: Platform, store: Store, onCommit: (siteId: number) => void) {
  const { database, keyring, pager, limits, diskBuffers, workers } = platform;
  const writers = new KeyedMutex<number>();
  const settlers = new KeyedMutex<number>();
  /** Holds each site's `settledNow` whose query has not started yet. */
  const nextSettled = new Map<number, Promise<Date>>();
  const lastSettled = new LRUCache<number, Date>({ max: 1000 });

  /** Holds the sites that had content types at their last write on this replica. */
  const typedSites = new Set<number>();

  /** A site's writers queue in memory first, so that they use one connection at a time. */
  async function queued<T>({ caller, signal }: Context, work: () => Promise<T>): Promise<T> {
    const result = await writers.run(caller.site.id, () => {
      signal.throwIfAborted();
      return work();
    });
    onCommit(caller.site.id);
    return result;
  }

  /** Takes the store's lock and then content's, always in that order. */
  function lockBoth<T>({ caller, signal }: Context, work: (session: TypedSession) => Promise<T>): Promise<T> {
    const siteId = caller.site.id;
    return store.write({ siteId, signal }, async (stored) => {
      const { tx } = stored;
      const now = nowOf(await lockForWriting(tx, [siteId]));
      const entries = new EntryWriter(stored, now, caller);
      const result = await work({ tx, siteId, limits, now, entries });
      await entries.settle();
      if (stored.catalog.versioned.length) typedSites.add(siteId);
      else typedSites.delete(siteId);
      return result;
    });
  }

  /** Runs `work` under the lock, and under the store's too if the site has content types. */
  function write<T>(context: Context, work: (session: ContentSession) => Promise<T>): Promise<T> {
    const siteId = context.caller.site.id;
    const plainly = async (tx: Tx) => {
      const rows = await lockForWriting(tx, [siteId]);
      return rows[0]?.has_types ? undefined : { result: await work({ tx, siteId, limits, now: nowOf(rows) }) };
    };
    return queued(context, async () => {
      const plain = typedSites.has(siteId) ? undefined : await database.of(siteId).transaction(plainly);
      return plain ? plain.result : lockBoth(context, work);
    });
  }

  /** Runs `work` under both locks, as a change of content types must. */
  const writeWithStore = <T>(context: Context, work: (session: TypedSession) => Promise<T>): Promise<T> =>
    queued(context, () => lockBoth(context, work));

  /**
   * Returns the current time once no write is committing, so what was live up to that time can no longer change.
   * A site's callers share queries, so that those behind a long write hold only one connection.
   */
  function settledNow(siteId: number): Promise<Date> {
    const next =
      nextSettled.get(siteId) ??
      settlers.run(siteId, async () => {
        nextSettled.delete(siteId);
        const now = nowOf(await detached(() => waitForWriters(database.of(siteId).sql, [siteId])));
        lastSettled.set(siteId, now);
        return now;
      });
    nextSettled.set(siteId, next);
    return next;
  }

  /** Tells whether a time has passed, in which case no write that is committing can change what was live then. */
  async function isPast(siteId: number, time: Date): Promise<boolean> {
    const known = lastSettled.get(siteId);
    return (known !== undefined && time <= known) || time <= (await settledNow(siteId));
  }

  const runTask = workers.runner<typeof contentTasks>();
  const lookUp = batchLoader((wanted: VersionLookup[]) => lookUpVersions(database.sql, wanted));
  return {
    store,
    database,
    keyring,
    pager,
    limits,
    diskBuffers,
    runTask,
    lookUp,
    presentStates: new PresentStates(),
    write,
    writeWithStore,
    settledNow,
    isPast,
  };
}

const nowOf = (rows: { now: Date }[]) => (rows[0] as { now: Date }).now;
