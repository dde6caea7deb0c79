// Subqueries over the store's tables, for other services that must join them in a statement of their own. Those over
// objects include the expired ones that housekeeping has not deleted yet.
import { sql } from "kysely";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { inCollection } from "./path-sql.js";
import type { Path } from "./paths.js";

/** Selects the `key` and `path` of the objects directly in a collection, or in the collections of a pattern. */
export const objectsInCollection = (siteId: number, collection: Path): Fragment =>
  sql`(select key, path from objects where site_id = ${siteId} and ${inCollection("objects", collection)})`;

/** Selects the row of one object, to which `inCollection` can be applied. The limit keeps the plan on the primary key. */
export const objectWithKey = (siteId: number, key: Fragment): Fragment =>
  sql`(select * from objects where site_id = ${siteId} and key = ${key} limit 1)`;

/** Selects each site's position in its change log. It is text, so that a prepared statement can hold it. */
export const CHANGE_POSITIONS = "(select site_id, last_change as number, epoch from store_state)";
