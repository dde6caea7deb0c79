// Searches a versioned collection in a view, with the engine that searches objects.
import type { Aggregation, AggregationResult, Expansion } from "#gen/object_store.js";
import type { Caller } from "../../../api/caller.js";
import { notFound } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { Access } from "../access/access.js";
import { allOf, hopsIn } from "../access/predicates.js";
import { EXACT } from "../comparison.js";
import type { Catalog } from "../definitions/catalog.js";
import type { Present } from "../expand/expand.js";
import { ANY_VERSIONED, type ExpandNode, expansionsOf } from "../expand/plan.js";
import { fieldNamed } from "../field-names.js";
import type { Path } from "../paths.js";
import { readAggregations } from "../query/aggregate.js";
import type { Query } from "../query/query.js";
import {
  type ParsedSearch,
  parseSearch,
  type SearchFields,
  type SearchPage,
  searchPage,
} from "../query/search-page.js";
import type { QuerySnapshot } from "../query/snapshots.js";
import { hasText } from "../search/text-search.js";
import type { Store } from "../store.js";
import type { VersionView } from "./rows.js";
import { VersionSource } from "./view.js";

export interface VersionSearch<Item> {
  /** This starts with a versioned collection's prefix. Only the names that start with all of it are searched. */
  prefix: string;
  request: SearchFields & { aggregations: Aggregation[] };
  /**
   * Returns the first page's view, which its token takes to the later pages. If the snapshot has assumptions, the view
   * may rest on one more, which `isCurrent` tests.
   */
  viewIn(snapshot: QuerySnapshot): Promise<{ view: VersionView; isCurrent?: Fragment }>;
  /** A page token serves only requests that agree in this, which must hold all that the right to the view rests on. */
  boundTo: unknown[];
  /** It is given both versions and the objects that they refer to. */
  present: Present<Item>;
}

export interface VersionPage<Item> extends Omit<SearchPage<Item>, "planner"> {
  expansions: Expansion[];
  results: AggregationResult[];
  /** These are the prefixes of the versioned collections that the search can read. */
  prefixesRead: string[];
}

export function searchVersions<Item>(
  store: Store,
  caller: Caller,
  { prefix, request, viewIn, present, ...given }: VersionSearch<Item>,
): Promise<VersionPage<Item>> {
  const { limits } = store;
  const isText = hasText(request, limits);
  const work = async (snapshot: QuerySnapshot): Promise<VersionPage<Item>> => {
    const { catalog, siteId } = snapshot;
    const definition = catalog.versionedFor(prefix);
    if (!definition) throw notFound("content type", prefix);
    const { collection } = definition;
    const parsed = parseSearch(collection, request, isText, catalog, limits);
    const aggregateAll = readAggregations(request.aggregations, definition, limits);
    checkObjectScope(caller, parsed);

    const reader = caller.actingFor ? [caller.actingFor.user?.path ?? ""] : [];
    const boundTo = ["search versions", siteId, prefix, ...given.boundTo, ...parsed.selection, ...reader];
    const { view, isCurrent } = await viewIn(snapshot);
    const assumptions = snapshot.assumptions && { ...snapshot.assumptions, more: isCurrent };
    const carried = { view: store.pager.cursorOf<{ view: VersionView }>(request, boundTo)?.view ?? view };
    const access = new Access(caller, catalog, limits);
    const own = withIdPrefix(parsed.query, prefix.slice(collection.label.length));
    const query = access.restrict({ ...own, source: new VersionSource(carried.view) });
    const { planner, ...page } = await searchPage(
      store,
      { ...snapshot, assumptions },
      { ...parsed, query },
      { access, boundTo, carried, present },
    );
    return {
      ...page,
      expansions: parsed.plan ? expansionsOf(parsed.plan) : [],
      results: await aggregateAll(planner),
      prefixesRead: prefixesReachedFrom(collection, catalog, parsed.plan),
    };
  };
  // The change log holds no versions, so only a snapshot can show several statements the same ones.
  const isOneStatement = !request.expand.length && !request.aggregations.length;
  return isOneStatement
    ? store.snapshots.optimisticQuery(caller.site.id, work)
    : store.snapshots.query(caller.site.id, work);
}

const expandedCollections = (node: ExpandNode | undefined): Path[] =>
  node?.children.flatMap((child) => [child.collection, ...expandedCollections(child)]) ?? [];

/** The request and the definitions alone decide this, so the error tells nothing of any version or object. */
function checkObjectScope(caller: Caller, { query, plan }: ParsedSearch): void {
  if (hopsIn(query.predicate).some(({ collection }) => !collection.isVersioned))
    requireScope(caller, "objects:read", "a filter that follows a reference to objects");
  if (expandedCollections(plan).some((collection) => !collection.isVersioned))
    requireScope(caller, "objects:read", "expanding a reference to objects");
}

function withIdPrefix(query: Query, idPrefix: string): Query {
  if (!idPrefix) return query;
  const field = fieldNamed(["#id"]);
  const predicate = allOf([{ kind: "prefix", field, comparison: EXACT, values: [idPrefix] }, query.predicate]);
  return { ...query, predicate, idPrefix };
}

/** Follows all declared references, whatever the filter asks. The links of a rich text can lead anywhere. */
function prefixesReachedFrom(start: Path, catalog: Catalog, plan: ExpandNode | undefined): string[] {
  if (expandedCollections(plan).includes(ANY_VERSIONED))
    return catalog.versioned.map(({ collection }) => collection.label);
  const reached = new Map([[start.label, start]]);
  for (const collection of reached.values())
    for (const { target } of catalog.get(collection)?.references ?? [])
      if (target.isVersioned) reached.set(target.label, target);
  return [...reached.keys()];
}
