// Reads an index from the database, through the replica's cache.
import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { LRUCache } from "lru-cache";
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { prepared, type Sql } from "../../../../platform/db/database.js";
import type { Fragment } from "../../../../platform/db/sql/fragments.js";
import { SingleFlight } from "../../../../platform/queue/single-flight.js";
import { WrongAssumption } from "../../query/assumptions.js";
import { type Pause, sharedPause } from "../pause.js";
import type { Document, Searchable } from "../searchable.js";
import { buildSegment, type SegmentData } from "./build.js";
import { LiveSegment, type SegmentInfo, type SegmentReader } from "./live-segment.js";
import { type Block, type Postings, readBlock, Segment } from "./segment.js";

const BLOCKS_PER_STATEMENT = 16;
/** Each cached item counts for this much more than its data. */
const OVERHEAD_BYTES = 2000;
const NO_ID = "00000000-0000-0000-0000-000000000000";

/** An entry with no document is a deletion. `replaces` says whether the index may hold the path already. */
export type TailEntry = [path: string, replaces: boolean, document?: Document];

/** A view is all of an index at one instant. */
export interface View {
  version: string;
  layout: string;
  tailRows: number;
  segments: LiveSegment[];
  /** These are the ids of the stored segments from which the tail deletes documents. */
  changed: ReadonlySet<string>;
}

const EMPTY: View = { version: NO_ID, layout: NO_ID, tailRows: 0, segments: [], changed: new Set() };

export type StoredSegment = SegmentInfo & { deleted: string };

interface StateRow {
  definitions_version: string;
  version: string | null;
  layout: string;
  tail_rows: number;
  /** This is null if the known view's segments and tail are still there, and `tail` then holds only the rows after them. */
  segments: StoredSegment[] | null;
  /** The rows' JSON is joined by commas, as the driver is slow to parse a long array. */
  tail: string | null;
}

const readState = prepared<StateRow>(
  "read_search_index",
  `select definitions_version, version, layout, tail_rows,
    case when not continues then array(
      select json_build_object('id', id, 'language', language, 'documents', documents, 'bytes', bytes, 'deleted', encode(deleted, 'hex'))
      from search_segments where site_id = $1 and key = $2 order by id) end as segments,
    (select string_agg(entries, ',' order by number) from search_tails
      where site_id = $1 and key = $2 and number > case when continues then $5 else 0 end) as tail
  from store_state left join (
    select version, layout, tail_rows, layout = $3 and ($5::int = 0 or exists (
      select from search_tails where site_id = $1 and key = $2 and number = $5 and version = $4)) as continues
    from search_indexes where site_id = $1 and key = $2
  ) state on true where site_id = $1`,
);

const readBlocks = prepared<{ number: number; data: Buffer }>(
  "read_search_blocks",
  `select number, data from unnest($3::int[]) as wanted (wanted),
    lateral (select number, data from search_blocks where site_id = $1 and segment = $2 and number = wanted offset 0) found`,
);

/** Tests whether a view is current. */
export const isCurrentSql = (siteId: number, key: string, { version, layout }: View): Fragment =>
  sql`coalesce((select version = ${version} and layout = ${layout} from search_indexes where site_id = ${siteId} and key = ${key}),
    ${version === NO_ID})`;

/** Gives the `versionOf` each of a site's indexes, by their keys. */
export const indexVersionsSql = (siteId: number): Fragment =>
  sql`(select jsonb_object_agg(key, version || ' ' || layout) from search_indexes where site_id = ${siteId})`;

export const versionOf = ({ version, layout }: View): string | undefined =>
  version === NO_ID ? undefined : `${version} ${layout}`;

/** A segment's id is random and its data never changes, so only a view can be out of date. */
export class IndexCache {
  readonly items: LRUCache<string, object>;
  readonly loads = new SingleFlight<unknown>();

  constructor(maxSize: number) {
    this.items = new LRUCache({ maxSize });
  }

  keep<Item extends object>(key: string, item: Item, bytes: number): Item {
    this.items.set(key, item, { size: bytes + OVERHEAD_BYTES });
    return item;
  }

  keepHead(id: string, data: Buffer): Segment {
    const segment = new Segment(data);
    return this.keep(id, segment, data.length + segment.paths.heapBytes + segment.dictionary.heapBytes);
  }

  keepBlock(id: string, number: number, data: Buffer): Block {
    return this.keep(`${id}/${number}`, readBlock(data), data.length);
  }
}

/** Its methods throw `WrongAssumption` if a segment has gone, which cannot happen in a snapshot or under the site's lock. */
export class IndexReader implements SegmentReader {
  /** `shared` is given outside a transaction, where calls may share a load. Inside one, that could wait for its connection. */
  constructor(
    readonly cache: IndexCache,
    private readonly tx: Sql,
    private readonly siteId: number,
    readonly pause: Pause,
    private readonly shared?: () => Sql,
  ) {}

  /** Returns the view that this replica read last, which may be out of date. */
  lastSeen(searchable: Searchable): View | undefined {
    return this.cache.items.get(this.keyOf(searchable)) as View | undefined;
  }

  remember(searchable: Searchable, view: View): View {
    return this.cache.keep(this.keyOf(searchable), view, bytesOf(view.segments));
  }

