// Each look-up is one statement, with one snapshot and one current time, so it cannot show half of a release.

import { checkLimit, type Limits } from "../../api/limits.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import { byOrdinal } from "../../platform/db/sql/batch-loader.js";
import type { ItemName } from "./names.js";
import { ITEM_ETAG, liveAt, VERSION_COLUMNS, type VersionRow, viewed } from "./versions.js";

/** A view that `checkView` has allowed. */
export interface View {
  /** This is unset for a view of the present. */
  asOf: Date | undefined;
  drafts: boolean;
  /** This says whether the view's etags change with the item's drafts. */
  showsEdits: boolean;
}

export interface VersionLookup extends ItemName {
  siteId: number;
  view: View;
}

/** Falls back from "de-CH" to "de" to "". Each sorts before the previous one, so one backward index scan meets them all. */
const firstFallback = (version: string, etag: string) => `lateral (
  select ${VERSION_COLUMNS}, ${etag} as etag, v.text from content_items i, lateral ${version} v
  where i.site_id = wanted.site_id and i.name = wanted.name and i.locale <= wanted.locale
    and (i.locale = '' or starts_with(wanted.locale || '-', i.locale || '-')) and v.text is not null
  order by i.locale desc limit 1
) found`;

// This is the fast path for visitors. It reads no draft, computes no etag and sums no sizes.
const selectLive = prepared<VersionRow & { ordinal: number }>(
  "select_live_versions",
  `select ordinal::int, found.*
  from unnest($1::int[], $2::text[], $3::text[]) with ordinality as wanted (site_id, name, locale, ordinal),
    ${firstFallback(liveAt("now()"), "''")}`,
);

const selectViewed = prepared<VersionRow & { ordinal: number; total: number }>(
  "select_viewed_versions",
  `select ordinal::int, id, name, locale, withdrawn, mime_type, comment, author, update_time, publish_time, etag, release_id, total,
    case when total <= $6 then text end as text
  from (
    select ordinal, found.*, sum(octet_length(found.text)) over () as total
    from unnest($1::int[], $2::text[], $3::text[], $4::timestamptz[], $5::boolean[])
      with ordinality as wanted (site_id, name, locale, as_of, drafts, ordinal),
      ${firstFallback(viewed("coalesce(wanted.as_of, now())", "wanted.drafts"), ITEM_ETAG)}
  ) all_found`,
);

/** Returns one result for each look-up, in order. With `limits`, the total size of the texts is checked. */
export async function lookUpVersions(
  sql: Sql,
  wanted: VersionLookup[],
  limits?: Limits,
): Promise<(VersionRow | undefined)[]> {
  const column = (read: (one: VersionLookup) => unknown) => wanted.map(read);
  const items = [column(({ siteId }) => siteId), column(({ name }) => name), column(({ locale }) => locale)];
  if (!limits && wanted.every(({ view }) => !view.asOf && !view.showsEdits))
    return byOrdinal(await selectLive(sql, items), wanted.length);

  const rows = await selectViewed(sql, [
    ...items,
    column(({ view }) => view.asOf?.toISOString() ?? null),
    column(({ view }) => view.drafts),
    limits?.batch_bytes ?? Number.MAX_SAFE_INTEGER,
  ]);
  if (limits) checkLimit(limits, "batch_bytes", rows[0]?.total ?? 0, "the size of the texts");
  return byOrdinal(rows, wanted.length);
}
