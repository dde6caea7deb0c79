// Answers one page of a search in any source: its rows, their highlights and targets, and the next page's token.
import type { Hit, QueryResult, SearchDefaults, SearchRequest } from "#gen/object_store.js";
import type { Limits } from "../../../api/limits.js";
import { countFitting, RESPONSE_BYTES, wireSize } from "../../../api/wire-size.js";
import type { Access } from "../access/access.js";
import { DEFAULT_COMPARISON } from "../comparison.js";
import type { Catalog } from "../definitions/catalog.js";
import { type Expanded, expandObjects, type Present } from "../expand/expand.js";
import { LevelLoader } from "../expand/load.js";
import { type ExpandNode, planExpansion } from "../expand/plan.js";
import type { ObjectRow } from "../objects.js";
import type { Path } from "../paths.js";
import { type TextCursor, TextSearch } from "../search/text-search.js";
import type { Store } from "../store.js";
import { cursorAt } from "./order.js";
import { Planner } from "./planner.js";
import { type Query, readQuery } from "./query.js";
import { fetchResultPage, type ResultRow } from "./result-page.js";
import type { QuerySnapshot } from "./snapshots.js";

/** These fields mean the same in every request that searches. */
export type SearchFields = SearchDefaults &
  Pick<
    SearchRequest,
    "pageToken" | "skip" | "count" | "expand" | "query" | "queryMatch" | "highlight" | "snippetLength"
  >;

export interface ParsedSearch {
  request: SearchFields;
  isText: boolean;
  query: Query;
  plan: ExpandNode | undefined;
  /** This is all in the request that selects and orders the rows. */
  selection: unknown[];
}

export function parseSearch(
  collection: Path,
  request: SearchFields,
  isText: boolean,
  catalog: Catalog,
  limits: Limits,
): ParsedSearch {
  const expands = request.expand.length > 0;
  // With `expand`, the fields may lie beyond references, and the expansion checks and chooses them.
  const query = readQuery(collection, expands ? { ...request, fields: [] } : request, catalog, limits);
  // A new collation gives another order, in which an earlier page token would skip or repeat objects.
  const collations = query.order.flatMap(({ field, comparison }) =>
    field.builtIn || comparison === DEFAULT_COMPARISON ? [] : [[field.id, comparison]],
  );
  const selection: unknown[] = [request.filter, request.orderBy, request.distinct, ...collations];
  if (isText) selection.push(request.query, request.queryMatch);
  const plan = expands ? planExpansion(request, collection, catalog, limits) : undefined;
  return { request, isText, query, plan, selection };
}

export interface PageOptions<Item> {
  access: Access;
  /** The page token serves only requests that agree in this. */
  boundTo: unknown[];
  /** The page token carries these properties beside its cursor. */
  carried?: object;
  present: Present<Item>;
}

export interface SearchPage<Item> extends Expanded<Item> {
  nextPageToken: string;
  totalSize: number | undefined;
  queryResult: QueryResult | undefined;
  /** This plans all the matches that the page was taken from. */
  planner: Planner;
}

export async function searchPage<Item>(
  store: Store,
  snapshot: QuerySnapshot,
  { request, isText, query, plan }: ParsedSearch,
  { access, boundTo, carried, present }: PageOptions<Item>,
): Promise<SearchPage<Item>> {
  const { limits } = store;
  const matches = await (isText
    ? TextSearch.open(store, snapshot, query, request, access)
    : Planner.for(snapshot, query));
  const text = matches instanceof TextSearch ? matches : undefined;
  // The database sees only the size before projection, so a search that names its fields gets a larger budget.
  const maxBytes = request.fields.length ? limits.batch_bytes : RESPONSE_BYTES;
  // The page token holds the last sort values in base64.
  const cursor = (row: ObjectRow) => {
    const own = cursorAt(row, query.order);
    return { ...(text?.cursorAt(row, own) ?? own), ...carried };
  };
  const hitBytes = new Map<string, number>();
  // A page that ends at a row also carries that row's token, and the highlights up to it.
  const tokenBytes = (row: ObjectRow) => (wireSize(cursor(row)) * 4) / 3 + (hitBytes.get(row.path) ?? 0);
  let hits: Hit[] = [];
  let totalSize: number | undefined;
  let expanded: Expanded<Item> | undefined;
  const { rows, nextPageToken } = await store.pager.page<ResultRow, TextCursor>(request, {
    boundTo,
    async fetch(after, count) {
      const skip = after ? 0 : request.skip;
      const wanted = { after, count, skip, maxBytes, needsTotal: request.count, needsPosition: Boolean(plan) };
      const page = await (matches instanceof TextSearch ? matches.fetchPage(wanted) : fetchResultPage(matches, wanted));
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
        const loader = new LevelLoader(snapshot, store.sharedReads, page.position, query.source);
        expanded = await expandObjects(rows, plan, { loader, limits, access, tokenBytes, present });
      }
      return page.rows;
    },
    cursor: (row) => cursor(row as ObjectRow),
    countFitting: (fetched) =>
      expanded?.objects.length ??
      countFitting(withFields(fetched), (row) => wireSize(present(row, query.project)), tokenBytes),
  });
  return {
    objects: expanded?.objects ?? rows.map((row) => present(row as ObjectRow, query.project)),
    included: expanded?.included ?? [],
    nextPageToken,
    totalSize,
    queryResult: await text?.result(hits.slice(0, rows.length)),
    planner: matches instanceof TextSearch ? matches.pagePlanner : matches,
  };
}

const withFields = (rows: ResultRow[]) => rows.filter((row): row is ObjectRow => row.fields !== null);
