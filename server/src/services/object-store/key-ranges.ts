import { sql } from "kysely";
import type { Tx } from "../../platform/db/database.js";
import { AdaptiveSliceSize } from "../../platform/db/sql/adaptive-slice-size.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { beneath } from "./path-sql.js";
import { KEY_CHARACTERS, type Path } from "./paths.js";

/**
 * Divides the objects beneath a path into ranges that one short statement can sort or delete, and yields a condition on
 * the table `o` for each, in the order of their paths. Each range is sized by the time that the caller spent on the one
 * before.
 */
export async function* rangesBeneath(
  tx: Tx,
  siteId: number,
  path: Path,
  direction: "asc" | "desc",
): AsyncIterable<Fragment> {
  const size = new AdaptiveSliceSize();
  const all = sql`site_id = ${siteId} and ${beneath("o", sql`${path.prefix}::text`)}`;
  // Keys that share their first KEY_CHARACTERS do not sort as their paths do, so a bound never separates them.
  const start = sql`left(key, ${sql.lit(KEY_CHARACTERS)})`;
  const bound = direction === "asc" ? sql`${start} || case when ${start} = key then chr(1) else chr(127) end` : start;
  const [before, beyond] = direction === "asc" ? [sql`<`, sql`>=`] : [sql`>=`, sql`<`];
  for (let rest = all; ; ) {
    const startTime = performance.now();
    // The planner expects few rows, and would sort all that remain for each bound.
    await sql`set local enable_sort = off`.execute(tx);
    const { rows } = await sql<{ bound: string }>`
      select ${bound} as bound from objects o where ${rest} order by key ${sql.raw(direction)} offset ${size.items} limit 1
    `.execute(tx);
    await sql`set local enable_sort = default`.execute(tx);
    const [row] = rows;
    if (!row) return yield rest;
    yield sql`${rest} and key ${before} ${row.bound}`;
    rest = sql`${all} and key ${beyond} ${row.bound}`;
    size.adjust(performance.now() - startTime);
  }
}
