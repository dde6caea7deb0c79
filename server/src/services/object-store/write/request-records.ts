// The store's idempotency records (see platform/idempotency.ts), which are kept for a day.
//
// A small result is stored inline. A larger one is stored without its objects' fields, and with the range of its
// changes, from which the fields are read back. No record is deleted early, because its retry would then be applied
// again. A site whose records have reached their limit is refused new request ids.
import { sql } from "kysely";
import { CommitResponse, type StoredObject } from "#gen/object_store.js";
import { checkLimit } from "../../../api/limits.js";
import { prepared } from "../../../platform/db/database.js";
import { rowByKey } from "../../../platform/db/sql/fragments.js";
import { type IdempotencyKey, runOnce } from "../../../platform/idempotency.js";
import { visibleResults } from "../access/write-guard.js";
import type { Fields } from "../objects.js";
import { Path } from "../paths.js";
import type { WriteSession } from "./session.js";

export const REQUEST_LIFETIME_MS = 24 * 3600 * 1000;

const MAX_INLINE_BYTES = 2048;
/** Results are stored inline only while a site's records take less than this share of their limit. */
const INLINE_SHARE = 0.1;
/** A row and its index entries take about this much beyond their values. */
const ROW_BYTES = 150;

export type Results = StoredObject[];

interface RequestRecord {
  digest: Buffer;
  result: Buffer;
  time: Date;
  size: number;
  /** Both are null if the result is stored inline. */
  after_change: number | null;
  through_change: number | null;
}

/** If there is no record, the one row has null in all of a record's columns. */
const findRecords = prepared<RequestRecord & { request_id: string | null; request_bytes: number }>(
  "find_write_requests",
  `select request_bytes, r.* from store_state s left join (
    select request_id, digest, result, time, size, after_change, through_change
    from unnest($2::text[]) as wanted (id), lateral ${rowByKey("write_requests", "$1", "request_id", "wanted.id")} found
  ) r on true where s.site_id = $1`,
);

const saveRecords = prepared(
  "save_write_requests",
  `with counted as (update store_state set request_bytes = request_bytes + $4 where site_id = $1)
  insert into write_requests (site_id, request_id, digest, result, tree_keys, time, size, after_change, through_change)
  select $1, id, decode(digest, 'base64'), decode(result, 'base64'), tree_keys, $3, size, after_change, through_change
  from json_to_recordset($2) as given (id text, digest text, result text, tree_keys text[], size int, after_change bigint, through_change bigint)
  on conflict (site_id, request_id) do update
  set (digest, result, tree_keys, time, size, after_change, through_change) = (excluded.digest, excluded.result,
    excluded.tree_keys, excluded.time, excluded.size, excluded.after_change, excluded.through_change)`,
);

/** A result can be as large as a commit, so an erasure holds few in memory. */
const ERASE_BATCH_SIZE = 10;

/** Reads and writes the records of one session's requests, whose ids must differ. */
export class RequestRecords {
  private readonly added: object[] = [];
  private addedBytes = 0;

  private constructor(
    private readonly session: WriteSession,
    private readonly found: Map<string | null, RequestRecord>,
    /** This is the size of all the site's stored records. */
    private readonly storedBytes: number,
  ) {}

  static async load(session: WriteSession, ids: string[]): Promise<RequestRecords> {
    const rows = ids.length ? await findRecords(session.tx, [session.siteId, ids]) : [];
    return new RequestRecords(session, new Map(rows.map((row) => [row.request_id, row])), rows[0]?.request_bytes ?? 0);
  }

  /** Returns the result of an earlier request with this key, or else calls `apply` and stages a record of its result. */
  applyOnce(key: IdempotencyKey | undefined, apply: () => Promise<Results>): Promise<Results> {
    if (!key) return apply();
    const { session } = this;
    const found = this.found.get(key.id);
    const isLive = found && found.time.getTime() > session.now.getTime() - REQUEST_LIFETIME_MS;
    return runOnce(
      key,
      async () =>
        isLive
          ? { digest: found.digest, result: async () => visibleResults(session, await readResult(session, found)) }
          : undefined,
      () => this.applyAndRecord(key, apply, found?.size ?? 0),
    );
  }

  async save(): Promise<void> {
    const { tx, siteId, now } = this.session;
    if (this.added.length) await saveRecords(tx, [siteId, JSON.stringify(this.added), now, this.addedBytes]);
  }