  /** Reads what has changed since the last view. `definitionsVersion` is checked, if the definition was only assumed. */
  async view(searchable: Searchable, definitionsVersion?: string): Promise<View> {
    const known = this.lastSeen(searchable) ?? EMPTY;
    const [state] = await readState(this.tx, [
      this.siteId,
      searchable.key,
      known.layout,
      known.version,
      known.tailRows,
    ]);
    if (definitionsVersion && definitionsVersion !== state?.definitions_version) throw new WrongAssumption();
    if (!state?.version) return EMPTY;
    const { version, layout } = state;
    if (version === known.version && layout === known.layout) return known;
    return this.load(`${version} ${layout}`, async (reader) => {
      const base = state.segments ? { segments: state.segments.map(toLiveSegment), changed: EMPTY.changed } : known;
      const entries = (JSON.parse(`[${state.tail ?? ""}]`) as TailEntry[][]).flat();
      return { version, layout, tailRows: state.tail_rows, ...(await reader.applyTail(base, entries, searchable)) };
    });
  }

  head({ info }: LiveSegment): Segment | Promise<Segment> {
    const known = info.inMemory?.segment ?? (this.cache.items.get(info.id) as Segment | undefined);
    if (known) return known;
    return this.load(info.id, async (reader) => {
      const [row] = await reader.read(info.id, [0]);
      return this.cache.keepHead(info.id, row?.data as Buffer);
    });
  }

  postings({ info }: LiveSegment, segment: Segment, entries: number[]): Postings[] | Promise<Postings[]> {
    const numbers = entries.map((entry) => segment.blockOf(entry));
    const blocks = new Map<number, Block | undefined>();
    const missing = [];
    for (const number of numbers) {
      if (blocks.has(number)) continue;
      const known = info.inMemory?.blocks[number - 1] ?? this.cache.items.get(`${info.id}/${number}`);
      blocks.set(number, known as Block | undefined);
      if (!known) missing.push(number);
    }
    const lists = () =>
      numbers.map((number, at) => segment.postingsIn(blocks.get(number) as Block, number, entries[at] as number));
    return missing.length ? this.loadBlocks(info.id, missing, blocks).then(lists) : lists();
  }

  private async loadBlocks(id: string, missing: number[], blocks: Map<number, Block | undefined>): Promise<void> {
    while (missing.length) {
      const some = missing.splice(0, BLOCKS_PER_STATEMENT);
      for (const { number, data } of await this.load(`${id}/${some}`, (reader) => reader.read(id, some)))
        blocks.set(number, this.cache.keepBlock(id, number, data));
    }
  }

  private async applyTail(base: Pick<View, "segments" | "changed">, entries: TailEntry[], { fields }: Searchable) {
    const replaced = [...new Set(entries.filter(([, replaces]) => replaces).map(([path]) => path))];
    const segments = [];
    const changed = new Set(base.changed);
    for (const live of base.segments) {
      const paths = replaced.length ? (await this.head(live)).paths : undefined;
      const [first, last] = paths ? [paths.at(0), paths.at(paths.length - 1)] : ["", ""];
      const found = replaced.filter((path) => path >= first && path <= last).map((path) => paths?.indexOf(path) ?? -1);
      const rest = live.without(found.filter((document) => document >= 0));
      if (rest !== live) changed.add(live.info.id);
      segments.push(rest);
      await this.pause();
    }
    const byLanguage = new Map<string, Map<string, string[][]>>();
    for (const [path, document] of new Map(entries.map(([path, , document]) => [path, document]))) {
      if (!document) continue;
      const [language, ...texts] = document;
      getOrInsert(byLanguage, language, () => new Map()).set(path, texts);
    }
    const formats = fields.map(({ format }) => format);
    for (const [language, documents] of byLanguage)
      segments.push(inMemory(await buildSegment(documents, language, formats, this.pause), language));
    return { segments, changed };
  }

  private async read(id: string, numbers: number[]) {
    const rows = await readBlocks(this.tx, [this.siteId, id, numbers]);
    if (rows.length < numbers.length) throw new WrongAssumption();
    return rows;
  }

  private load<T>(key: string, work: (reader: IndexReader) => Promise<T>): Promise<T> {
    const { cache, shared, siteId } = this;
    if (!shared) return work(this);
    return cache.loads.join(key, () => work(new IndexReader(cache, shared(), siteId, sharedPause))) as Promise<T>;
  }

  private keyOf({ signature }: Searchable): string {
    return `${this.siteId} ${signature}`;
  }
}

/** Estimates the memory that a list of segments keeps in use, without their cached heads and blocks. */
export const bytesOf = (segments: LiveSegment[]): number =>
  segments.reduce(
    (sum, { info, deleted, deletions }) =>
      sum + OVERHEAD_BYTES + deleted.length + deletions.byteLength + (info.inMemory ? 2 * info.bytes : 0),
    0,
  );

export const toLiveSegment = ({ deleted, ...info }: StoredSegment): LiveSegment =>
  new LiveSegment(info, new Uint8Array(Buffer.from(deleted, "hex")));

/** Gives new data an id. */
export function inMemory(data: SegmentData, language: string): LiveSegment {
  const segment = new Segment(data[0] as Buffer);
  return new LiveSegment({
    id: randomUUID(),
    language,
    documents: segment.paths.length,
    bytes: data.reduce((sum, { length }) => sum + length, 0),
    inMemory: { data, segment, blocks: data.slice(1).map(readBlock) },
  });
}
