// Changes an index, in a transaction that holds the site's write lock.
import { sql } from "kysely";
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { prepared, type Tx } from "../../../../platform/db/database.js";
import type { Fragment } from "../../../../platform/db/sql/fragments.js";
import { ownPause } from "../pause.js";
import type { Searchable } from "../searchable.js";
import { mergeSegments } from "./build.js";
import type { LiveSegment } from "./live-segment.js";
import { type IndexCache, IndexReader, inMemory, type TailEntry } from "./reader.js";

/** The write that takes a tail past either limit folds it. They bound what a replica must analyse before a query. */
const MAX_TAIL_ROWS = 128;
const MAX_TAIL_BYTES = 2 ** 20;
const ENTRIES_PER_ROW = 1000;

const appendRow = prepared<{ tail_rows: number; tail_bytes: number }>(
  "append_search_tail",
  `with state as (
    insert into search_indexes as i (site_id, key, tail_rows, tail_bytes, is_purge_due) values ($1, $2, 1, octet_length($3::text), $4)
    on conflict (site_id, key) do update set (version, tail_rows, tail_bytes, is_purge_due) =
      (excluded.version, i.tail_rows + 1, i.tail_bytes + excluded.tail_bytes, i.is_purge_due or excluded.is_purge_due)
    returning version, tail_rows, tail_bytes
  ), added as (
    insert into search_tails (site_id, key, number, version, entries) select $1, $2, tail_rows, version, $3 from state
  )
  select tail_rows, tail_bytes from state`,
);

const insertBlock = prepared(
  "insert_search_block",
  "insert into search_blocks (site_id, segment, number, data) values ($1, $2, $3, $4)",
);

export class IndexWriter {
  /** These are the keys of the indexes that have gained segments, which may be worth merging after the commit. */
  readonly folded = new Set<string>();

  constructor(
    private readonly cache: IndexCache,
    private readonly tx: Tx,
    private readonly siteId: number,
  ) {}

  /** With `erases`, housekeeping also removes the words of all deleted documents from the database. */
  async append(searchable: Searchable, entries: TailEntry[], erases = false): Promise<void> {
    for (let at = 0; at < entries.length; at += ENTRIES_PER_ROW) {
      const row = JSON.stringify(entries.slice(at, at + ENTRIES_PER_ROW));
      const [state] = await appendRow(this.tx, [this.siteId, searchable.key, row, erases]);
      if (state && (state.tail_rows >= MAX_TAIL_ROWS || state.tail_bytes >= MAX_TAIL_BYTES))
        await this.fold(searchable);
    }
  }

  /** Stores the tail's documents as a segment for each language, and its deletions in the other segments' rows. */
  async fold(searchable: Searchable): Promise<void> {
    const { tx } = this;
    const { key } = searchable;
    const reader = new IndexReader(this.cache, tx, this.siteId, ownPause());
    const { segments, changed } = await reader.view(searchable);
    const pieces = new Map<string, LiveSegment[]>();
    for (const live of segments) {
      const { id, language } = live.info;
      if (live.info.inMemory) {
        if (live.liveCount) getOrInsert(pieces, language, () => []).push(live);
      } else if (!live.liveCount) await this.remove(key, id);
      else if (changed.has(id))
        await sql`update search_segments set deleted = ${Buffer.from(live.deleted)} where ${this.of(key)} and id = ${id}`.execute(
          tx,
        );
    }
    for (const [language, same] of pieces) {
      const [only] = same.length === 1 && !same[0]?.deletions.length ? same : [];
      await this.insert(key, inMemory(only?.info.inMemory?.data ?? (await mergeSegments(same, reader)).data, language));
    }
    await sql`with emptied as (delete from search_tails where ${this.of(key)})
      update search_indexes set (layout, tail_rows, tail_bytes, is_merge_due) = (gen_random_uuid(), 0, 0, true) where ${this.of(key)}
    `.execute(tx);
    this.folded.add(key);
  }

  /** Puts a merge's result in the place of its inputs. */
  async replace(key: string, inputs: string[], merged: LiveSegment, mustRewrite: boolean): Promise<void> {
    for (const id of inputs) await this.remove(key, id);
    if (merged.liveCount) await this.insert(key, merged, mustRewrite);
    await sql`update search_indexes set layout = gen_random_uuid() where ${this.of(key)}`.execute(this.tx);
  }

  /** Deletes an index or, without a key, all of the site's. */
  async drop(key?: string): Promise<void> {
    const rows = key === undefined ? sql`site_id = ${this.siteId}` : this.of(key);
    const segments = await sql<{ key: string; id: string }>`select key, id from search_segments where ${rows}`.execute(
      this.tx,
    );
    for (const segment of segments.rows) await this.remove(segment.key, segment.id);
    await sql`with emptied as (delete from search_tails where ${rows}) delete from search_indexes where ${rows}`.execute(
      this.tx,
    );
  }

  private async insert(key: string, { info, deleted }: LiveSegment, mustRewrite = false): Promise<void> {
    const { tx, siteId, cache } = this;
    const { id, language, documents, bytes } = info;
    await sql`insert into search_segments (site_id, key, id, language, documents, bytes, deleted, must_rewrite)
      values (${siteId}, ${key}, ${id}, ${language}, ${documents}, ${bytes}, ${Buffer.from(deleted)}, ${mustRewrite})`.execute(
      tx,
    );
    for (const [number, data] of (info.inMemory?.data ?? []).entries()) {
      await insertBlock(tx, [siteId, id, number, data]);
      if (number) cache.keepBlock(id, number, data);
      else cache.keepHead(id, data);
    }
  }

  private async remove(key: string, id: string): Promise<void> {
    const { rows } = await sql<{
      number: number;
    }>`with unlisted as (delete from search_segments where ${this.of(key)} and id = ${id})
      delete from search_blocks where site_id = ${this.siteId} and segment = ${id} returning number`.execute(this.tx);
    for (const { number } of rows) this.cache.items.delete(number ? `${id}/${number}` : id);
  }

  private of(key: string): Fragment {
    return sql`site_id = ${this.siteId} and key = ${key}`;
  }
}
