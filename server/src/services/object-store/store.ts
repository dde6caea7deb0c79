import type { Limits } from "../../api/limits.js";
import type { Pager } from "../../api/paging.js";
import { type Database, prepared } from "../../platform/db/database.js";
import { batchLoader } from "../../platform/db/sql/batch-loader.js";
import { Feed } from "../../platform/feed/feed.js";
import type { DiskBuffers } from "../../platform/files/disk-buffers.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import { type ChangeEvent, changeLog } from "./change-log.js";
import { CatalogCache } from "./definitions/catalog.js";
import { SharedReads } from "./expand/shared-reads.js";
import { type ObjectRow, UNWRITTEN_ROOT } from "./objects.js";
import type { Path } from "./paths.js";
import { Snapshots } from "./query/snapshots.js";
import { lookUpObjects, type ObjectKey } from "./read.js";
import { SearchIndexes, type SearchIndexOptions } from "./search/index/indexes.js";
import { IndexWriter } from "./search/index/writer.js";
import type { WriteRequest } from "./write/group.js";
import { WriteQueue } from "./write/group-commit.js";
import type { Results } from "./write/request-records.js";
import { type WriteHook, type Writer, WriteSession } from "./write/session.js";

const lockSite = prepared<{ last_change: number; definitions_version: string; now: Date }>(
  "lock_store",
  `insert into store_state as state (site_id) values ($1)
  on conflict (site_id) do update set last_change = state.last_change
  returning last_change, definitions_version, clock_timestamp()::timestamptz(3) as now`,
);

/** All access to objects starts here: a look-up, a snapshot, a query or a write. */
export class Store {
  readonly feed: Feed<ChangeEvent>;
  readonly snapshots: Snapshots;
  readonly sharedReads: SharedReads;
  readonly searchIndexes: SearchIndexes;
  private readonly catalogs = new CatalogCache();
  private readonly writers = new WriteQueue((siteId, signal, work) =>
    this.transact(this.database.of(siteId, { signal }), { siteId, signal }, work),
  );
  private readonly hooks: WriteHook[] = [];
  private readonly lookUp;

  constructor(
    readonly database: Database,
    readonly keyring: Keyring,
    readonly pager: Pager,
    readonly limits: Limits,
    readonly diskBuffers: DiskBuffers,
    searchOptions: SearchIndexOptions,
  ) {
    this.feed = new Feed(changeLog(database));
    this.snapshots = new Snapshots(database, this.catalogs, (siteId, work) => this.writers.exclusively(siteId, work));
    this.sharedReads = new SharedReads(database);
    this.searchIndexes = new SearchIndexes(database, (siteId, work) => this.write({ siteId }, work), searchOptions);
    this.lookUp = batchLoader((wanted: ObjectKey[]) => lookUpObjects(database.sql, wanted));
  }

  /** Lets another service take part in every write. It must be added before the server listens. */
  addWriteHook(hook: WriteHook): void {
    this.hooks.push(hook);
  }

  async get(siteId: number, path: Path): Promise<ObjectRow | undefined> {
    return (await this.lookUp({ siteId, key: path.key })) ?? (path.isRoot ? UNWRITTEN_ROOT : undefined);
  }

  /** Runs `work` in a transaction of its own that holds the site's write lock (see write/session.ts). */
  write<T>(writer: Writer, work: (session: WriteSession) => Promise<T>): Promise<T> {
    const { siteId } = writer;
    return this.writers.exclusively(siteId, () => this.transact(this.database.of(siteId), writer, work));
  }

  /** Applies one call's writes, which may share their transaction with other calls' (see write/group-commit.ts). */
  commit(request: WriteRequest): Promise<Results> {
    return this.writers.commit(request);
  }

  private async transact<T>(
    database: Database,
    { siteId, caller, signal }: Writer,
    work: (session: WriteSession) => Promise<T>,
  ) {
    signal?.throwIfAborted();
    const { result, folded } = await database.transaction(async (tx) => {
      const [state] = await lockSite(tx, [siteId]);
      if (!state) throw new Error("the lock returned no row");
      const catalog = await this.catalogs.at(tx, siteId, state.definitions_version);
      const searchIndex = new IndexWriter(this.searchIndexes.cache, tx, siteId);
      const context = { tx, siteId, searchIndex, limits: this.limits, now: state.now, lastChange: state.last_change };
      const session = new WriteSession(context, catalog, caller, state.definitions_version, this.hooks, signal);
      const result = await work(session);
      await session.references.settle();
      await session.flush();
      return { result, folded: searchIndex.folded };
    });
    this.feed.notify(siteId);
    for (const key of folded) this.searchIndexes.mergeSoon(siteId, key);
    return result;
  }
}
