import type { Hit, SearchDefaults, SearchRequest, SearchResponse } from "#gen/object_store.js";
import type { Context } from "../../../api/caller.js";
import { countFitting, RESPONSE_BYTES, wireSize } from "../../../api/wire-size.js";
import { Access, requireOverlap } from "../access/access.js";
import { DEFAULT_COMPARISON } from "../comparison.js";
import { type Expanded, expandObjects } from "../expand/expand.js";
import { LevelLoader } from "../expand/load.js";
import { expansionsOf, planExpansion } from "../expand/plan.js";
import { type ObjectRow, toStoredObject } from "../objects.js";
import type { Path } from "../paths.js";
import { hasText, type TextCursor, TextSearch } from "../search/text-search.js";
import type { Store } from "../store.js";
import { cursorAt } from "./order.js";
import { Planner } from "./planner.js";
import { readQuery, withDefaultFilters } from "./query.js";
import { fetchResultPage, type ResultRow } from "./result-page.js";
import type { QuerySnapshot } from "./snapshots.js";

export function search(
  store: Store,
  context: Context,
  collection: Path,
  request: SearchRequest,
): Promise<SearchResponse> {
  const siteId = context.caller.site.id;
  const isText = hasText(request, store.limits);
  requireOverlap(context.caller, collection);
  // A page token holds values of the last object, so it serves only the user who could read that.
  const reader = context.caller.actingFor ? [context.caller.actingFor.user?.path ?? ""] : [];
  return store.snapshots.optimisticQuery(siteId, async (snapshot) => {
    const spec = withDefaults(request, snapshot, collection, isText);
    // With `expand`, the fields may lie beyond references, and the expansion checks and chooses them.
    const own = readQuery(
      collection,
      request.expand.length ? { ...spec, fields: [] } : spec,
      snapshot.catalog,
      store.limits,
    );
    const access = new Access(context.caller, snapshot.catalog, store.limits);
    const query = access.restrict(
      request.ignoreDefaults ? own : withDefaultFilters(own, snapshot.catalog, store.limits),
    );
    const text = isText ? await TextSearch.open(store, snapshot, query, request, access) : undefined;
    // The database sees only the size before projection, so a search that names its fields gets a larger budget.
    const maxBytes = spec.fields.length ? store.limits.batch_bytes : RESPONSE_BYTES;
    // A new collation gives another order, in which an earlier page token would skip or repeat objects.
    const collations = query.order.flatMap(({ field, comparison }) =>
      field.builtIn || comparison === DEFAULT_COMPARISON ? [] : [[field.id, comparison]],
    );
    const plan = request.expand.length
      ? planExpansion({ expand: request.expand, fields: spec.fields }, collection, snapshot.catalog, store.limits)
      : undefined;
    // The page token holds the last sort values in base64.
    const cursor = (row: ObjectRow) => text?.cursorAt(row, cursorAt(row, query.order)) ?? cursorAt(row, query.order);
    const hitBytes = new Map<string, number>();
    // A page that ends at a row also carries that row's token, and the highlights up to it.
    const tokenBytes = (row: ObjectRow) => (wireSize(cursor(row)) * 4) / 3 + (hitBytes.get(row.path) ?? 0);
    const selection = [spec.filter, spec.orderBy, spec.distinct, ...collations, ...reader];
    if (text) selection.push(request.query, request.queryMatch);
    let hits: Hit[] = [];
    let totalSize: number | undefined;
    let expanded: Expanded | undefined;
    const { rows, nextPageToken } = await store.pager.page<ResultRow, TextCursor>(
      { pageSize: spec.pageSize, pageToken: request.pageToken },
      {
        boundTo: ["search", siteId, collection.text, ...selection],
        async fetch(after, count) {
          const skip = after ? 0 : request.skip;
          const wanted = {
            after,
            count,
            skip,
            maxBytes,
            needsTotal: request.count,
            needsPosition: Boolean(plan),
          };
          const page = await (text?.fetchPage(wanted) ?? fetchResultPage(await Planner.for(snapshot, query), wanted));
          // The last row only tells whether another page follows.
          const rows = withFields(page.rows.slice(0, count - 1));
          hits = (await text?.hitsIn(rows)) ?? [];
          let total = 0;
          for (const hit of hits) {
            total += wireSize(hit);
            hitBytes.set(hit.path, total);
          }
          totalSize = page.total;
          if (plan) {
            const loader = new LevelLoader(snapshot, store.sharedReads, page.position);
            expanded = await expandObjects(rows, plan, { loader, limits: store.limits, access, tokenBytes });
          }
          return page.rows;
        },
        cursor: (row) => cursor(row as ObjectRow),
        countFitting: (fetched) =>
          expanded?.objects.length ??
          countFitting(withFields(fetched), (row) => wireSize(toStoredObject(row, query.project)), tokenBytes),
      },
    );
    const queryResult = await text?.result(hits.slice(0, rows.length));
    if (plan && expanded) return { ...expanded, expansions: expansionsOf(plan), nextPageToken, totalSize, queryResult };
    const objects = rows.map((row) => toStoredObject(row as ObjectRow, query.project));
    return { objects, nextPageToken, totalSize, included: [], expansions: [], queryResult };
  });
}

function withDefaults(
  request: SearchRequest,
  { catalog }: QuerySnapshot,
  collection: Path,
  isText: boolean,
): SearchDefaults {
  const defaults = request.ignoreDefaults ? undefined : catalog.covering(collection)?.spec.searchDefaults;
  if (!defaults) return request;
  return {
    filter: request.filter,
    orderBy: request.orderBy.length || isText ? request.orderBy : defaults.orderBy,
    distinct: request.distinct || defaults.distinct,
    fields: request.fields.length ? request.fields : defaults.fields,
    pageSize: request.pageSize || defaults.pageSize,
  };
}

const withFields = (rows: ResultRow[]) => rows.filter((row): row is ObjectRow => row.fields !== null);
