import { sql } from "kysely";
import { LRUCache } from "lru-cache";
import type { ImageSource } from "#gen/image_files.js";
import { type Blobs, digestOf, isStillLoose } from "../blobs/blobs.js";
import { type Borrowed, type Contents, sizeOf, storageFailed } from "../blobs/file-store.js";
import { digest } from "../canonical.js";
import { prepared, type Sql } from "../db/database.js";
import type { Fragment } from "../db/fragments.js";
import { siteDeleted } from "../errors.js";
import { Flights } from "../flights.js";

/** Evicting goes this far below the limit, so that it is not needed again at once. */
const KEPT_SHARE = 0.9;
const EVICTED_AT_ONCE = 500;

export interface Entry<Details> {
  siteId: number;
  key: string;
  fileId: string;
  size: number;
  /** Of the file. */
  digest: string;
  details: Details;
}

export interface NewEntry<Details> {
  siteId: number;
  key: string;
  /** Unset for the copy of a fetched source. */
  recipe?: string;
  /** By `sourceTag`. */
  sources: string[];
  details: Details;
}

/** Names a stored picture, or a URL whatever is sent with it, among all sites'. */
export function sourceTag(siteId: number, kind: ImageSource["kind"]): string {
  const text = String(kind?.value).trim();
  const name = kind?.$case === "url" && URL.canParse(text) ? new URL(text).href : text;
  return digest(`${siteId} ${kind?.$case} ${name}`).toString("hex");
}

const COLUMNS = `site_id as "siteId", key, file_id as "fileId", size, digest, details`;
const selectEntry = prepared<Entry<never>>(
  "select_cache_entry",
  `select ${COLUMNS} from cache_entries where site_id = $1 and key = $2`,
);

/** The files that can be made or fetched again, within a size limit for all sites together. */
export class Cache {
  /** Entries used since the uses were last written, which is done in batches. */
  private used = new Map<string, { siteId: number; key: string; hits: number }>();
  /** As last counted, with what this replica has added since. */
  private knownBytes = Number.POSITIVE_INFINITY;
  private addedBytes = 0;
  private readonly sourceDrops = new LRUCache<string, number>({ max: 10_000 });
  private readonly eviction = new Flights<void>();

  constructor(
    private readonly sql: Sql,
    private readonly blobs: Blobs,
    private readonly capacity: number,
    /** Should start a `tidy`. */
    private readonly onFull: () => void,
  ) {}

  async find<Details>(siteId: number, key: string): Promise<Entry<Details> | undefined> {
    return (await selectEntry(this.sql, [siteId, key]))[0];
  }

  /** Replaces any entry of that key. */
  async add<Details>(entry: NewEntry<Details>, contents: Contents): Promise<Entry<Details>> {
    const { siteId, key, recipe = null, sources, details } = entry;
    const size = sizeOf(contents);
    const fileDigest = await digestOf(contents);
    const fileId = await this.blobs.writeLoose(siteId, contents);
    const { numAffectedRows } = await sql`
      with loose as (delete from loose_files where ${isStillLoose(fileId)} returning id)
      insert into cache_entries (site_id, key, recipe, sources, file_id, size, digest, details)
      select ${siteId}, ${key}, ${recipe}, ${sources}::text[], id, ${size}, ${fileDigest}, ${JSON.stringify(details)}::jsonb from loose
      on conflict (site_id, key) do update set (file_id, size, digest, details, create_time, keep_time) =
        (excluded.file_id, excluded.size, excluded.digest, excluded.details, now(), greatest(cache_entries.keep_time, now()))
    `.execute(this.sql);
    if (!numAffectedRows) throw storageFailed(new Error("a write took so long that its file may have been collected"));
    this.knownBytes += size;
    this.addedBytes += size;
    if (!this.hasRoomFor(0)) this.onFull();
    return { siteId, key, fileId, size, digest: fileDigest, details };
  }

  /** Ask before work for a new entry: a URL outlasts its site. */
  async checkSite(siteId: number): Promise<void> {
    await this.sql.selectFrom("sites").select("id").where("id", "=", siteId).executeTakeFirstOrThrow(siteDeleted);
  }

