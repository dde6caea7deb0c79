import { sql } from "kysely";
import { PlinthError, quote } from "../../../api/errors.js";
import { liftTimeLimit } from "../../../platform/db/database.js";
import { type Fragment, rowsByKey } from "../../../platform/db/sql/fragments.js";
import { isLive } from "../expiry.js";
import { rangesBeneath } from "../key-ranges.js";
import { beneath } from "../path-sql.js";
import type { Path } from "../paths.js";
import { hasSearchableFields, unindexObjects } from "../search/upkeep.js";
import type { WriteContext } from "./context.js";

const SLICE_TREES = 250;

/** Deletes a subtree, and logs a change for each object, with children first. `previous` gives that column of the log. */
export async function deleteTree(
  session: WriteContext,
  path: Path,
  recursive: boolean,
  previous: Fragment = sql`null::jsonb`,
): Promise<void> {
  const { tx, siteId } = session;
  const children = sql`from objects o where site_id = ${siteId} and ${beneath("o", sql`${path.prefix}::text`)}`;
  const found = await sql<{ first: string | null; live: string | null }>`
    select (select path ${children} order by key limit 1) as first,
      (select path ${children} and not ${recursive} and ${isLive("o", siteId)} order by key limit 1) as live
  `.execute(tx);
  const { first: child, live: liveChild } = found.rows[0] ?? {};
  if (liveChild) {
    const message = `${quote(path.text)} has objects beneath it, such as ${quote(liveChild)}; set recursive to delete them too`;
    throw new PlinthError("WOULD_LOSE_DATA", message, { name: liveChild });
  }
  if (child) {
    await liftTimeLimit(tx);
    for await (const range of rangesBeneath(tx, siteId, path, "desc")) await deleteWhere(session, range, previous);
  }
  await deleteWhere(session, sql`site_id = ${siteId} and key = ${path.key}`, previous);
}

/** Deletes many subtrees. Those that are a single object, as most are, share their statements. */
export async function deleteTrees(
  session: WriteContext,
  paths: Path[],
  previous: Fragment = sql`null::jsonb`,
): Promise<void> {
  const { tx, siteId } = session;
  for (let at = 0; at < paths.length; at += SLICE_TREES) {
    const slice = paths.slice(at, at + SLICE_TREES);
    const { rows } = await sql<{ prefix: string }>`
      select prefix from unnest(${slice.map(({ prefix }) => prefix)}::text[]) as given (prefix), lateral (
        select from objects o where site_id = ${siteId} and ${beneath("o", sql`given.prefix`)} order by key limit 1
      ) child
    `.execute(tx);
    const parents = new Set(rows.map(({ prefix }) => prefix));
    const leaves = slice.filter(({ prefix }) => !parents.has(prefix)).map(({ key }) => key);
    const rowOfLeaf = sql.raw(rowsByKey("objects", String(siteId), "key", "leaf.key"));
    const isLeaf = sql`ctid = any(array(select ctid from unnest(${leaves}::text[]) as leaf (key), lateral ${rowOfLeaf} found))`;
    if (leaves.length) await deleteWhere(session, isLeaf, previous);
    for (const path of slice) if (parents.has(path.prefix)) await deleteTree(session, path, true, previous);
  }
}

async function deleteWhere(session: WriteContext, condition: Fragment, previous: Fragment): Promise<void> {
  const { tx, siteId, now, lastChange } = session;
  const paths = hasSearchableFields(session) ? sql`array(select path from deleted)` : sql`null`;
  const { rows } = await sql<{ count: number; paths: string[] | null }>`
    with deleted as (
      delete from objects o where ${condition} returning key, path, ${previous} as previous
    ), unindexed as (
      delete from index_entries where site_id = ${siteId} and key = any(array(select key from deleted))
    ), logged as (
      insert into changes (site_id, number, commit_time, created, path, size, previous)
      select ${siteId}, ${lastChange}::bigint + row_number() over (order by path desc), ${now}, false, path,
        coalesce(octet_length(previous::text), 0), previous from deleted
    )
    update store_state set last_change = ${lastChange}::bigint + (select count(*) from deleted) where site_id = ${siteId}
    returning (select count(*) from deleted) as count, ${paths} as paths
  `.execute(tx);
  session.lastChange += rows[0]?.count ?? 0;
  await unindexObjects(session, rows[0]?.paths ?? []);
}
