import { sql } from "kysely";
import type {
  ContentVersion,
  DiscardDraftRequest,
  RestoreDraftRequest,
  RevertRequest,
  SaveDraftRequest,
} from "#gen/content.js";
import { invalidField, notFound, quote, required } from "../../api/errors.js";
import { hasVersionedCollection } from "../object-store/index.js";
import type { ContentCall } from "./call.js";
import { discardVersions, findEarlierDraft } from "./earlier-drafts.js";
import { itemSelection, putItem, resolveItems, touchItems, wouldLoseData } from "./items.js";
import { checkItemName, checkNotes, type ItemName } from "./names.js";
import type { ContentSession } from "./repository.js";
import {
  checkText,
  ITEMS_AND_VERSIONS,
  isJson,
  JSON_TYPE,
  liveAt,
  scheduledAfter,
  toVersion,
  type VersionRow,
  versionColumns,
  viewed,
} from "./versions.js";
import { withWords } from "./words.js";

type Draft = ItemName & Pick<SaveDraftRequest, "text" | "mimeType" | "comment" | "author" | "etag">;

/** A restored draft keeps its media type, which may be from before the item had a content type. */
export async function saveDraft(call: ContentCall, request: Draft, isRestored = false): Promise<ContentVersion> {
  const { text, comment, author } = request;
  const item = checkItemName(request);
  checkNotes({ comment, author });
  const mimeType = request.mimeType || (await currentMimeType(call, item));
  checkText(text, mimeType, call.repository.limits);
  const [version] = await withWords(call.repository, call.context, [{ text, mime_type: mimeType }]);
  return call.repository.write(call.context, (session) => {
    if (request.mimeType && !isRestored && session.entries?.isTyped(item.name) && !isJson(mimeType))
      throw invalidField("mime_type", `must be ${JSON_TYPE}, as the item has a content type, not ${quote(mimeType)}`);
    return putDraft(session, { ...request, ...item, mimeType }, version?.words ?? "");
  });
}

export async function restoreDraft(call: ContentCall, { id, etag }: RestoreDraftRequest): Promise<ContentVersion> {
  const earlier = await findEarlierDraft(call, required(id, "id"));
  if (!earlier) throw notFound("earlier draft", id);
  return saveDraft(call, { ...toVersion(earlier, true), etag }, true);
}

async function putDraft(session: ContentSession, draft: Draft, words: string): Promise<ContentVersion> {
  const { tx, siteId, now } = session;
  const { name, locale, text, mimeType, comment, author, etag } = draft;
  if (etag) await resolveItems(session, [{ name, locale, etag }], () => "");
  const id = await putItem(session, { name, locale });
  // An identical draft is not kept as an earlier draft, or autosaves would push out the ones that differ.
  await sql`
    delete from content_versions where site_id = ${siteId} and item_id = ${id} and publish_time is null
      and (text, mime_type, comment, author) = (${text}, ${mimeType}, ${comment}, ${author})
  `.execute(tx);
  await dropDrafts(session, [id]);
  await sql`
    insert into content_versions (site_id, item_id, update_time, mime_type, comment, author, text, words)
    values (${siteId}, ${id}, ${now}, ${mimeType}, ${comment}, ${author}, ${text}, ${words})
  `.execute(tx);
  await session.entries?.settleDraft();
  const { rows } = await sql<VersionRow>`
    select ${versionColumns(false)} from ${ITEMS_AND_VERSIONS} where i.site_id = ${siteId} and i.id = ${id} and v.publish_time is null
  `.execute(tx);
  return toVersion({ ...(rows[0] as VersionRow), text }, true);
}

async function currentMimeType(call: ContentCall, { name, locale }: ItemName): Promise<string> {
  const { siteId } = call;
  const { rows } = await sql<{ mime_type: string | null; is_typed: boolean }>`
    select ${hasVersionedCollection(siteId, name)} as is_typed, (select mime_type from content_versions where site_id = ${siteId} and text is not null
      and item_id = (select id from content_items where site_id = ${siteId} and name = ${name} and locale = ${locale})
    order by publish_time desc limit 1) as mime_type
  `.execute(call.sql);
  const current = rows[0]?.mime_type ?? "text/plain";
  return rows[0]?.is_typed && !isJson(current) ? JSON_TYPE : current;
}

export async function discardDraft(session: ContentSession, { item }: DiscardDraftRequest): Promise<void> {
  await dropDrafts(session, await resolveItems(session, [required(item, "item")], () => "item."));
}

async function dropDrafts(session: ContentSession, ids: number[]): Promise<void> {
  await discardVersions(session, sql`v.item_id = any(${ids}) and v.publish_time is null`);
  await touchItems(session, ids);
}

/** Copies old texts into drafts. If the old text is live and no other is scheduled, the item only loses its draft. */
export async function revert(session: ContentSession, request: RevertRequest): Promise<ItemName[]> {
  const { tx, siteId, now } = session;
  const time = required(request.time, "time");
  checkNotes({ author: request.author });
  const { rows } = await sql<ItemName & { id: number; old_id: string; has_draft: boolean; needs_draft: boolean }>`
    select i.id, i.name, i.locale, earlier.id as old_id, preview.publish_time is null as has_draft,
      (earlier.text, earlier.mime_type) is distinct from (live.text, live.mime_type) or scheduled.id is not null as needs_draft
    from content_items i cross join (select ${time}::timestamptz as time, ${now}::timestamptz as now) given
      join lateral ${sql.raw(liveAt("given.time"))} earlier on earlier.text is not null
      left join lateral ${sql.raw(liveAt("given.now"))} live on true
      left join lateral ${sql.raw(scheduledAfter("given.now"))} scheduled on true
      cross join lateral ${sql.raw(viewed("given.now", "true"))} preview
    where ${await itemSelection(session, request)}
      and (earlier.text, earlier.mime_type) is distinct from (preview.text, preview.mime_type)
    order by i.name, i.locale
  `.execute(tx);
  const replaced = rows.find((row) => row.has_draft);
  if (replaced && !request.overwriteDrafts)
    throw wouldLoseData(replaced, "has an unpublished draft; set overwrite_drafts to replace it");
  await dropDrafts(
    session,
    rows.map(({ id }) => id),
  );
  await sql`
    insert into content_versions (site_id, item_id, update_time, mime_type, comment, author, text, words)
    select site_id, item_id, ${now}, mime_type, comment, ${request.author}, text, words from content_versions
    where site_id = ${siteId} and id = any(${rows.filter((row) => row.needs_draft).map((row) => row.old_id)})
  `.execute(tx);
  return rows.map(({ name, locale }) => ({ name, locale }));
}
