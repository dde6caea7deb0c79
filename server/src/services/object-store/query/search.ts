import type { SearchRequest, SearchResponse } from "#gen/object_store.js";
import type { Context } from "../../../api/caller.js";
import { Access, requireOverlap } from "../access/access.js";
import type { Catalog } from "../definitions/catalog.js";
import { expansionsOf } from "../expand/plan.js";
import { toStoredObject } from "../objects.js";
import type { Path } from "../paths.js";
import { hasText } from "../search/text-search.js";
import type { Store } from "../store.js";
import { withDefaultFilters } from "./query.js";
import { parseSearch, searchPage } from "./search-page.js";

export function search(
  store: Store,
  { caller }: Context,
  collection: Path,
  request: SearchRequest,
): Promise<SearchResponse> {
  const { limits } = store;
  const isText = hasText(request, limits);
  requireOverlap(caller, collection);
  return store.snapshots.optimisticQuery(caller.site.id, async (snapshot) => {
    const { catalog, siteId } = snapshot;
    const parsed = parseSearch(collection, withDefaults(request, catalog, collection, isText), isText, catalog, limits);
    const access = new Access(caller, catalog, limits);
    const query = access.restrict(
      request.ignoreDefaults ? parsed.query : withDefaultFilters(parsed.query, catalog, limits),
    );
    // A page token holds values of the last object, so it serves only the user who could read that.
    const reader = caller.actingFor ? [caller.actingFor.user?.path ?? ""] : [];
    const boundTo = ["search", siteId, collection.text, ...parsed.selection, ...reader];
    const { planner: _, ...page } = await searchPage(
      store,
      snapshot,
      { ...parsed, query },
      { access, boundTo, present: toStoredObject },
    );
    return { ...page, expansions: parsed.plan ? expansionsOf(parsed.plan) : [] };
  });
}

function withDefaults(request: SearchRequest, catalog: Catalog, collection: Path, isText: boolean): SearchRequest {
  const defaults = request.ignoreDefaults ? undefined : catalog.covering(collection)?.spec.searchDefaults;
  if (!defaults) return request;
  return {
    ...request,
    orderBy: request.orderBy.length || isText ? request.orderBy : defaults.orderBy,
    distinct: request.distinct || defaults.distinct,
    fields: request.fields.length ? request.fields : defaults.fields,
    pageSize: request.pageSize || defaults.pageSize,
  };
}
