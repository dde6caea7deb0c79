// The store's idempotency records (see platform/idempotency.ts), which are kept for a day.
//
// A small result is stored inline. A larger one is stored without its objects' fields, and with the range of its
// changes, from which the fields are read back. No record is deleted early, because its retry would then be applied
// again. A site whose records have reached their limit is refused new request ids.
import { sql } from "kysely";
import { CommitResponse, type StoredObject } from "#gen/object_store.js";
import { checkLimit } from "../../../api/limits.js";
import { prepared } from "../../../platform/db/database.js";
import { type IdempotencyKey, idempotencyKey, runOnce } from "../../../platform/idempotency.js";
import type { Fields } from "../objects.js";
import { Path } from "../paths.js";
import { applyWrites, type CheckedWrite } from "./commit.js";
import type { WriteSession } from "./session.js";

export const REQUEST_LIFETIME_MS = 24 * 3600 * 1000;

const MAX_INLINE_BYTES = 2048;
/** Results are stored inline only while a site's records take less than this share of their limit. */
const INLINE_SHARE = 0.1;
/** A row and its index entries take about this much beyond their values. */
const ROW_BYTES = 150;

type Results = Partial<StoredObject>[];

interface RequestRecord {
  digest: Buffer;
  result: Buffer;
  time: Date;
  size: number;
  /** Both are null if the result is stored inline. */
  after_change: number | null;
  through_change: number | null;
}

/** The record's columns are all null if there is none. */
const findRecord = prepared<RequestRecord & { request_bytes: number }>(
  "find_write_request",
  `select request_bytes, digest, result, time, size, after_change, through_change
  from store_state s left join write_requests r on r.site_id = $1 and request_id = $2 where s.site_id = $1`,
);

const saveRecord = prepared(
  "save_write_request",
  `with counted as (update store_state set request_bytes = request_bytes + $10 where site_id = $1)
  insert into write_requests (site_id, request_id, digest, result, tree_keys, time, size, after_change, through_change)
  values ($1, $2, $3, $4, $5, $6, $7, $8, $9) on conflict (site_id, request_id) do update
  set (digest, result, tree_keys, time, size, after_change, through_change) = ($3, $4, $5, $6, $7, $8, $9)`,
);

/** A result can be as large as a commit, so an erasure holds few in memory. */
const ERASE_BATCH_SIZE = 10;

/** Applies the writes of a request, or returns the result of an earlier request with its id. */
export async function applyWritesOnce(
  session: WriteSession,
  request: { requestId: string },
  writes: CheckedWrite[],
): Promise<Results> {
  const key = idempotencyKey(request.requestId, () => request);
  if (!key) return applyWrites(session, writes);
  const [found] = await findRecord(session.tx, [session.siteId, key.id]);
  const isLive = found?.time && found.time.getTime() > session.now.getTime() - REQUEST_LIFETIME_MS;
  return runOnce(
    key,
    async () => (isLive ? { digest: found.digest, result: () => readResult(session, found) } : undefined),
    () => applyAndRecord(session, key, writes, found?.request_bytes ?? 0, found?.size ?? 0),
  );
}

/** `usedBytes` is the size of all the site's records, and `replacedBytes` that of an expired record with this id. */
async function applyAndRecord(
  session: WriteSession,
  { id, digest }: IdempotencyKey,
  writes: CheckedWrite[],
  usedBytes: number,
  replacedBytes: number,
): Promise<Results> {
  const { tx, siteId, now, limits } = session;
  checkLimit(limits, "request_record_bytes", usedBytes, "the size of the records of the last day's request ids");
  const afterChange = session.lastChange;
  const objects = await applyWrites(session, writes);
  const mayInline = usedBytes < limits.request_record_bytes * INLINE_SHARE;
  const isInline = mayInline && Buffer.byteLength(JSON.stringify(objects)) <= MAX_INLINE_BYTES;
  if (!isInline) await session.flush();
  const { result, tree_keys } = toColumns(
    isInline ? withoutErased(session, objects) : objects.map((object) => ({ ...object, fields: undefined })),
  );
  const size = ROW_BYTES + result.length + Buffer.byteLength(id + tree_keys.join(""));
  const changes = isInline ? [null, null] : [afterChange, session.lastChange];
  await saveRecord(tx, [siteId, id, digest, result, tree_keys, now, size, ...changes, size - replacedBytes]);
  return objects;
}

/** Reads a stored result. An object whose version is neither current nor in the change log comes without fields. */
async function readResult({ tx, siteId }: WriteSession, record: RequestRecord): Promise<Results> {
  const { objects } = CommitResponse.decode(record.result);
  if (record.after_change === null) return objects;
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
  return objects.map((object) => ({ ...object, fields: versions.get(object.etag) }));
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
  const erasedAt = new Map(
    objects.flatMap(({ path = "", etag }, at) => (!etag && erasedTrees.has(path) ? [[path, at]] : [])),
  );
  return objects.map((object, at) =>
    treesOf(object).some(({ text }) => (erasedAt.get(text) ?? -1) > at) ? emptied(object) : object,
  );
}

const emptied = (object: Results[number]) => ({ ...object, fields: object.fields && {} });

/** Returns the object's path and the paths of its ancestors. */
function treesOf({ path = "/" }: Results[number]): Path[] {
  const { parts } = Path.trusted(path);
  return Array.from({ length: parts.length / 2 }, (_, depth) => new Path(parts.slice(0, 2 * depth + 2)));
}

function toColumns(objects: Results) {
  const trees = objects.filter(({ fields = {} }) => Object.keys(fields).length).flatMap(treesOf);
  return {
    result: Buffer.from(CommitResponse.encode(CommitResponse.fromPartial({ objects })).finish()),
    tree_keys: [...new Set(trees.map(({ key }) => key))],
  };
}
