// A text that is replaced or discarded before it goes live moves from the versions to its item's earlier drafts.
// They have a table of their own, so no view can show one, and the queries for what is live do not pass over them.

import { sql } from "kysely";
import type { ListEarlierDraftsRequest, ListEarlierDraftsResponse, PurgeEarlierDraftsRequest } from "#gen/content.js";
import { notFound } from "../../api/errors.js";
import { countFitting } from "../../api/wire-size.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import type { ContentCall } from "./call.js";
import { itemSelection } from "./items.js";
import { checkItemName, label } from "./names.js";
import type { ContentSession } from "./repository.js";
import { ITEM_ETAG, toVersion, type VersionRow } from "./versions.js";

export const MAX_EARLIER_DRAFTS = 100;

export const ITEMS_AND_EARLIER_DRAFTS = sql.raw(
  "content_items i join content_earlier_drafts d on d.site_id = i.site_id and d.item_id = i.id",
);

/** Selects the columns of a `VersionRow` for an item `i` and its earlier draft `d`. */
export const earlierDraftColumns = (withText: boolean): Fragment =>
  sql.raw(`d.id, i.name, i.locale, false as withdrawn, d.mime_type, d.comment, d.author, d.update_time, d.discard_time,
    null as publish_time, null as release_id, ${ITEM_ETAG} as etag, ${withText ? "d.text" : "null"} as text`);

/** Appends the `rows` of a query to their items' earlier drafts, in the order of their column `ordinal`. */
export const appendEarlierDrafts = (siteId: number, rows: Fragment): Fragment => sql`
  insert into content_earlier_drafts (site_id, item_id, number, id, update_time, discard_time, mime_type, comment, author, text)
  select ${siteId}, item_id,
    (select coalesce(max(number), 0) from content_earlier_drafts where site_id = ${siteId} and item_id = appended.item_id)
      + row_number() over (partition by item_id order by ordinal),
    id, update_time, discard_time, mime_type, comment, author, text
  from (${rows}) appended
  returning item_id, number`;

/** Removes the versions `v` that pass a condition, and keeps their texts as earlier drafts. */
export async function discardVersions({ tx, siteId, now }: ContentSession, condition: Fragment): Promise<void> {
  const texts = sql`select *, publish_time as ordinal, ${now}::timestamptz as discard_time from removed where text is not null`;
  const { rows } = await sql<{ item_id: number; number: number }>`
    with removed as (delete from content_versions v where v.site_id = ${siteId} and ${condition} returning *)
    ${appendEarlierDrafts(siteId, texts)}
  `.execute(tx);
  const full = rows.filter(({ number }) => number > MAX_EARLIER_DRAFTS);
  if (!full.length) return;
  await sql`
    delete from content_earlier_drafts d
    using unnest(${full.map((row) => row.item_id)}::bigint[], ${full.map((row) => row.number)}::bigint[]) as added (item_id, number)
    where d.site_id = ${siteId} and d.item_id = added.item_id and d.number = added.number - ${MAX_EARLIER_DRAFTS}
  `.execute(tx);
}

export async function findEarlierDraft(call: ContentCall, id: string): Promise<VersionRow | undefined> {
  const { rows } = await sql<VersionRow>`
    select ${earlierDraftColumns(true)} from ${ITEMS_AND_EARLIER_DRAFTS} where d.site_id = ${call.siteId} and d.id = ${id}
  `.execute(call.sql);
  return rows[0];
}

export async function listEarlierDrafts(
  call: ContentCall,
  request: ListEarlierDraftsRequest,
): Promise<ListEarlierDraftsResponse> {
  const item = checkItemName(request);
  const isItem = sql`i.site_id = ${call.siteId} and i.name = ${item.name} and i.locale = ${item.locale}`;
  const { rows, nextPageToken } = await call.repository.pager.page(request, {
    boundTo: ["earlier drafts", call.siteId, item],
    async fetch(before: number | undefined, count) {
      const { rows } = await sql<VersionRow & { number: number }>`
        select d.number, ${earlierDraftColumns(false)} from ${ITEMS_AND_EARLIER_DRAFTS}
        where ${isItem} and d.number < ${before ?? Number.MAX_SAFE_INTEGER} order by d.number desc limit ${count}
      `.execute(call.sql);
      return rows;
    },
    cursor: ({ number }) => number,
    countFitting,
  });
  if (!rows.length) {
    const found = await sql`select from content_items i where ${isItem}`.execute(call.sql);
    if (!found.rows.length) throw notFound("content", label(item));
  }
  return { drafts: rows.map((row) => toVersion(row, true)), nextPageToken };
}

/** Deletes the selected items' earlier drafts, and returns their number. */
export async function purgeEarlierDrafts(session: ContentSession, request: PurgeEarlierDraftsRequest): Promise<number> {
  const { numAffectedRows } = await sql`
    delete from content_earlier_drafts d using content_items i
    where d.site_id = i.site_id and d.item_id = i.id and ${await itemSelection(session, request, "no locale")}
  `.execute(session.tx);
  return Number(numAffectedRows ?? 0);
}
