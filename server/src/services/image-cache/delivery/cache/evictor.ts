import { sql } from "kysely";
import type { Blobs } from "../../../../platform/blobs/blobs.js";
import type { Sql } from "../../../../platform/db/database.js";
import { SingleFlight } from "../../../../platform/queue/single-flight.js";

/** Eviction frees space down to this share of the limit, so that it is not needed again at once. */
const TARGET_SHARE = 0.9;
const BATCH_SIZE = 500;

/**
 * Keeps the cache within its size limit, which all sites share, by evicting the entries with the earliest `keep_time`.
 * That is the time of the last hit, plus ten minutes for each doubling of the number of hits.
 */
export class Evictor {
  /** The hits that `flushHits` has not written yet. */
  private hits = new Map<string, { siteId: number; key: string; hits: number; time: number }>();
  /** The cache's size when it was last counted, plus what this replica has added since. */
  private knownBytes = Number.POSITIVE_INFINITY;
  private addedBytes = 0;
  private readonly eviction = new SingleFlight<void>();

  constructor(
    private readonly sql: Sql,
    private readonly blobs: Blobs,
    private readonly capacity: number,
    /** This callback should start `run`. */
    private readonly onFull: () => void,
  ) {}

  recordHit({ siteId, key }: { siteId: number; key: string }): void {
    const hits = (this.hits.get(`${siteId} ${key}`)?.hits ?? 0) + 1;
    this.hits.set(`${siteId} ${key}`, { siteId, key, hits, time: performance.now() });
  }

  recordAdded(bytes: number): void {
    this.knownBytes += bytes;
    this.addedBytes += bytes;
    if (!this.hasCapacityFor(0)) this.onFull();
  }

  hasCapacityFor(bytes: number): boolean {
    return this.knownBytes + bytes <= this.capacity;
  }

  /** Writes the hits, counts what all replicas have cached, and evicts what exceeds the limit. */
  run(signal: AbortSignal): Promise<void> {
    return this.eviction.join("", async () => {
      do {
        await this.flushHits();
        const addedBefore = this.addedBytes;
        const total = sql<{ bytes: number }>`select coalesce(sum(size), 0)::bigint as bytes from cache_entries`;
        const { rows } = await total.execute(this.sql);
        const bytes = rows[0]?.bytes ?? 0;
        const freed = bytes > this.capacity ? await this.evict(Math.ceil(bytes - TARGET_SHARE * this.capacity)) : 0;
        this.knownBytes = bytes - freed + this.addedBytes - addedBefore;
        if (freed) await this.blobs.collect(signal);
      } while (!this.hasCapacityFor(0) && !signal.aborted);
    });
  }

  async flushHits(): Promise<void> {
    const hits = [...this.hits.values()];
    this.hits = new Map();
    if (!hits.length) return;
    await sql`
      update cache_entries e set hits = least(e.hits::bigint + used.hits, 1000000),
        keep_time = now() - (${performance.now()} - used.time) * interval '1 millisecond'
          + log(2, least(e.hits::bigint + used.hits, 1000000))::float8 * interval '10 minutes'
      from (
        select found.site_id, found.key, given.hits, given.time
        from jsonb_to_recordset(${JSON.stringify(hits)}::jsonb) as given ("siteId" integer, key text, hits bigint, time float8),
          lateral (select site_id, key from cache_entries where site_id = "siteId" and key = given.key for update skip locked) found
      ) used
      where e.site_id = used.site_id and e.key = used.key
    `.execute(this.sql);
  }

  private async evict(wanted: number): Promise<number> {
    let freed = 0;
    while (freed < wanted) {
      const { rows } = await sql<{ size: number }>`
        delete from cache_entries where (site_id, key) in (
          select site_id, key from (
            select site_id, key, sum(size) over (order by keep_time, key) - size as before
            from (select * from cache_entries order by keep_time limit ${BATCH_SIZE} for update skip locked) oldest
          ) counted where before < ${wanted - freed}
        ) returning size
      `.execute(this.sql);
      if (!rows.length) break;
      for (const { size } of rows) freed += size;
    }
    return freed;
  }
}
