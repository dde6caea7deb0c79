// Each look-up is one statement, and so one snapshot and one present: it cannot show half of a release.

import { checkLimit, type Limits } from "../../api/limits.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import { byOrdinal } from "../../platform/db/sql/batch-loader.js";
import type { ItemName } from "./names.js";
import { ITEM_ETAG, liveAt, VERSION_COLUMNS, type VersionRow, viewed } from "./versions.js";

/** A view that the caller may have. */
export interface View {
  /** Unset for the present. */
  asOf: Date | undefined;
  drafts: boolean;
  /** Whether its etags follow the item's edits. */
  showsEdits: boolean;
}

export interface VersionLookup extends ItemName {
  siteId: number;
  view: View;
}

/** Tries "de-CH", "de" and "" in turn. Each sorts before the last, so one backward walk of the index meets them all. */
const firstFallback = (version: string, etag: string) => `lateral (
  select ${VERSION_COLUMNS}, ${etag} as etag, v.text from content_items i, lateral ${version} v
  where i.site_id = wanted.site_id and i.name = wanted.name and i.locale <= wanted.locale
    and (i.locale = '' or starts_with(wanted.locale || '-', i.locale || '-')) and v.text is not null
  order by i.locale desc limit 1
) found`;

// What visitors ask for. It does without the draft, the item's etag and the sum of the sizes.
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

/** One result for each, in order. With `limits`, their texts together are bounded. */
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
