// Items as lists and editors see them: with the version that a view holds, and their state.

import { sql } from "kysely";
import { ContentItem, type ItemState, type ListItemsRequest, type ListItemsResponse } from "#gen/content.js";
import { invalidField, notFound } from "../../api/errors.js";
import { checkLocale } from "../../api/locales.js";
import { requireScope } from "../../api/scopes.js";
import { countFitting } from "../../api/wire-size.js";
import { UNSPACED } from "../../lib/text/folding.js";
import type { Sql } from "../../platform/db/database.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import type { ContentCall } from "./call.js";
import { type ItemName, label } from "./names.js";
import { DRAFT, liveAt, toVersion, type VersionRow, versionColumns, viewed } from "./versions.js";
import { checkView } from "./views.js";
import { distinctWords } from "./words.js";

const MAX_WORDS = 32;

/** The version's columns are null if the view holds none. */
type ItemRow = VersionRow & {
  description: string;
  instruction: string;
  preview_url: string;
  has_draft: boolean;
  live: boolean;
  next_publish_time: Date | null;
};

const STATES: Record<Exclude<ItemState, "UNRECOGNIZED">, string> = {
  ITEM_STATE_UNSPECIFIED: "v.id is not null",
  ITEM_STATE_ANY: "true",
  ITEM_STATE_DRAFT: "has_draft",
  ITEM_STATE_LIVE: "live",
  ITEM_STATE_SCHEDULED: "next_publish_time is not null",
  ITEM_STATE_NOT_LIVE: "not live",
};

/** Joins every item `i` of a site with its state and its version `v` in a view. */
const itemsInView = (siteId: number, now: Date, asOf: Date, drafts: boolean) => sql`
  content_items i cross join (select ${now}::timestamptz as now, ${asOf}::timestamptz as as_of, ${drafts}::boolean as drafts) view
  left join lateral ${sql.raw(viewed("view.as_of", "view.drafts"))} v on v.text is not null
  cross join lateral (select
    exists ${sql.raw(DRAFT)} as has_draft,
    exists (select from ${sql.raw(liveAt("view.now"))} live where text is not null) as live,
    (select min(publish_time) from content_versions where site_id = i.site_id and item_id = i.id and publish_time > view.now) as next_publish_time
  ) state
  where i.site_id = ${siteId}`;

async function selectItems(database: Sql, source: Fragment): Promise<ItemRow[]> {
  const query = sql<ItemRow>`select ${versionColumns(false)}, description, instruction, preview_url, state.* from ${source}`;
  return (await query.execute(database)).rows;
}

function toItem(row: ItemRow, isEditor: boolean, showsEdits: boolean): ContentItem {
  const { name, locale, description, instruction, live, etag } = row;
  const visible = ContentItem.fromPartial({ name, locale, version: row.id ? toVersion(row, showsEdits) : undefined });
  if (!isEditor) return visible;
  return {
    ...visible,
    description,
    instruction,
    live,
    etag,
    previewUrl: row.preview_url,
    hasDraft: row.has_draft,
    nextPublishTime: row.next_publish_time ?? undefined,
  };
}

/** Tests the version `v` for a word. Text in a script without spaces matches anywhere, and also ends any other word. */
function containsWord(word: string): Fragment {
  const anywhere = sql`strpos(v.words, ${word}) > 0`;
  if (new RegExp(UNSPACED, "u").test(word)) return anywhere;
  const whole = (words: Fragment) => sql`strpos(${words}, ${` ${word} `}) > 0`;
  return sql`${anywhere} and (${whole(sql`v.words`)} or ${whole(sql`regexp_replace(v.words, ${`${UNSPACED}+`}, ' ', 'g')`)})`;
}

export async function listItems(call: ContentCall, request: ListItemsRequest): Promise<ListItemsResponse> {
  const { prefix, state } = request;
  const { siteId, caller } = call;
  if (state !== "ITEM_STATE_UNSPECIFIED") requireScope(caller, "content:preview", "listing by state");
  const locale = request.locale === undefined ? undefined : checkLocale(request.locale, "locale");
  const words = distinctWords(request.words);
  if (words.length > MAX_WORDS) throw invalidField("words", `must be at most ${MAX_WORDS}, not ${words.length}`);
  const view = await checkView(call, request.view);
  const conditions = [
    sql.raw(STATES[state as keyof typeof STATES]),
    sql`i.name >= ${prefix} and starts_with(i.name, ${prefix})`,
    ...(locale === undefined ? [] : [sql`i.locale = ${locale}`]),
    ...words.map(containsWord),
    // Punctuation alone is no word, and so matches nothing.
    ...(request.words.trim() && !words.length ? [sql`false`] : []),
  ];

  let now = await call.repository.settledNow(siteId);
  const matches = () =>
    sql`${itemsInView(siteId, now, view.asOf ?? now, view.drafts)} and ${sql.join(conditions, sql` and `)}`;
  const { rows, nextPageToken } = await call.repository.pager.page(request, {
    boundTo: ["items", siteId, view.asOf, view.drafts, prefix, locale, state, words],
    fetch(after: (ItemName & { now: number }) | undefined, count) {
      if (after) now = new Date(after.now);
      const rest = sql`(i.name, i.locale) > (${after?.name ?? ""}, ${after?.locale ?? ""})`;
      return selectItems(call.sql, sql`${matches()} and ${rest} order by i.name, i.locale limit ${count}`);
    },
    cursor: ({ name, locale }) => ({ name, locale, now: now.getTime() }),
    countFitting,
  });
  const counted = request.count
    ? await sql<{ count: number }>`select count(*) from ${matches()}`.execute(call.sql)
    : undefined;
  return {
    items: rows.map((row) => toItem(row, call.mayPreview, view.showsEdits)),
    nextPageToken,
    totalSize: counted?.rows[0]?.count,
  };
}

export async function getItem(database: Sql, siteId: number, item: ItemName, now: Date): Promise<ContentItem> {
  const [row] = await selectItems(
    database,
    sql`${itemsInView(siteId, now, now, true)} and i.name = ${item.name} and i.locale = ${item.locale}`,
  );
  if (!row) throw notFound("content", label(item));
  return toItem(row, true, true);
}
