import type { SearchDefaults } from "#gen/object_store.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import type { Catalog } from "../definitions/catalog.js";
import { comparisonOf, type Definition, type SortField } from "../definitions/definition.js";
import { checkDeclared, checkProjected } from "../definitions/strict.js";
import { parseOwnField, parseSortField, projection } from "../field-names.js";
import type { Fields } from "../objects.js";
import type { Path } from "../paths.js";
import type { Candidates } from "./candidates.js";
import { type Predicate, readFilter } from "./filter.js";
import { checkNotFollowed } from "./followed-fields.js";
import { OBJECTS, type Source } from "./source.js";

/** A query is a search request that has been parsed and checked. */
export interface Query {
  source: Source;
  collection: Path;
  /** This is set if one definition covers the whole collection. Otherwise text compares exactly, and no index is used. */
  definition: Definition | undefined;
  predicate: Predicate;
  order: SortField[];
  distinct: SortField | undefined;
  project(fields: Fields): Fields;
  candidates?: Candidates;
  /** The predicate keeps only the ids that start with this, so a scan need not read the others. */
  idPrefix?: string;
}

/** Parses a search. `prefix` is put before the names of its fields in errors. */
export function readQuery(
  collection: Path,
  spec: Partial<SearchDefaults>,
  catalog: Catalog,
  limits: Limits,
  prefix = "",
): Query {
  const { filter, orderBy = [], distinct, fields = [] } = spec;
  const definition = catalog.covering(collection);
  checkLimit(limits, "sort_fields", orderBy.length, `the number of ${prefix}order_by fields`);
  const order = orderBy.map((text, at) => parseSortField(text, `${prefix}order_by[${at}]`));
  const distinctField = distinct ? parseOwnField(distinct, `${prefix}distinct`) : undefined;
  for (const [at, { field }] of order.entries()) checkNotFollowed(field, definition, `${prefix}order_by[${at}]`);
  if (distinctField) checkNotFollowed(distinctField, definition, `${prefix}distinct`);
  for (const [at, { field }] of order.entries()) checkDeclared(definition, field, `${prefix}order_by[${at}]`);
  if (distinctField) checkDeclared(definition, distinctField, `${prefix}distinct`);
  const project = projection(fields, `${prefix}fields`, limits);
  checkProjected(definition, fields, `${prefix}fields`);
  return {
    source: OBJECTS,
    collection,
    definition,
    predicate: readFilter(filter, collection, catalog, limits, `${prefix}filter`),
    order: order.map((sort) => ({ ...sort, comparison: comparisonOf(sort.field, definition) })),
    distinct: distinctField && {
      field: distinctField,
      comparison: comparisonOf(distinctField, definition),
      descending: false,
    },
    project,
  };
}

/** ANDs in the default filter of each definition that the query reaches. Each applies to its own objects only. */
export function withDefaultFilters(query: Query, catalog: Catalog, limits: Limits): Query {
  const defaults = catalog.all.flatMap(({ collection, spec }): Predicate[] => {
    const filter = spec.searchDefaults?.filter;
    if (!filter || !collection.overlaps(query.collection)) return [];
    const predicate = readFilter(filter, collection, catalog, limits, "search_defaults.filter");
    if (collection.covers(query.collection)) return [predicate];
    return [{ kind: "any", parts: [{ kind: "not", part: { kind: "within", collection } }, predicate] }];
  });
  return defaults.length ? { ...query, predicate: { kind: "all", parts: [query.predicate, ...defaults] } } : query;
}

/** Ties go by key. Within one collection, ids sort as keys do too. */
export const isInKeyOrder = ({ order: [first], collection }: Query): boolean =>
  !first || (first.field.builtIn === "#id" && collection.hasPlainKeys);
