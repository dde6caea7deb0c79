import { sql } from "kysely";
import type { ContentVersion } from "#gen/content.js";
import { invalidField, quote } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";

export interface VersionRow {
  id: string;
  name: string;
  locale: string;
  /** The text is null if the query did not select it. */
  text: string | null;
  withdrawn: boolean;
  mime_type: string;
  comment: string;
  author: string;
  update_time: Date;
  publish_time: Date | null;
  release_id: string | null;
  /** Only an earlier draft has a discard time. */
  discard_time?: Date;
  /** This is the item's etag. */
  etag: string;
}

// The SQL below is shared by several queries, in which an item is `i` and a version is `v`. Some of it uses a range and
// an order instead of an equality, because only the right index can give that order. A plan made while the tables were
// small would otherwise scan the site's whole history through another index.

/** Selects the item's version that is live at a time, or the one that withdrew it. */
export const liveAt = (time: string) =>
  `(select * from content_versions where site_id = i.site_id and item_id >= i.id and (item_id, publish_time) <= (i.id, ${time})
    order by item_id desc, publish_time desc limit 1)`;
export const DRAFT =
  "(select * from content_versions where site_id = i.site_id and item_id = i.id and publish_time is null limit 1)";

/** Selects the last text that is scheduled for the item after a time. */
export const scheduledAfter = (time: string) =>
  `(select * from content_versions where site_id = i.site_id and item_id = i.id and publish_time > ${time} and text is not null
    order by publish_time desc limit 1)`;

/** Selects the item's version in a view. With drafts, its draft comes first, and then its last scheduled text. */
export const viewed = (time: string, withDrafts: string) =>
  `(select * from (select * from ${DRAFT} draft where ${withDrafts}
      union all select * from ${scheduledAfter(time)} scheduled where ${withDrafts}
      union all select * from ${liveAt(time)} live) candidates
    order by publish_time desc nulls first limit 1)`;

/** The etag includes the live version's id, because a scheduled version goes live without a write. */
export const ITEM_ETAG = `left(md5(i.revision || coalesce((select id from ${liveAt("clock_timestamp()")} live), '')), 20)`;

/** These are the columns of a `VersionRow`, except for the text and the etag. */
export const VERSION_COLUMNS = `v.id, i.name, i.locale, v.text is null as withdrawn, v.mime_type, v.comment, v.author,
  v.update_time, v.publish_time,
  (select id from content_releases where site_id = v.site_id and publish_time between v.publish_time and v.publish_time
    order by publish_time limit 1) as release_id`;

export const versionColumns = (withText: boolean): Fragment =>
  sql.raw(`${VERSION_COLUMNS}, ${ITEM_ETAG} as etag, ${withText ? "v.text" : "null"} as text`);

export const ITEMS_AND_VERSIONS = sql.raw(
  "content_items i join content_versions v on v.site_id = i.site_id and v.item_id = i.id",
);

/** Without `showsEdits`, the etag is the version's id, which never changes and so reveals no draft. */
export function toVersion(row: VersionRow, showsEdits: boolean): ContentVersion {
  const { id, name, locale, comment, author, withdrawn } = row;
  return {
    id,
    name,
    locale,
    comment,
    author,
    withdrawn,
    text: row.text ?? "",
    mimeType: row.mime_type,
    updateTime: row.update_time,
    publishTime: row.publish_time ?? undefined,
    discardTime: row.discard_time,
    releaseId: row.release_id ?? "",
    etag: showsEdits ? row.etag : id,
  };
}

/** This is the default media type of an item that has a content type. */
export const JSON_TYPE = "application/json";

export const isJson = (mimeType: string): boolean => /^[^;]*[/+]json *(;|$)/i.test(mimeType);

/** An editor on Windows may have put a byte-order mark first. */
export const parseJson = (text: string): unknown => JSON.parse(text.replace(/^\uFEFF/, ""));

export function checkText(text: string, mimeType: string, limits: Limits, prefix = ""): void {
  checkLimit(limits, "content_bytes", Buffer.byteLength(text), `the size of ${prefix}text`);
  if (mimeType.length > 200 || !/^([\w.+-]+\/[\w.+-]+( *;[ -~]*)?)?$/.test(mimeType)) {
    throw invalidField(`${prefix}mime_type`, `must be a media type such as "text/html", not ${quote(mimeType)}`);
  }
  if (!isJson(mimeType)) return;
  try {
    parseJson(text);
  } catch (error) {
    throw invalidField(`${prefix}text`, `must be JSON, as its type is ${mimeType}: ${(error as Error).message}`);
  }
}