  /** An entry whose file is lost, as after a restore, is dropped, so that the next try fares better. */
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

  noteUse({ siteId, key }: { siteId: number; key: string }): void {
    const use = this.used.get(`${siteId} ${key}`);
    if (use) use.hits++;
    else this.used.set(`${siteId} ${key}`, { siteId, key, hits: 1 });
  }

  async resultsOf<Details>(siteId: number, recipe: string) {
    const { rows } = await sql<{ details: Details; size: number; create_time: Date }>`
      select details, size, create_time from cache_entries where site_id = ${siteId} and recipe = ${recipe} order by create_time
    `.execute(this.sql);
    return rows;
  }

  /** These two return how many results they dropped. */
  dropRecipe(siteId: number, recipe: string): Promise<number> {
    return this.drop(sql`site_id = ${siteId} and recipe = ${recipe}`);
  }

  dropSource(tag: string): Promise<number> {
    this.sourceDrops.set(tag, this.dropsOf(tag) + 1);
    return this.drop(sql`sources @> array[${tag}]::text[]`);
  }

  /** Changes when this replica drops the source, so that work under way can tell. */
  dropsOf(tag: string): number {
    return this.sourceDrops.get(tag) ?? 0;
  }

  /** Drops what a recipe gave with other pictures or fonts. The keys of its present results start with `version`. */
  async dropOutdated(siteId: number, recipe: string, version: string): Promise<void> {
    await this.drop(sql`site_id = ${siteId} and recipe = ${recipe} and not starts_with(key, ${version})`);
  }

  async dropEntry({ siteId, key, fileId }: Entry<unknown>): Promise<void> {
    await this.drop(sql`site_id = ${siteId} and key = ${key} and file_id = ${fileId}`);
  }

  hasRoomFor(bytes: number): boolean {
    return this.knownBytes + bytes <= this.capacity;
  }

  /** Writes the uses down, counts what all replicas have cached, and evicts what is over the limit. */
  tidy(signal: AbortSignal): Promise<void> {
    return this.eviction.join("", async () => {
      do {
        await this.writeUses();
        const addedBefore = this.addedBytes;
        const { rows } = await sql<{
          bytes: number;
        }>`select coalesce(sum(size), 0)::bigint as bytes from cache_entries`.execute(this.sql);
        const bytes = rows[0]?.bytes ?? 0;
        const freed = bytes > this.capacity ? await this.evict(Math.ceil(bytes - KEPT_SHARE * this.capacity)) : 0;
        this.knownBytes = bytes - freed + this.addedBytes - addedBefore;
        if (freed) await this.blobs.collect(signal);
      } while (!this.hasRoomFor(0) && !signal.aborted);
    });
  }

  /** Each doubling of an entry's uses keeps it as long as a use ten minutes later would. */
  async writeUses(): Promise<void> {
    const uses = [...this.used.values()];
    this.used = new Map();
    if (!uses.length) return;
    await sql`
      update cache_entries e set hits = least(e.hits::bigint + used.hits, 1000000),
        keep_time = now() + log(2, least(e.hits::bigint + used.hits, 1000000))::float8 * interval '10 minutes'
      from (
        select found.site_id, found.key, given.hits
        from jsonb_to_recordset(${JSON.stringify(uses)}::jsonb) as given ("siteId" integer, key text, hits bigint),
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
            from (select * from cache_entries order by keep_time limit ${EVICTED_AT_ONCE} for update skip locked) oldest
          ) counted where before < ${wanted - freed}
        ) returning size
      `.execute(this.sql);
      if (!rows.length) break;
      for (const { size } of rows) freed += size;
    }
    return freed;
  }

  private async drop(condition: Fragment): Promise<number> {
    const { rows } = await sql<{ results: number }>`
      with dropped as (delete from cache_entries where ${condition} returning recipe) select count(recipe) as results from dropped
    `.execute(this.sql);
    return rows[0]?.results ?? 0;
  }
}
