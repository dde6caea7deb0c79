// A search first runs optimistically, with no transaction. It assumes that the site's definitions are those that this
// replica saw last, and that the indexes which it uses are regular. The one statement that reads the results also tests
// these assumptions, so it sees both at the same instant. If one is wrong, the search starts again in a snapshot.
//
// Such statements are prepared, and most have a generic plan, which the database makes once for all parameters. That is
// safe only where the SQL leaves it no choice: sorting is disabled, and each table is read in an order that only the
// intended index gives. Any other statement is planned for its parameters each time.
import { sql } from "kysely";
import { LocalSettings } from "../../../platform/db/connections/statement-cache.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { allOf } from "./field-sql.js";
import type { IndexSpan } from "./index-access.js";

export class WrongAssumption extends Error {}

export interface Assumptions {
  /** This is the version of the definitions in the snapshot's catalog. */
  version: string;
  settings: PlanSettings;
  /** This tests what else the search has assumed. */
  more?: Fragment;
}

export type PlanSettings = Record<"generic" | "custom", LocalSettings>;

export function planSettings(more: Record<string, string> = {}): PlanSettings {
  const settings = (mode: string) =>
    new LocalSettings({ enable_sort: "off", enable_incremental_sort: "off", plan_cache_mode: mode, ...more });
  return { generic: settings("force_generic_plan"), custom: settings("force_custom_plan") };
}

/** Tests whether each object has exactly one full entry in a span that holds a whole index. */
export const isRegularSql = (siteId: number, entries: Fragment, { from, to }: IndexSpan): Fragment =>
  sql`(select entry from ${entries} e where site_id = ${siteId} and irregular and entry >= ${from} and entry < ${to}
    order by entry limit 1) is null`;

export const assumptionsHold = (
  siteId: number,
  entries: Fragment,
  { version, more }: Assumptions,
  regular: IndexSpan[],
): Fragment =>
  allOf([
    sql`(select definitions_version from store_state where site_id = ${siteId}) = ${version}`,
    ...(more ? [more] : []),
    ...regular.map((span) => isRegularSql(siteId, entries, span)),
  ]);
