// The statement that reads objects by their keys, together with what shows whether they are of the right instant.
import { sql } from "kysely";
import { epochMs, type Fragment } from "../../../platform/db/sql/fragments.js";
import { isLiveRow } from "../expiry.js";
import type { Fields, VersionColumns } from "../objects.js";
import type { ResultRow } from "../query/result-page.js";
import { OBJECTS } from "../query/source.js";
import { indexVersionsSql } from "../search/index/reader.js";

/** If more changes than this have followed a call's first statement, the call starts again in a snapshot. */
const MAX_CHANGES = 1000;

export interface Selection {
  keys: string[];
  /** The objects have their fields until those add up to more than this. */
  maxBytes: number;
  /** The changes after this one are listed. */
  since: number | undefined;
  /** The versions of the site's search indexes are read too. */
  readsIndexes?: boolean;
}

export interface SiteState {
  /** This is the number of the site's last change. */
  position: number;
  version: string;
  changes: [number: number, path: string][] | null;
  indexes: Record<string, string> | null;
}

export type SizedRow = ResultRow & { size: number };

export interface Selected {
  /** A site that has never been written to has no state. */
  state: SiteState | undefined;
  /** The keys are paths. */
  rows: Map<string, SizedRow>;
}

/** The one row that has no path holds the `SiteState` as its fields. */
export interface SelectedRow extends VersionColumns {
  path: string | null;
  etag: string;
  create_ms: number;
  update_ms: number;
  size: number;
  fields: Fields | null;
}

const COLUMNS = sql.raw(
  `path, etag, ${epochMs("create_time")} as create_ms, ${epochMs("update_time")} as update_ms, size`,
);
const IS_LIVE = sql.raw(isLiveRow("o"));

/** `test` is a condition on the object `o`, and on the `ordinal` of its key, which counts from 1. */
export const selectObjects = (
  siteId: number,
  { keys, maxBytes, since, readsIndexes }: Selection,
  test = sql`true` as Fragment,
  source = OBJECTS,
) =>
  sql<SelectedRow>`select ${COLUMNS}, case when sum(size) over (rows unbounded preceding) <= ${maxBytes} then fields end as fields${source.moreColumns}
    from (select ${siteId}::int as id) site, unnest(${keys}::text[]) with ordinality wanted (key, ordinal), lateral (
      select * from ${source.rows} o where site_id = site.id and key between wanted.key and wanted.key order by key limit 1
    ) o where ${IS_LIVE} and ${test}
    union all
    select null, null, null, null, null, jsonb_build_object('position', last_change, 'version', definitions_version, 'changes', (
      select jsonb_agg(jsonb_build_array(number, path)) from (select number, path from changes
        where site_id = ${siteId} and number > ${since ?? null} order by number limit ${sql.lit(MAX_CHANGES)}) later),
      'indexes', ${readsIndexes ? indexVersionsSql(siteId) : sql`null`})${source === OBJECTS ? sql`` : sql`, null, null`}
    from store_state where site_id = ${siteId}`;

export function readSelected(found: SelectedRow[]): Selected {
  const selected: Selected = { state: undefined, rows: new Map() };
  for (const { path, etag, fields, size, create_ms, update_ms, locale, is_draft } of found) {
    const [create_time, update_time] = [new Date(create_ms), new Date(update_ms)];
    if (path) selected.rows.set(path, { path, etag, fields, size, create_time, update_time, locale, is_draft });
    else selected.state = fields as unknown as SiteState;
  }
  return selected;
}
