import { prepared, type Sql } from "../db/database.js";
import { byPlace } from "../db/gather.js";
import { checkLimit, type Limits } from "../limits.js";
import { fallbacks, type ItemName } from "./names.js";
import { VERSION_COLUMNS, type VersionRow, viewed } from "./versions.js";
import type { View } from "./views.js";

export interface Wanted extends ItemName {
  siteId: number;
  view: View;
}

// One statement, and so one snapshot and one present: it cannot show half of a release.
const selectEach = prepared<VersionRow & { place: number; total: number }>(
  "select_each_version",
  `select place::int, id, name, locale, withdrawn, mime_type, comment, author, update_time, publish_time, etag, release_id, total,
    case when total <= $6 then text end as text
  from (
    select place, found.*, sum(octet_length(found.text)) over () as total
    from unnest($1::int[], $2::text[], $3::text[], $4::timestamptz[], $5::boolean[])
      with ordinality as wanted (site_id, name, locales, as_of, drafts, place),
    lateral (
      select ${VERSION_COLUMNS}, v.text from unnest(string_to_array(wanted.locales, ',')) with ordinality as fallback (locale, rank),
        lateral (select * from content_items where site_id = wanted.site_id and name = wanted.name and locale = fallback.locale limit 1) i,
        lateral ${viewed("coalesce(wanted.as_of, now())", "wanted.drafts")} v
      where v.text is not null order by rank limit 1
    ) found
  ) all_found`,
);

/** One result for each, in order. With `limits`, their texts together are bounded. */
export async function lookUpVersions(sql: Sql, wanted: Wanted[], limits?: Limits): Promise<(VersionRow | undefined)[]> {
  const column = (read: (one: Wanted) => unknown) => wanted.map(read);
  const rows = await selectEach(sql, [
    column(({ siteId }) => siteId),
    column(({ name }) => name),
    // An empty text would be an empty list.
    column(({ locale }) => (locale ? fallbacks(locale).join() : ",")),
    column(({ view }) => view.asOf?.toISOString() ?? null),
    column(({ view }) => view.drafts),
    limits?.batch_bytes ?? Number.MAX_SAFE_INTEGER,
  ]);
  if (limits) checkLimit(limits, "batch_bytes", rows[0]?.total ?? 0, "the size of the texts");
  return byPlace(rows, wanted.length);
}
