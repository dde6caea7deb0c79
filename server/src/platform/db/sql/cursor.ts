import { sql } from "kysely";
import { liftTimeLimit, type Tx } from "../database.js";
import { AdaptiveSliceSize } from "./adaptive-slice-size.js";
import type { Fragment } from "./fragments.js";

const BATCH_ROWS = 1000;
export const BATCH_BYTES = 2 ** 20;

/**
 * Reads `select columns source` in batches of bounded size. `source` must give a total order, and the
 * transaction must be a snapshot, or hold a lock that keeps writers out: a second cursor runs ahead with the sizes alone.
 */
export async function* readBatches<Row>(
  tx: Tx,
  columns: Fragment,
  size: Fragment,
  source: Fragment,
  maxRows = BATCH_ROWS,
): AsyncIterable<Row[]> {
  await liftTimeLimit(tx);
  // A sort would do all its work in the first fetch.
  await sql`set local enable_sort = off`.execute(tx);
  await sql`declare sizes no scroll cursor for select ${size} as size ${source}`.execute(tx);
  await sql`declare contents no scroll cursor for select ${columns} ${source}`.execute(tx);
  await sql`set local enable_sort = default`.execute(tx);
  const fetch = async <Fetched>(count: number, cursor: string) =>
    (await sql<Fetched>`fetch ${sql.lit(count)} from ${sql.id(cursor)}`.execute(tx)).rows;
  const nextSizes = () => fetch<{ size: number }>(Math.min(maxRows, BATCH_ROWS), "sizes");

  for (let sizes = await nextSizes(); sizes.length; sizes = await nextSizes()) {
    let [count, bytes] = [0, 0];
    for (const row of sizes) {
      if (count && bytes + row.size > BATCH_BYTES) {
        yield fetch<Row>(count, "contents");
        [count, bytes] = [0, 0];
      }
      count++;
      bytes += row.size;
    }
    yield fetch<Row>(count, "contents");
  }
  await sql`close sizes; close contents`.execute(tx);
}

/** Deletes the rows that match a condition, in short statements. It may miss a row that another transaction changes. */
export async function deleteInSlices(tx: Tx, table: string, condition: Fragment): Promise<void> {
  await liftTimeLimit(tx);
  await sql`declare to_delete no scroll cursor for select ctid from ${sql.id(table)} where ${condition}`.execute(tx);
  const size = new AdaptiveSliceSize();
  for (let isDone = false; !isDone; ) {
    const { rows } = await sql<{ ctid: string }>`fetch ${sql.lit(size.items)} from to_delete`.execute(tx);
    isDone = rows.length < size.items;
    const deletion = sql`delete from ${sql.id(table)} where ctid = any(${rows.map(({ ctid }) => ctid)}::tid[])`;
    if (rows.length) await size.measure(() => deletion.execute(tx));
  }
  await sql`close to_delete`.execute(tx);
}
