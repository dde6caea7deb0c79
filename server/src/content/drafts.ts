import { sql } from "kysely";
import type { ContentRef, ContentVersion, RevertRequest, SaveDraftRequest } from "#gen/content.js";
import { PlinthError, quote, required } from "../errors.js";
import type { Context } from "../rpc/context.js";
import { chosenItems, putItem, resolveItems, touchItems } from "./items.js";
import type { Editing, Library } from "./library.js";
import { checkItemName, checkNotes, type ItemName, label } from "./names.js";
import {
  checkText,
  DRAFT,
  ITEMS_AND_VERSIONS,
  liveAt,
  toVersion,
  type VersionRow,
  versionColumns,
  wordList,
} from "./versions.js";

export function saveDraft(library: Library, context: Context, request: SaveDraftRequest): Promise<ContentVersion> {
  const { text, comment, author, etag } = request;
  const item = checkItemName(request);
  checkNotes({ comment, author });
  checkText(text, request.mimeType, library.limits);
  const words = wordList(text);
  return library.write(context, async (editing) => {
    const { tx, siteId, now } = editing;
    if (etag) await resolveItems(editing, [{ ...item, etag }], () => "");
    const id = await putItem(editing, item);
    const mimeType = request.mimeType || (await presentType(editing, id));
    if (!request.mimeType) checkText(text, mimeType, library.limits);
    await dropDrafts(editing, [id]);
    await sql`
      insert into content_versions (site_id, item_id, update_time, mime_type, comment, author, text, words)
      values (${siteId}, ${id}, ${now}, ${mimeType}, ${comment}, ${author}, ${text}, ${words})
    `.execute(tx);
    const { rows } = await sql<VersionRow>`
      select ${versionColumns(false)} from ${ITEMS_AND_VERSIONS} where i.site_id = ${siteId} and i.id = ${id} and v.publish_time is null
    `.execute(tx);
    return toVersion({ ...(rows[0] as VersionRow), text }, true);
  });
}

async function presentType({ tx, siteId }: Editing, itemId: number): Promise<string> {
  const { rows } = await sql<{ mime_type: string }>`
    select mime_type from content_versions where site_id = ${siteId} and item_id = ${itemId} and text is not null
    order by publish_time desc limit 1
  `.execute(tx);
  return rows[0]?.mime_type ?? "text/plain";
}

export async function discardDraft(editing: Editing, item: ContentRef): Promise<void> {
  await dropDrafts(editing, await resolveItems(editing, [item], () => "item."));
}

async function dropDrafts(editing: Editing, ids: number[]): Promise<void> {
  await sql`
    delete from content_versions where site_id = ${editing.siteId} and item_id = any(${ids}) and publish_time is null
  `.execute(editing.tx);
  await touchItems(editing, ids);
}

/** An item whose old text is its live one gets no draft, and loses the one that it has. */
export async function revert(editing: Editing, request: RevertRequest): Promise<ItemName[]> {
  const { tx, siteId, now } = editing;
  const time = required(request.time, "time");
  checkNotes({ author: request.author });
  const { rows } = await sql<ItemName & { id: number; old_id: string; has_draft: boolean; is_live: boolean }>`
    select i.id, i.name, i.locale, earlier.id as old_id, draft.id is not null as has_draft,
      (earlier.text, earlier.mime_type) is not distinct from (live.text, live.mime_type) as is_live
    from content_items i cross join (select ${time}::timestamptz as time, ${now}::timestamptz as now) given
      join lateral ${sql.raw(liveAt("given.time"))} earlier on earlier.text is not null
      left join lateral ${sql.raw(liveAt("given.now"))} live on true
      left join lateral ${sql.raw(DRAFT)} draft on true
    where ${await chosenItems(editing, request)}
      and (earlier.text, earlier.mime_type) is distinct from (coalesce(draft.text, live.text), coalesce(draft.mime_type, live.mime_type))
    order by i.name, i.locale
  `.execute(tx);
  const replaced = rows.find((row) => row.has_draft);
  if (replaced && !request.overwriteDrafts) {
    const name = label(replaced);
    throw new PlinthError(
      "WOULD_LOSE_DATA",
      `${quote(name)} has an unpublished draft; set overwrite_drafts to replace it`,
      { name },
    );
  }
  await dropDrafts(
    editing,
    rows.map(({ id }) => id),
  );
  await sql`
    insert into content_versions (site_id, item_id, update_time, mime_type, comment, author, text, words)
    select site_id, item_id, ${now}, mime_type, comment, ${request.author}, text, words from content_versions
    where site_id = ${siteId} and id = any(${rows.filter((row) => !row.is_live).map((row) => row.old_id)})
  `.execute(tx);
  return rows.map(({ name, locale }) => ({ name, locale }));
}
