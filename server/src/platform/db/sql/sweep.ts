import { sql } from "kysely";
import type { Sql } from "../database.js";
import type { Fragment } from "./fragments.js";

const BATCH_ROWS = 5000;

/**
 * Deletes the matching rows for housekeeping, until none is left or the signal aborts. Unlike `deleteInSlices`, it
 * commits each batch by itself, and skips the rows that another transaction has locked.
 */
export async function sweepRows(database: Sql, table: string, condition: Fragment, signal: AbortSignal): Promise<void> {
  const batch = sql`
    delete from ${sql.table(table)} where ctid = any(array(
      select ctid from ${sql.table(table)} where ${condition} limit ${BATCH_ROWS} for update skip locked))`;
  while (!signal.aborted && Number((await batch.execute(database)).numAffectedRows) === BATCH_ROWS);
}
