import { sql } from "kysely";
import type { Filter } from "#gen/object_store.js";
import { isLive } from "../expiry.js";
import type { Path } from "../paths.js";
import type { Store } from "../store.js";
import { readFilter } from "./filter.js";
import { filterSql } from "./filter-sql.js";

/** Returns the keys whose objects match the filter. All of the keys must be in `collection`. */
export function matchingKeys(
  store: Store,
  siteId: number,
  collection: Path,
  keys: string[],
  filter: Filter,
): Promise<string[]> {
  return store.snapshots.read(siteId, async ({ tx, catalog }) => {
    const test = filterSql(readFilter(filter, collection, catalog, store.limits, "filter"), "o");
    const { rows } = await sql<{ key: string }>`
      select key from objects o where site_id = ${siteId} and key = any(${keys}) and ${isLive("o", siteId, collection)} and ${test}
    `.execute(tx);
    return rows.map(({ key }) => key);
  });
}
