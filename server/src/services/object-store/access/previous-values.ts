// A watcher must learn that an object has left its reach or has been deleted, but only if it could read the object
// before. So the change log keeps, in the column `previous`, what the fields that read rules test held before an update
// or a deletion. Each name has a list of its one value, which is empty if the field was missing.
import { sql } from "kysely";
import type { Limits } from "../../../api/limits.js";
import { prepared, type Sql } from "../../../platform/db/database.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { Catalog } from "../definitions/catalog.js";
import type { Fields } from "../objects.js";
import { KEY_CHARACTERS, type Path } from "../paths.js";
import { type Predicate, readFilter } from "../query/filter.js";
import { hasRules, policyOf } from "./policy.js";
import { hopsIn, ownFieldsIn } from "./predicates.js";
import { withoutFilterLimits, withPlaceholders } from "./rule.js";

type PreviousValues = Record<string, unknown[]>;

interface Definitions {
  catalog: Catalog;
  limits: Limits;
}

const topLevelNames = (predicate: Predicate) => ownFieldsIn(predicate).flatMap(({ names }) => names[0] ?? []);

const namesByCatalog = new WeakMap<Catalog, Map<string, string[]>>();

/** Lists, by the shape of their collection, the fields that read rules test in an object or in one above it. */
function testedNames({ catalog, limits }: Definitions): Map<string, string[]> {
  const known = namesByCatalog.get(catalog);
  if (known) return known;
  const byShape = new Map<string, string[]>();
  for (const definition of catalog.all.filter(hasRules)) {
    const { read } = policyOf(definition, limits);
    if (!read) continue;
    const { collection } = definition;
    const part = readFilter(withPlaceholders(read), collection, catalog, withoutFilterLimits(limits), "rules.read");
    for (const tested of [{ collection, part }, ...hopsIn(part).filter(({ kind }) => kind === "parent")]) {
      const shape = tested.collection.shape.toString("hex");
      const names = new Set([...(byShape.get(shape) ?? []), ...topLevelNames(tested.part)]);
      if (names.size) byShape.set(shape, [...names]);
    }
  }
  namesByCatalog.set(catalog, byShape);
  return byShape;
}

export function previousValues(path: Path, fields: Fields, definitions: Definitions): PreviousValues | undefined {
  const byShape = testedNames(definitions);
  const names = byShape.size ? byShape.get(path.shape.toString("hex")) : undefined;
  return names && Object.fromEntries(names.map((name) => [name, Object.hasOwn(fields, name) ? [fields[name]] : []]));
}

/** Computes `previousValues` in SQL, for the row `o`. */
export function previousValuesSql(definitions: Definitions): Fragment {
  const byShape = testedNames(definitions);
  if (!byShape.size) return sql`null::jsonb`;
  return sql`(select jsonb_object_agg(name, case when o.fields -> name is null then '[]' else jsonb_build_array(o.fields -> name) end)
    from jsonb_array_elements_text(${JSON.stringify(Object.fromEntries(byShape))}::jsonb -> encode(o.shape, 'hex')) name)`;
}

/** Returns the earlier fields that a predicate reads, or undefined if the log lacks one, as it does after an erasure. */
export function previousFields(json: string | null, predicate: Predicate): Fields | undefined {
  const previous: PreviousValues = json ? JSON.parse(json) : {};
  const names = topLevelNames(predicate);
  if (!names.every((name) => Object.hasOwn(previous, name))) return undefined;
  return Object.fromEntries(names.flatMap((name) => (previous[name] ?? []).map((value) => [name, value])));
}

const key = (path: string) => `left(${path}, ${KEY_CHARACTERS})`;

// Only the index deletions_with_previous gives the inner order, so a plan made for a tiny table still uses it.
const selectDeletion = prepared<{ previous: string }>(
  "select_next_deletion",
  `select previous::text from (
    select number, path, previous from changes
    where site_id = $1 and ${key("path")} between ${key("$2")} and ${key("$2")} and fields is null and previous is not null
    order by ${key("path")} offset 0
  ) deletions where path = $2 and number > $3 order by number limit 1`,
);

/** Returns `previous` of an object's first deletion after a position, if it has one. */
export async function previousAtDeletion(
  database: Sql,
  siteId: number,
  path: Path,
  after: number,
): Promise<string | undefined> {
  return (await selectDeletion(database, [siteId, path.text, after]))[0]?.previous;
}