  /** `replacedBytes` is the size of an expired record with this id. */
  private async applyAndRecord({ id, digest }: IdempotencyKey, apply: () => Promise<Results>, replacedBytes: number) {
    const { session } = this;
    const { limits } = session;
    const usedBytes = this.storedBytes + this.addedBytes;
    checkLimit(limits, "request_record_bytes", usedBytes, "the size of the records of the last day's request ids");
    const afterChange = session.lastStagedChange;
    const objects = await apply();
    const mayInline = usedBytes < limits.request_record_bytes * INLINE_SHARE;
    const isInline = mayInline && Buffer.byteLength(JSON.stringify(objects)) <= MAX_INLINE_BYTES;
    const { result, tree_keys } = toColumns(
      isInline ? withoutErased(session, objects) : objects.map((object) => ({ ...object, fields: undefined })),
    );
    const size = ROW_BYTES + result.length + Buffer.byteLength(id + tree_keys.join(""));
    const changes = isInline ? {} : { after_change: afterChange, through_change: session.lastStagedChange };
    const encoded = { digest: digest.toString("base64"), result: result.toString("base64") };
    this.added.push({ id, tree_keys, size, ...encoded, ...changes });
    this.addedBytes += size - replacedBytes;
    return objects;
  }
}

/** Reads a stored result. An object whose version is neither current nor in the change log has empty fields. */
async function readResult(session: WriteSession, record: RequestRecord): Promise<Results> {
  const { objects } = CommitResponse.decode(record.result);
  // A stored deletion may have no fields at all.
  if (record.after_change === null) return objects.map((object) => ({ ...object, fields: object.fields ?? {} }));
  const { tx, siteId } = session;
  const keys = objects.map(({ path }) => Path.trusted(path).key);
  const { rows } = await sql<{ etag: string; fields: Fields }>`
    with logged as (
      select etag, fields from changes
      where site_id = ${siteId} and number > ${record.after_change} and number <= ${record.through_change} and fields is not null
    )
    select * from logged union all select etag, fields::json from objects
    where site_id = ${siteId} and key = any(${keys}) and etag = any(${objects.map(({ etag }) => etag)})
      and etag not in (select etag from logged)
  `.execute(tx);
  const versions = new Map(rows.map(({ etag, fields }) => [etag, fields]));
  return objects.map((object) => ({ ...object, fields: versions.get(object.etag) ?? {} }));
}

/** Empties the fields at and beneath `path` in the stored results. The requests stay known, so a retry writes nothing. */
export async function eraseResults(session: WriteSession, path: Path): Promise<void> {
  const { tx, siteId } = session;
  session.erasedTrees.add(path.text);
  // The offset keeps the planner from reading all of the site's results by their primary key.
  const holding = await sql<{ request_id: string }>`
    select request_id from (
      select site_id, request_id from write_requests where tree_keys && array[${path.key}, ''] offset 0
    ) holding where site_id = ${siteId}
  `.execute(tx);
  const ids = holding.rows.map((row) => row.request_id);
  for (let at = 0; at < ids.length; at += ERASE_BATCH_SIZE) {
    const own = tx.selectFrom("write_requests").select(["request_id", "result"]).where("site_id", "=", siteId);
    for (const row of await own.where("request_id", "in", ids.slice(at, at + ERASE_BATCH_SIZE)).execute()) {
      const objects = CommitResponse.decode(row.result).objects.map((object) =>
        treesOf(object).some(({ text }) => text === path.text) ? emptied(object) : object,
      );
      await tx
        .updateTable("write_requests")
        .set(toColumns(objects))
        .where((request) => request.and({ site_id: siteId, request_id: row.request_id }))
        .execute();
    }
  }
}

/** Empties the objects that the request itself erased after it had written them. Only a deletion has no etag. */
function withoutErased({ erasedTrees }: WriteSession, objects: Results): Results {
  if (!erasedTrees.size) return objects;
  // What no write has deleted, a cascade has, after all of the writes.
  const erasedAt = new Map([...erasedTrees].map((path) => [path, Infinity]));
  for (const [at, { path, etag }] of objects.entries()) if (!etag && erasedTrees.has(path)) erasedAt.set(path, at);
  return objects.map((object, at) =>
    treesOf(object).some(({ text }) => (erasedAt.get(text) ?? -1) > at) ? emptied(object) : object,
  );
}

const emptied = (object: StoredObject) => ({ ...object, fields: {} });

/** Returns the object's path and the paths of its ancestors. */
function treesOf({ path = "/" }: Partial<StoredObject>): Path[] {
  const { parts } = Path.trusted(path);
  return Array.from({ length: parts.length / 2 }, (_, depth) => new Path(parts.slice(0, 2 * depth + 2)));
}

function toColumns(objects: Partial<StoredObject>[]) {
  const trees = objects.filter(({ fields = {} }) => Object.keys(fields).length).flatMap(treesOf);
  return {
    result: Buffer.from(CommitResponse.encode(CommitResponse.fromPartial({ objects })).finish()),
    tree_keys: [...new Set(trees.map(({ key }) => key))],
  };
}
