import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { soleValueOf } from "./field-sql.js";
import type { Planner } from "./planner.js";

/** Returns a query for the `count` of the matches, or of their distinct values. */
export async function countOf(planner: Planner): Promise<Fragment> {
  const { distinct, candidates } = planner.query;
  if (planner.keepsAllCandidates && !distinct) return sql`select ${candidates?.size}::bigint as count`;
  if (planner.sliced && !distinct)
    return sql`select ${(await planner.matchingKeys(planner.sliced)).length}::bigint as count`;
  const counted = distinct
    ? sql`distinct ${soleValueOf("o", distinct.field, distinct.comparison.form)} as value`
    : sql``;
  const values = (matches: Fragment) => sql`select ${counted} from (${matches}) o`;
  return planner.reduce(
    (matches) => sql`select count(*) from (${values(matches)}) counted`,
    (rows) => sql`select coalesce(sum(count), 0)::bigint as count from (${rows}) parts`,
    {
      by: "value",
      ofSlice: values,
      ofGroups: (rows) => sql`select count(*) from (select distinct value from (${rows}) found) counted`,
    },
  );
}
