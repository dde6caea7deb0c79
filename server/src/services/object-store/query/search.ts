import { sql } from "kysely";
import type { SearchDefaults, SearchRequest, SearchResponse } from "#gen/object_store.js";
import type { Context } from "../../../api/caller.js";
import { countFitting, RESPONSE_BYTES, wireSize } from "../../../api/wire-size.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { type ObjectRow, toStoredObject } from "../objects.js";
import type { Path } from "../paths.js";
import type { Store } from "../store.js";
import { soleValueOf } from "./field-sql.js";
import { type Cursor, cursorAt } from "./order.js";
import { Planner } from "./planner.js";
import { type Query, readQuery, withDefaultFilters } from "./query.js";
import { fetchResultPage, type ResultRow } from "./result-page.js";
import type { QuerySnapshot } from "./slices.js";

export function search(
  store: Store,
  context: Context,
  collection: Path,
  request: SearchRequest,
): Promise<SearchResponse> {
  const siteId = context.caller.site.id;
  return store.snapshots.query(siteId, async (snapshot) => {
    const spec = withDefaults(request, snapshot, collection);
    const own = readQuery(collection, spec, snapshot.catalog, store.limits);
    const query = request.ignoreDefaults ? own : withDefaultFilters(own, snapshot.catalog, store.limits);
    const planner = await Planner.for(snapshot, query);
    // The database sees only the size before projection, so a search that names its fields gets a larger budget.
    const maxBytes = spec.fields.length ? store.limits.batch_bytes : RESPONSE_BYTES;
    const { rows, nextPageToken } = await store.pager.page<ResultRow, Cursor>(
      { pageSize: spec.pageSize, pageToken: request.pageToken },
      {
        boundTo: ["search", siteId, collection.text, spec.filter, spec.orderBy, spec.distinct],
        fetch: (after, count) => fetchResultPage(planner, { after, count, skip: after ? 0 : request.skip }, maxBytes),
        cursor: (row) => cursorAt(row as ObjectRow, query.order),
        countFitting: (fetched) => countFittingRows(fetched, query),
      },
    );
    const objects = rows.map((row) => toStoredObject(row as ObjectRow, query.project));
    return { objects, nextPageToken, totalSize: request.count ? await countMatches(planner) : undefined };
  });
}

function withDefaults(request: SearchRequest, { catalog }: QuerySnapshot, collection: Path): SearchDefaults {
  const defaults = request.ignoreDefaults ? undefined : catalog.covering(collection)?.spec.searchDefaults;
  if (!defaults) return request;
  return {
    filter: request.filter,
    orderBy: request.orderBy.length ? request.orderBy : defaults.orderBy,
    distinct: request.distinct || defaults.distinct,
    fields: request.fields.length ? request.fields : defaults.fields,
    pageSize: request.pageSize || defaults.pageSize,
  };
}

export async function countMatches(planner: Planner): Promise<number> {
  const { distinct } = planner.query;
  if (planner.sliced && !distinct) return (await planner.matchingKeys(planner.sliced)).length;
  const counted = distinct
    ? sql`distinct ${soleValueOf("o", distinct.field, distinct.comparison.form)} as value`
    : sql``;
  const values = (matches: Fragment) => sql`select ${counted} from (${matches}) o`;
  const count = await planner.reduce(
    (matches) => sql`select count(*) from (${values(matches)}) counted`,
    (rows) => sql`select sum(count)::bigint as count from (${rows}) parts`,
    {
      by: "value",
      ofSlice: values,
      ofGroups: (rows) => sql`select count(*) from (select distinct value from (${rows}) found) counted`,
    },
  );
  const { rows } = await sql<{ count: number }>`${count}`.execute(planner.snapshot.tx);
  return rows[0]?.count ?? 0;
}

/** Counts the rows that fit a response, together with the page token, which holds the last sort values in base64. */
function countFittingRows(rows: ResultRow[], { project, order }: Query): number {
  const fetched = rows.filter((row): row is ObjectRow => row.fields !== null);
  return countFitting(
    fetched,
    (row) => wireSize(toStoredObject(row, project)),
    (row) => (wireSize(cursorAt(row, order)) * 4) / 3,
  );
}
