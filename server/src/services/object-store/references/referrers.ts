// Finds what refers to a target, by the entries that links.ts describes.
import { sql } from "kysely";
import { prepared, type Sql, type Tx } from "../../../platform/db/database.js";
import { deleteInSlices } from "../../../platform/db/sql/cursor.js";
import { rowByKey } from "../../../platform/db/sql/fragments.js";
import type { Definition } from "../definitions/definition.js";
import { isLiveRow } from "../expiry.js";
import { successor } from "../index-entries.js";
import { Path } from "../paths.js";
import { entryPrefixOf, imageTarget, LINK_ID_BYTES, LINK_MARK, type Link, linksOf, SiteLinks } from "./links.js";
import type { ReferenceSession } from "./session.js";

/** One statement reads at most this many referrers for each of this many targets. */
const SLICE_REFERRERS = 200;
const SLICE_TARGETS = 50;

export interface Referrer {
  path: Path;
  link: Link;
  target: string;
}

const selectReferrers = prepared<{ ordinal: number; entry: Buffer; key: string; path: string; live: boolean }>(
  "select_referrers",
  `select ordinal::int, e.entry, e.key, o.path, ${isLiveRow("o", "$5::timestamptz")} as live
  from unnest($2::bytea[], $3::text[], $4::bytea[]) with ordinality as wanted (after_entry, after_key, end_entry, ordinal),
    lateral (
      select entry, key from index_entries
      where site_id = $1 and (entry, key) > (after_entry, after_key) and entry < end_entry
      order by entry, key limit ${SLICE_REFERRERS}
    ) e, lateral ${rowByKey("objects", "$1", "key", "e.key")} o
  order by ordinal, e.entry, e.key`,
);

/** Yields the live referrers of the targets. The caller may add to `targets` meanwhile. Nothing may be staged. */
export async function* referrersOf(session: ReferenceSession, targets: string[]): AsyncIterable<Referrer> {
  const { tx, siteId, now } = session;
  const links = SiteLinks.of(session.catalog);
  let cursors: { target: string; entry: Buffer; key: string; end: Buffer; count: number }[] = [];
  for (let next = 0; cursors.length || next < targets.length; ) {
    for (; cursors.length < SLICE_TARGETS && next < targets.length; next++) {
      const target = targets[next] as string;
      const entry = entryPrefixOf(target);
      cursors.push({ target, entry, key: "", end: successor(entry), count: 0 });
    }
    session.signal?.throwIfAborted();
    const columns = (["entry", "key", "end"] as const).map((name) => cursors.map((cursor) => cursor[name]));
    for (const { ordinal, entry, key, path, live } of await selectReferrers(tx, [siteId, ...columns, now])) {
      const cursor = cursors[ordinal - 1] as (typeof cursors)[number];
      Object.assign(cursor, { entry, key, count: cursor.count + 1 });
      const link = links.ofEntry(entry);
      if (live && link) yield { path: Path.trusted(path), link, target: cursor.target };
    }
    cursors = cursors.filter(({ count }) => count === SLICE_REFERRERS).map((cursor) => ({ ...cursor, count: 0 }));
  }
}

/**
 * Returns those of the images that an object holds, even an expired one, or any version of an entry. The images must
 * have been locked by an earlier statement, which waits for the writes that are adding them.
 */
export async function imagesInUse(database: Sql, siteId: number, imageIds: string[]): Promise<Set<string>> {
  const starts = imageIds.map((id) => entryPrefixOf(imageTarget(id)));
  const firstIn = (table: string) =>
    sql`(select from ${sql.id(table)} where site_id = ${siteId} and entry > low and entry < high order by entry limit 1)`;
  const { rows } = await sql<{ id: string }>`
    select id from unnest(${imageIds}::text[], ${starts}::bytea[], ${starts.map(successor)}::bytea[]) as wanted (id, low, high),
      lateral (${firstIn("index_entries")} union all ${firstIn("version_entries")} limit 1) used
  `.execute(database);
  return new Set(rows.map(({ id }) => id));
}

/** Deletes the entries of a definition that is being replaced or deleted. */
export async function deleteLinkEntries(tx: Tx, siteId: number, definition: Definition): Promise<void> {
  const ids = linksOf(definition).map(({ id }) => id);
  if (!ids.length) return;
  const linkId = sql`substring(entry from length(entry) - ${sql.lit(LINK_ID_BYTES - 1)})`;
  const isLink = sql`site_id = ${siteId} and entry > ${LINK_MARK} and entry < ${successor(LINK_MARK)}`;
  await deleteInSlices(tx, "index_entries", sql`${isLink} and ${linkId} = any(${ids}::bytea[])`);
}
