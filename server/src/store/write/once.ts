import { sql } from "kysely";
import { CommitResponse, type StoredObject } from "#gen/object_store.js";
import { canonicalJson, digest } from "../../canonical.js";
import { invalidField } from "../../errors.js";
import { checkRequestId } from "../../request-id.js";
import { Path } from "../paths.js";
import type { WriteSession } from "./session.js";

export const REQUEST_LIFETIME_MS = 24 * 3600 * 1000;

type Results = Partial<StoredObject>[];

/** A result can be as large as a commit, so few are held at once. */
const ERASED_AT_ONCE = 10;
/** The trees whose values a session has erased, by path. */
const erasedTrees = new WeakMap<WriteSession, Set<string>>();

/** Does the work unless a request of this id has been done; then it returns that one's result. */
export async function once(
  session: WriteSession,
  requestId: string,
  request: unknown,
  work: () => Promise<Results>,
): Promise<Results> {
  if (!requestId) return work();
  checkRequestId(requestId);
  const { tx, siteId, now } = session;
  const requestDigest = digest(canonicalJson(request));
  const earlier = await tx
    .selectFrom("write_requests")
    .select(["digest", "result"])
    .where("site_id", "=", siteId)
    .where("request_id", "=", requestId)
    .where("time", ">", new Date(now.getTime() - REQUEST_LIFETIME_MS))
    .executeTakeFirst();
  if (earlier?.digest.equals(requestDigest)) return CommitResponse.decode(earlier.result).objects;
  if (earlier) throw invalidField("request_id", "has been used for other writes");

  const objects = await work();
  const record = { digest: requestDigest, ...toColumns(withoutErased(session, objects)), time: now };
  await tx
    .insertInto("write_requests")
    .values({ site_id: siteId, request_id: requestId, ...record })
    .onConflict((conflict) => conflict.columns(["site_id", "request_id"]).doUpdateSet(record))
    .execute();
  return objects;
}

/** Empties the fields at and beneath `path` in the stored results. The requests stay known, so a retry writes nothing. */
export async function eraseResults(session: WriteSession, path: Path): Promise<void> {
  const { tx, siteId } = session;
  erasedTrees.set(session, (erasedTrees.get(session) ?? new Set<string>()).add(path.text));
  // The offset keeps the planner from reading all of the site's results by their primary key.
  const holding = await sql<{ request_id: string }>`
    select request_id from (
      select site_id, request_id from write_requests where tree_keys && array[${path.key}, ''] offset 0
    ) holding where site_id = ${siteId}
  `.execute(tx);
  const ids = holding.rows.map((row) => row.request_id);
  for (let at = 0; at < ids.length; at += ERASED_AT_ONCE) {
    const own = tx.selectFrom("write_requests").select(["request_id", "result"]).where("site_id", "=", siteId);
    for (const row of await own.where("request_id", "in", ids.slice(at, at + ERASED_AT_ONCE)).execute()) {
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
function withoutErased(session: WriteSession, objects: Results): Results {
  const erased = erasedTrees.get(session);
  if (!erased) return objects;
  const erasedAt = new Map(
    objects.flatMap(({ path = "", etag }, at) => (!etag && erased.has(path) ? [[path, at]] : [])),
  );
  return objects.map((object, at) =>
    treesOf(object).some(({ text }) => (erasedAt.get(text) ?? -1) > at) ? emptied(object) : object,
  );
}

const emptied = (object: Results[number]) => ({ ...object, fields: object.fields && {} });

/** The object's path, and those of the objects above it. */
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
