import { sql } from "kysely";
import { LRUCache } from "lru-cache";
import { PlinthError, siteDeleted } from "../../../../api/errors.js";
import type { Blobs } from "../../../../platform/blobs/blobs.js";
import type { Borrowed } from "../../../../platform/blobs/file-store.js";
import type { Sql } from "../../../../platform/db/database.js";
import type { Fragment } from "../../../../platform/db/sql/fragments.js";
import type { Log } from "../../../../platform/telemetry/log.js";
import { type Entry, type NewEntry, selectEntry, writeEntries } from "./entries.js";
import type { Evictor } from "./evictor.js";
import { WriteBuffer } from "./write-buffer.js";

const BATCH_MS = 200;
/** With more unwritten entries than this, the storage is falling behind, and `addBuffered` waits for it. */
const MAX_UNWRITTEN = 64;

/**
 * Caches the files that can be made again: rendered results, and copies of `url` sources. Small results are written in
 * batches, so a method that reads or deletes entries first flushes the buffered ones that it might miss.
 */
export class Cache {
  private readonly sourceDrops = new LRUCache<string, number>({ max: 10_000 });
  private readonly writeBuffer = new WriteBuffer<NewEntry<unknown>>(BATCH_MS, async (siteId, entries) => {
    await this.tryToAdd(siteId, entries).catch((err) => this.log.error({ err }, "a result could not be cached"));
  });

  constructor(
    private readonly sql: Sql,
    private readonly blobs: Blobs,
    readonly evictor: Evictor,
    private readonly log: Log,
  ) {}

  isUnwritten(siteId: number, key: string): boolean {
    return this.writeBuffer.itemsOf(siteId).some((entry) => entry.key === key);
  }

  async find<Details>(siteId: number, key: string): Promise<Entry<Details> | undefined> {
    if (this.isUnwritten(siteId, key)) await this.flush(siteId);
    return (await selectEntry(this.sql, [siteId, key]))[0];
  }

  async add<Details>(siteId: number, entries: NewEntry<Details>[]): Promise<Entry<Details>[]> {
    const added = await writeEntries({ sql: this.sql, blobs: this.blobs }, siteId, entries);
    this.evictor.recordAdded(added.reduce((sum, { size }) => sum + size, 0));
    return added;
  }

  /** Adds results, and adds nothing if the storage is unavailable or the site is gone: they can still be served. */
  tryToAdd<Details>(siteId: number, entries: NewEntry<Details>[]): Promise<Entry<Details>[]> {
    return this.add(siteId, entries).catch((error) => {
      if (!(error instanceof PlinthError)) throw error;
      if (error.reason !== "NOT_FOUND") this.log.warn({ err: error.cause ?? error }, "a result could not be cached");
      return [];
    });
  }

  /** Adds a result in a batch with the site's next ones. `written` never rejects. */
  async addBuffered(siteId: number, entry: NewEntry<unknown>): Promise<{ written: Promise<void> }> {
    const written = this.writeBuffer.add(siteId, entry);
    if (this.writeBuffer.itemsOf().length > MAX_UNWRITTEN) await this.flush(siteId);
    return { written };
  }

  /** Writes the buffered entries of one site, or of all. */
  flush(siteId?: number): Promise<void> {
    return this.writeBuffer.flush(siteId);
  }

  /** Throws if the site is deleted. Call it before working on a new entry, because a URL outlives its site. */
  async checkSite(siteId: number): Promise<void> {
    await this.sql.selectFrom("sites").select("id").where("id", "=", siteId).executeTakeFirstOrThrow(siteDeleted);
  }

  /**
   * Borrows an entry's file. If the file is lost, as after a restore, the entry is dropped so that a retry succeeds.
   */
  async borrow(entry: Entry<unknown>): Promise<Borrowed> {
    try {
      return await this.blobs.borrow(entry.siteId, entry.fileId);
    } catch (error) {
      const file = await this.blobs.read(entry.siteId, entry.fileId, 0, 1);
      if (file) file.destroy();
      else await this.dropEntry(entry);
      throw error;
    }
  }

  async setDetails({ siteId, key, fileId }: Entry<unknown>, details: unknown): Promise<void> {
    await sql`
      update cache_entries set details = ${JSON.stringify(details)}::jsonb where site_id = ${siteId} and key = ${key} and file_id = ${fileId}
    `.execute(this.sql);
  }

  async resultsOf<Details>(siteId: number, specKey: string) {
    await this.flush(siteId);
    const { rows } = await sql<{ details: Details; size: number; create_time: Date }>`
      select details, size, create_time from cache_entries where site_id = ${siteId} and recipe = ${specKey} order by create_time, key
    `.execute(this.sql);
    return rows;
  }

  /** Drops the results of a transform spec, and returns their number. */
  async dropSpec(siteId: number, specKey: string): Promise<number> {
    await this.flush(siteId);
    return this.drop(sql`site_id = ${siteId} and recipe = ${specKey}`);
  }

  /** Drops a source's copy and all results that were made from it, and returns the number of results. */
  async dropSource(siteId: number, tag: string): Promise<number> {
    this.sourceDrops.set(tag, this.dropsOf(tag) + 1);
    await this.flush(siteId);
    return this.drop(sql`sources @> array[${tag}]::text[]`);
  }

  /** Returns a count that changes when this replica drops the source, so that a fetch in progress can notice. */
  dropsOf(tag: string): number {
    return this.sourceDrops.get(tag) ?? 0;
  }

  async dropEntry({ siteId, key, fileId }: Entry<unknown>): Promise<void> {
    await this.drop(sql`site_id = ${siteId} and key = ${key} and file_id = ${fileId}`);
  }

  private async drop(condition: Fragment): Promise<number> {
    const { rows } = await sql<{ results: number }>`
      with dropped as (delete from cache_entries where ${condition} returning recipe) select count(recipe) as results from dropped
    `.execute(this.sql);
    return rows[0]?.results ?? 0;
  }
}
