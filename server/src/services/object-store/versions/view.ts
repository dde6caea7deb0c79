// A view shows one version of each key, and so is a source for the query engine.
//
// A version is a candidate if its locale is in the view's chain, and it holds at the view's time. With drafts, later
// versions are candidates too. Of a key's candidates, the view shows the latest in the first locale that has one.
// visible-segments.ts applies the same rule to a search index.
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { Path } from "../paths.js";
import { OBJECTS, type Source } from "../query/source.js";
import type { IndexReader, View } from "../search/index/reader.js";
import type { VersionView } from "./rows.js";
import { visibleSegments } from "./visible-segments.js";

const DERIVED_COLUMNS = sql.raw("key as path, null::timestamptz as expire_time, valid_from = 'infinity' as is_draft");
const MORE_COLUMNS = sql.raw(", locale, is_draft");

export class VersionSource implements Source {
  readonly rows: Fragment;
  readonly entries: Fragment;
  readonly moreColumns = MORE_COLUMNS;

  constructor(private readonly view: VersionView) {
    const isVisible = visibleSql(view);
    this.rows = sql`(select *, ${DERIVED_COLUMNS} from object_versions v where ${isVisible})`;
    this.entries = sql`(select site_id, entry, key, irregular from version_entries v where ${isVisible})`;
  }

  of(collection: Path): Source {
    return collection.isVersioned ? this : OBJECTS;
  }

  segmentsIn(index: View, reader: IndexReader) {
    return visibleSegments(index, this.view, reader);
  }
}

/** Tests the row `v` of either table. An index tests the times without reading the row. */
function visibleSql({ time, withDrafts, locales }: VersionView): Fragment {
  const instant = new Date(time).toISOString();
  const holds = (table: string) =>
    withDrafts
      ? sql`${sql.raw(table)}.valid_to > ${instant}`
      : sql`${sql.raw(table)}.valid_to > ${instant} and ${sql.raw(table)}.valid_from <= ${instant}`;
  if (!withDrafts && locales.length === 1) return sql`${holds("v")} and v.locale = ${locales[0]}`;
  const place = (table: string) => sql`array_position(${locales}::text[], ${sql.raw(table)}.locale)`;
  const isLater = withDrafts ? sql`or (rival.locale = v.locale and rival.valid_from > v.valid_from)` : sql``;
  const hasNoRival = sql`(select key from object_versions rival
    where rival.site_id = v.site_id and rival.key between v.key and v.key and ${holds("rival")}
      and (${place("rival")} < ${place("v")} ${isLater}) order by key limit 1) is null`;
  // Without drafts, a locale has one candidate, so one in the first locale needs no look-up.
  const isFirst = withDrafts ? sql`` : sql`when 1 then true`;
  return sql`${holds("v")} and case coalesce(${place("v")}, 0) when 0 then false ${isFirst} else ${hasNoRival} end`;
}
