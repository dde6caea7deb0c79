// Reads the objects of one level of an expansion in one statement.
//
// In a snapshot, all levels see the same instant. An optimistic read (see query/assumptions.ts) has no transaction, so
// each later statement checks in the change log that none of its objects has been written since the first one ran. If
// one has, the call starts again in a snapshot.
import { sql } from "kysely";
import { epochMs, type Fragment, rowByKey } from "../../../platform/db/sql/fragments.js";
import { runPrepared } from "../../../platform/db/sql/prepared-fragment.js";
import { isLiveRow } from "../expiry.js";
import type { Fields } from "../objects.js";
import { keyOf } from "../path-sql.js";
import type { Path } from "../paths.js";
import { WrongAssumption } from "../query/assumptions.js";
import type { Predicate } from "../query/filter.js";
import { filterSql } from "../query/filter-sql.js";
import { readsOtherObjects } from "../query/planner.js";
import type { ResultRow } from "../query/result-page.js";
import type { QuerySnapshot } from "../query/snapshots.js";

export interface Wanted {
  path: Path;
  /** The object is returned only if it passes this. Objects that share a predicate share its SQL. */
  readable: Predicate;
}

/** `bytes` is the size of this object and those before it. */
type SizedRow = ResultRow & { bytes: number };

export interface Loaded {
  /** The keys are paths. An object is absent if it is missing, has expired or may not be read. */
  rows: Map<string, SizedRow>;
  /** This is the number of the site's last change. */
  position: number;
}

interface LoadedRow {
  position: number;
  path: string | null;
  etag: string;
  fields: Fields | null;
  bytes: number;
  create_ms: number;
  update_ms: number;
}

const COLUMNS = sql.raw(`path, etag, ${epochMs("create_time")} as create_ms, ${epochMs("update_time")} as update_ms`);
const CHANGED_KEY = keyOf(sql`path`);
const LOOK_UP = sql.raw(
  `lateral ${rowByKey("objects", "state.site_id", "key", "wanted.key")} o where ${isLiveRow("o")}`,
);

/** Loads the objects in order, with their fields until those exceed `maxBytes`. `since` is the first statement's position. */
export async function loadReadable(
  { tx, siteId, assumptions }: QuerySnapshot,
  wanted: Wanted[],
  maxBytes: number,
  since: number | undefined,
): Promise<Loaded> {
  const predicates = [...new Set(wanted.map(({ readable }) => readable))];
  const tests = predicates.map((predicate, at) => sql`when ${sql.lit(at)} then ${filterSql(predicate, "o")}`);
  const keys = wanted.map(({ path }) => path.key);
  const choices = wanted.map(({ readable }) => predicates.indexOf(readable));
  // The join gives one row of nulls if no object is found, so no row at all means that an assumption has failed.
  const statement = sql<LoadedRow>`select last_change as position, found.*
    from store_state state cross join (select ${keys}::text[] as keys) given left join lateral (
      select ${COLUMNS}, sum(size) over running as bytes, case when sum(size) over running <= ${maxBytes} then fields end as fields
      from unnest(keys, ${choices}::int[]) wanted (key, choice), ${LOOK_UP}
        and case choice ${sql.join(tests, sql` `)} end
      window running as (rows unbounded preceding)
    ) found on true
    where site_id = ${siteId} ${assumptions ? sql`and definitions_version = ${assumptions.version} and ${isUnchanged(since)}` : sql``}`;
  const plan = predicates.some(readsOtherObjects) ? "custom" : "generic";
  const found = assumptions
    ? await runPrepared<LoadedRow>(tx, statement, assumptions.settings[plan])
    : (await statement.execute(tx)).rows;
  if (assumptions && !found.length) throw new WrongAssumption();
  const rows = new Map<string, SizedRow>();
  for (const { path, etag, fields, bytes, create_ms, update_ms } of found)
    if (path)
      rows.set(path, { path, etag, fields, bytes, create_time: new Date(create_ms), update_time: new Date(update_ms) });
  return { rows, position: found[0]?.position ?? 0 };
}

/** Tests that the log holds every change since a position, and that each is of another object. */
function isUnchanged(since: number | undefined): Fragment {
  if (since === undefined) return sql`true`;
  return sql`(last_change = ${since} or last_change - ${since} = (select count(*) from (
      select path from changes where site_id = state.site_id and number > ${since} order by number offset 0) later
    where ${CHANGED_KEY} <> all(keys)))`;
}
