// The full-text index of each definition that has searchable fields. It lives in the database, and is ranked in memory.
//
// A row for each word of each object would make writes several times as slow, and summing such rows in SQL would make
// queries slow. So an index is a log-structured one, as Lucene's is:
//
// - A write appends one row to the index's tail, in its own transaction, with the searchable texts that it has changed
//   and the paths that it has deleted. It reads nothing.
// - The write that fills the tail folds it into an immutable segment (segment.ts), and marks what the tail has replaced
//   in a bitmap of each older segment. So the tail stays short, even during an import.
// - In the background, segments of a size are merged, and deleted documents dropped. A merge changes no result: it may
//   be late, fail, or lose against another replica's.
//
// A query works on a view: the segments with their bitmaps, and the tail, analysed into more segments in memory. A replica
// keeps its last view, and the statement that reads a page checks that the view is current (query/assumptions.ts). If it
// is not, one statement reads what is new. Versions and ids are random, not counted, so nothing that was cached before a
// rollback, a failover or a restore can pass for current.
//
// Views, heads and blocks share one cache of a fixed size. The index holds paths and texts, and does not read `objects`.
import { sql } from "kysely";
import { detached } from "../../../../api/call-scope.js";
import { isSiteDeleted } from "../../../../api/errors.js";
import type { Database, Sql } from "../../../../platform/db/database.js";
import { withoutReserve } from "../../../../platform/db/embedded/reserve-access.js";
import { WrongAssumption } from "../../query/assumptions.js";
import type { WriteSession } from "../../write/session.js";
import { sharedPause } from "../pause.js";
import { Searchable } from "../searchable.js";
import { mergeSegments } from "./build.js";
import { chooseMerge } from "./merge-policy.js";
import { IndexCache, IndexReader, inMemory, type StoredSegment, toLiveSegment } from "./reader.js";

export interface SearchIndexOptions {
  cacheBytes: number;
  onMergeError(error: unknown): void;
}

type Write = <T>(siteId: number, work: (session: WriteSession) => Promise<T>) => Promise<T>;

export class SearchIndexes {
  readonly cache: IndexCache;
  /** A replica runs one merge at a time, and takes these indexes in turn. */
  private readonly due = new Map<string, { siteId: number; key: string }>();
  private running: Promise<void> | undefined;
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly write: Write,
    private readonly options: SearchIndexOptions,
  ) {
    this.cache = new IndexCache(options.cacheBytes);
  }

  mergeSoon(siteId: number, key: string): void {
    this.due.set(`${siteId} ${key}`, { siteId, key });
    this.running ??= detached(() => withoutReserve(() => this.mergeAll()));
  }

  /** Takes up the merges that a stopped replica has left, and starts to remove the words of erased objects. */
  async runHousekeeping(): Promise<void> {
    const { rows } = await sql<{ site_id: number; key: string; is_purge_due: boolean }>`
      select site_id, key, is_purge_due from search_indexes where is_merge_due or is_purge_due
    `.execute(this.database.sql);
    for (const { site_id: siteId, key, is_purge_due } of rows) {
      if (is_purge_due) await this.write(siteId, (session) => beginPurge(session, key)).catch(this.report);
      this.mergeSoon(siteId, key);
    }
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private readonly report = (error: unknown) => {
    if (!isSiteDeleted(error) && !this.stopping.signal.aborted) this.options.onMergeError(error);
  };

  private async mergeAll(): Promise<void> {
    for (const [name, index] of this.due) {
      this.due.delete(name);
      // If an input has gone, another replica is merging, or the index was dropped.
      const hasMerged = await this.mergeOnce(index.siteId, index.key).catch((error) => {
        if (!(error instanceof WrongAssumption)) this.report(error);
      });
      if (hasMerged) this.due.set(name, index);
    }
    this.running = undefined;
  }

  private async mergeOnce(siteId: number, key: string): Promise<boolean> {
    const { signal } = this.stopping;
    const database = this.database.of(siteId, { signal }).sql;
    const before = await listSegments(database, siteId, key);
    const chosen = chooseMerge(before.map(({ live }) => live));
    const inputs = chosen.length
      ? chosen
      : before.flatMap(({ live, mustRewrite }) => (mustRewrite ? [live] : [])).slice(0, 1);
    const [first] = inputs;
    if (!first) {
      await sql`update search_indexes set is_merge_due = false
        where site_id = ${siteId} and key = ${key} and (layout = ${before[0]?.layout ?? null}) is not false`.execute(
        database,
      );
      return false;
    }
    const pause = () => sharedPause()?.then(() => signal.throwIfAborted());
    const { data, renumbered } = await mergeSegments(inputs, new IndexReader(this.cache, database, siteId, pause));
    const ids = inputs.map(({ info }) => info.id);
    await this.write(siteId, async ({ tx, searchIndex }) => {
      // A fold may have deleted more of the inputs' documents meanwhile.
      const current = new Map((await listSegments(tx, siteId, key)).map((one) => [one.live.info.id, one]));
      const deleted = ids.flatMap((id, at) => {
        const now = current.get(id);
        if (!now) throw new WrongAssumption();
        return [...now.live.deletions].map((old) => renumbered[at]?.[old] ?? -1).filter((number) => number >= 0);
      });
      const mustRewrite = deleted.length > 0 && ids.some((id) => current.get(id)?.mustRewrite);
      await searchIndex.replace(key, ids, inMemory(data, first.info.language).without(deleted), mustRewrite);
    });
    return true;
  }
}

async function listSegments(tx: Sql, siteId: number, key: string) {
  const { rows } = await sql<StoredSegment & { layout: string; must_rewrite: boolean }>`
    select layout, must_rewrite, id, language, documents, bytes, encode(deleted, 'hex') as deleted
    from search_indexes join search_segments using (site_id, key) where site_id = ${siteId} and key = ${key}
  `.execute(tx);
  return rows.map(({ layout, must_rewrite, ...stored }) => ({
    layout,
    mustRewrite: must_rewrite,
    live: toLiveSegment(stored),
  }));
}

/** Any segment with a deleted document may hold an earlier version of an erased object. */
async function beginPurge({ tx, siteId, catalog, searchIndex }: WriteSession, key: string): Promise<void> {
  const searchable = Searchable.of(
    [...catalog.all, ...catalog.versioned].find(({ collection }) => collection.key === key),
  );
  if (searchable) await searchIndex.fold(searchable);
  await sql`with marked as (
      update search_segments set must_rewrite = true where site_id = ${siteId} and key = ${key} and deleted <> ''
    )
    update search_indexes set is_purge_due = false where site_id = ${siteId} and key = ${key}`.execute(tx);
}
