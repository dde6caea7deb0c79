import type { Filter } from "#gen/object_store.js";
import type { Limits } from "../../../api/limits.js";
import { Catalog } from "../definitions/catalog.js";
import type { Field } from "../field-names.js";
import type { Path } from "../paths.js";
import { type Predicate, readFilter } from "./filter.js";

export interface FieldRead {
  /** This is the collection or pattern of the objects that hold the field. */
  source: Path;
  /** The field is unset if the mere existence of such an object can change the filter's result. */
  field: Field | undefined;
}

/** Parses a filter that was checked when it was stored. Only a `catalog` can make this fail, and lower limits cannot. */
export function parseStoredFilter(
  filter: Filter | undefined,
  collection: Path,
  limits: Limits,
  catalog = new Catalog([]),
): Predicate {
  const unlimited = { ...limits, filter_depth: Infinity, filter_conditions: Infinity, filter_values: Infinity };
  return readFilter(filter, collection, catalog, unlimited, "filter");
}

/** Lists the stored fields on which a filter's result depends, including those of children and parents. */
export function fieldsRead(predicate: Predicate, source: Path): FieldRead[] {
  if ("field" in predicate) return predicate.field.builtIn ? [] : [{ source, field: predicate.field }];
  if ("parts" in predicate) return predicate.parts.flatMap((part) => fieldsRead(part, source));
  if (predicate.kind === "not") return fieldsRead(predicate.part, source);
  if (predicate.kind === "within") return [];
  if (predicate.kind === "reference")
    return [{ source, field: predicate.reference.declared.field }, ...fieldsRead(predicate.part, predicate.collection)];
  const { kind, collection, part } = predicate;
  // A plain test of a field fails on a child that lacks the field. Any other test may pass on an empty child.
  const readsExistence = kind === "child" && !("field" in part && !part.field.builtIn);
  return [...(readsExistence ? [{ source: collection, field: undefined }] : []), ...fieldsRead(part, collection)];
}
