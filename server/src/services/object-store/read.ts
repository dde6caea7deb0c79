import { sql } from "kysely";
import type { BatchGetObjectsResponse } from "#gen/object_store.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { prepared, type Sql, type Tx } from "../../platform/db/database.js";
import { byOrdinal } from "../../platform/db/sql/batch-loader.js";
import { readBatches } from "../../platform/db/sql/cursor.js";
import { isLive, isLiveRow } from "./expiry.js";
import { type Fields, type ObjectRow, toStoredObject, UNWRITTEN_ROOT } from "./objects.js";
import { beneath, inCollection } from "./path-sql.js";
import type { Path } from "./paths.js";

const selectEach = prepared<ObjectRow & { ordinal: number }>(
  "select_each_object",
  `select ordinal::int, path, fields, etag, create_time, update_time
  from unnest($1::int[], $2::text[]) with ordinality as wanted (site_id, key, ordinal),
    lateral (select * from objects where site_id = wanted.site_id and key = wanted.key limit 1) o
  where ${isLiveRow("o")}`,
);

export type ObjectKey = { siteId: number; key: string };

/** Returns the live object for each key, in order. The keys may be of different sites. */
export async function lookUpObjects(database: Sql, wanted: ObjectKey[]): Promise<(ObjectRow | undefined)[]> {
  const rows = await selectEach(database, [wanted.map(({ siteId }) => siteId), wanted.map(({ key }) => key)]);
  return byOrdinal(rows, wanted.length);
}

const selectWithin = prepared<ObjectRow & { live: boolean; total: number }>(
  "select_objects_within",
  `select path, case when with_fields and live and total <= $4 then fields end as fields, etag, create_time, update_time, live, total from (
    select o.*, with_fields, coalesce(sum(size) filter (where with_fields and live) over (), 0) as total
    from (select key, bool_or(with_fields) as with_fields from unnest($2::text[], $3::boolean[]) as given (key, with_fields) group by key) wanted,
      lateral (select *, ${isLiveRow("o", "coalesce($5::timestamptz, now())")} as live
        from objects o where site_id = $1 and key = wanted.key limit 1) o
  ) found`,
);

/** Reads objects in one statement, and returns them by path. For `withoutFields`, it checks only that they exist. */
export async function loadObjects(
  database: Sql,
  siteId: number,
  paths: Path[],
  limits: Limits,
  { withoutFields = [], now }: { withoutFields?: Path[]; now?: Date } = {},
): Promise<Map<string, ObjectRow | "expired">> {
  const all = [...paths, ...withoutFields];
  const rows = await selectWithin(database, [
    siteId,
    all.map(({ key }) => key),
    all.map((_, at) => at < paths.length),
    limits.batch_bytes,
    now ?? null,
  ]);
  checkLimit(limits, "batch_bytes", rows[0]?.total ?? 0, "the size of the objects read");
  return new Map(rows.map(({ total: _, live, ...row }) => [row.path, live ? row : "expired"]));
}

export async function batchGet(
  database: Sql,
  siteId: number,
  paths: Path[],
  project: (fields: Fields) => Fields,
  limits: Limits,
): Promise<BatchGetObjectsResponse> {
  const found = new Map([["/", UNWRITTEN_ROOT]]);
  for (const [text, row] of await loadObjects(database, siteId, paths, limits))
    if (row !== "expired") found.set(text, row);
  // A path asked for twice is answered once, so that the limit on bytes holds for the response too.
  const texts = [...new Set(paths.map(({ text }) => text))];
  return {
    objects: texts.flatMap((text) => found.get(text) ?? []).map((row) => toStoredObject(row, project)),
    missingPaths: texts.filter((text) => !found.has(text)),
    included: [],
    expansions: [],
  };
}

/** Lists collection names in the order of their paths, in which each name is followed by "/". */
export async function listCollections(
  database: Sql,
  siteId: number,
  parent: Path,
  after: string | undefined,
  count: number,
): Promise<string[]> {
  const name = sql`split_part(o.path, '/', ${sql.lit(parent.parts.length + 2)})`;
  const inParent = sql`site_id = ${siteId} and ${beneath("o", sql`${parent.prefix}::text`)} and o.path <> '/'
    and ${isLive("o", siteId)}`;
  // "0" is the character after "/", so one look-up for each collection skips all of its objects.
  const next = (previous: unknown) =>
    sql`(select ${name} from objects o where ${inParent} and key >= ${previous} order by key limit 1)`;
  const query = parent.hasPlainKeys
    ? sql<{ name: string }>`
      with recursive found (name) as (
        select ${next(after === undefined ? "" : `${parent.prefix}${after}0`)}
        union all select ${next(sql`${parent.prefix} || found.name || '0'`)} from found where name is not null
      ) select name from found where name is not null limit ${count}`
    : sql<{ name: string }>`
      select name from (select distinct ${name} as name from objects o where ${inParent}) found
      where name || '/' > ${after === undefined ? "" : `${after}/`} order by name || '/' limit ${count}`;
  return (await query.execute(database)).rows.map((row) => row.name);
}

/** Yields a collection's or a pattern's live objects in bounded batches. It needs a snapshot or the write lock. */
export function scanCollection(tx: Tx, siteId: number, collection: Path): AsyncIterable<ObjectRow[]> {
  const objects = sql`from objects o where site_id = ${siteId} and ${inCollection("o", collection)}
    and ${isLive("o", siteId, collection)} order by key`;
  return readBatches<ObjectRow>(tx, sql`path, fields, etag, create_time, update_time`, sql`size`, objects);
}
