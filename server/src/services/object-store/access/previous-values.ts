// A watcher must learn that an object has left its reach or has been deleted, but only if it could read the object
// before. So the change log keeps, in the column `previous`, what the fields that the read rule tests held before an update
// or a deletion. Each name has a list of its one value, which is empty if the field was missing.
import { sql } from "kysely";
import type { Limits } from "../../../api/limits.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { Catalog } from "../definitions/catalog.js";
import type { Definition } from "../definitions/definition.js";
import type { Fields } from "../objects.js";
import type { Path } from "../paths.js";
import { hasRules, readDecidingNames } from "./policy.js";
import { treeReaches } from "./trees.js";

type PreviousValues = Record<string, unknown[]>;

interface Definitions {
  catalog: Catalog;
  limits: Limits;
}

export function previousValues(
  fields: Fields,
  definition: Definition,
  { catalog, limits }: Definitions,
): PreviousValues | undefined {
  const names = hasRules(definition) ? readDecidingNames(definition, catalog, limits) : [];
  if (!names.length) return undefined;
  return Object.fromEntries(names.map((name) => [name, Object.hasOwn(fields, name) ? [fields[name]] : []]));
}

/** Computes `previousValues` in SQL, for the row `o` at or beneath a path. */
export function previousValuesSql(tree: Path, { catalog, limits }: Definitions): Fragment {
  const byShape: Record<string, string[]> = {};
  for (const definition of catalog.all.filter((one) => hasRules(one) && treeReaches(tree, one.collection))) {
    const shape = definition.collection.shape.toString("hex");
    byShape[shape] = [...(byShape[shape] ?? []), ...readDecidingNames(definition, catalog, limits)];
  }
  if (!Object.values(byShape).flat().length) return sql`null::jsonb`;
  return sql`(select jsonb_object_agg(name, case when o.fields -> name is null then '[]' else jsonb_build_array(o.fields -> name) end)
    from jsonb_array_elements_text(${JSON.stringify(byShape)}::jsonb -> encode(o.shape, 'hex')) name)`;
}

/** Returns the earlier fields of these names, or undefined if the log lacks one, as it does after an erasure. */
export function previousFields(json: string | null, names: string[]): Fields | undefined {
  const previous: PreviousValues = json ? JSON.parse(json) : {};
  if (!names.every((name) => Object.hasOwn(previous, name))) return undefined;
  return Object.fromEntries(names.flatMap((name) => (previous[name] ?? []).map((value) => [name, value])));
}
