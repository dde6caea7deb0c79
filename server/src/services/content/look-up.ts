// Each look-up is one statement, with one snapshot and one current time, so it cannot show half of a release.

import { checkLimit, type Limits } from "../../api/limits.js";
import { withParents } from "../../api/locales.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import { byOrdinal } from "../../platform/db/sql/batch-loader.js";
import type { ItemName } from "./names.js";
import { ITEM_NEXT_CHANGE, siteNextChange } from "./next-change.js";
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
  /** This is unset if the site's setting applies. */
  fallback: string[] | undefined;
}

export interface LookupResult {
  /** This is unset if the view holds no version in any locale of the chain. */
  row: VersionRow | undefined;
  nextChangeTime: Date | undefined;
}

type LookupRow = (VersionRow | { id: null }) & { ordinal: number; next_change_time: Date | null };

// This is `localeChain`, put together in SQL so that the site's setting needs no statement of its own. `locales` is an
// array literal of the request's part, whose tags need no escaping. A locale that comes twice does no harm.
const CHAIN = `wanted.locales::text[]
  || (select fallback_chain from content_settings where site_id = wanted.site_id and wanted.uses_settings) || ''::text`;

/**
 * Joins each `wanted` name to its version in the first locale of the chain that has one. A release changes that result
 * only if it holds the item in that locale or an earlier one.
 */
const firstInChain = (version: string, etag: string) => `left join lateral (
  select ${VERSION_COLUMNS}, ${etag} as etag, v.text, v.next_change_time as item_change_time
  from (
    select v.*, i.name, i.locale, i.revision,
      min(${ITEM_NEXT_CHANGE}) over (order by place rows unbounded preceding) as next_change_time, place
    from unnest(${CHAIN}) with ordinality as chain (locale, place)
      cross join lateral (
        select * from content_items where site_id = wanted.site_id and name = wanted.name and locale = chain.locale limit 1) i
      left join lateral ${version} v on true
  ) v, lateral (select v.site_id, v.item_id as id, v.name, v.locale, v.revision) i
  where v.text is not null order by place limit 1
) found on true`;

const NEXT_CHANGE = `case when found.id is null then ${siteNextChange("wanted.site_id")} else item_change_time end as next_change_time`;
const COLUMNS = `ordinal::int, id, name, locale, withdrawn, mime_type, comment, author, update_time, publish_time, etag, release_id,
  next_change_time`;

// This is the fast path for visitors. It reads no draft, computes no etag and sums no sizes.
const selectLive = prepared<LookupRow>(
  "select_live_versions",
  `select ${COLUMNS}, text from (
    select ordinal, found.*, ${NEXT_CHANGE}
    from unnest($1::int[], $2::text[], $3::text[], $4::boolean[])
      with ordinality as wanted (site_id, name, locales, uses_settings, ordinal)
      ${firstInChain(liveAt("now()"), "''")}
  ) all_found`,
);

const selectViewed = prepared<LookupRow & { total: number | null }>(
  "select_viewed_versions",
  `select ${COLUMNS}, total, case when total <= $7 then text end as text from (
    select ordinal, found.*, ${NEXT_CHANGE}, sum(octet_length(found.text)) over () as total
    from unnest($1::int[], $2::text[], $3::text[], $4::boolean[], $5::timestamptz[], $6::boolean[])
      with ordinality as wanted (site_id, name, locales, uses_settings, as_of, drafts, ordinal)
      ${firstInChain(viewed("coalesce(wanted.as_of, now())", "wanted.drafts"), ITEM_ETAG)}
  ) all_found`,
);

/** Returns one result for each look-up, in order. With `limits`, the total size of the texts is checked. */
export async function lookUpVersions(sql: Sql, wanted: VersionLookup[], limits?: Limits): Promise<LookupResult[]> {
  const column = (read: (one: VersionLookup) => unknown) => wanted.map(read);
  const items = [
    column(({ siteId }) => siteId),
    column(({ name }) => name),
    column(({ locale, fallback = [] }) => `{"${withParents([locale, ...fallback]).join('","')}"}`),
    column(({ fallback }) => !fallback),
  ];
  if (!limits && wanted.every(({ view }) => !view.asOf && !view.showsEdits))
    return toResults(wanted, await selectLive(sql, items));

  const rows = await selectViewed(sql, [
    ...items,
    column(({ view }) => view.asOf?.toISOString() ?? null),
    column(({ view }) => view.drafts),
    limits?.batch_bytes ?? Number.MAX_SAFE_INTEGER,
  ]);
  if (limits) checkLimit(limits, "batch_bytes", rows[0]?.total ?? 0, "the size of the texts");
  return toResults(wanted, rows);
}

function toResults(wanted: VersionLookup[], rows: LookupRow[]): LookupResult[] {
  return byOrdinal(rows, wanted.length).map((row, at) => ({
    row: row?.id ? row : undefined,
    nextChangeTime: (!wanted[at]?.view.asOf && row?.next_change_time) || undefined,
  }));
}
