import { promisify } from "node:util";
import { deflateRaw } from "node:zlib";
import { sql } from "kysely";
import type { Tx } from "../../platform/db/database.js";
import { readBatches } from "../../platform/db/sql/cursor.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { backedUpTables, OWN_RELATIONS, rowsOfSite, type Table } from "./catalog.js";
import type { BlobHead, Manifest, TableHead } from "./payloads.js";

/** A snapshot yields these, in the order of the file. Rows are deflated. */
export type Batch =
  | { state: Pick<Manifest, "schema" | "time" | "sequences"> }
  | { blobs: BlobHead[] }
  | { table: TableHead }
  | { rows: Buffer; count: number };

const deflate = promisify(deflateRaw);

/** Reads all that a backup holds but the files' bytes. `tx` must be a snapshot that has run no query. */
export async function* readSnapshot(tx: Tx, siteId: number | undefined): AsyncIterable<Batch> {
  // A table that a migration rewrites after the snapshot's instant would seem empty. Each migration first writes its row,
  // so this waits for one and keeps the next out. It must come before the first query, which fixes the instant.
  await sql`lock table migrations in share mode`.execute(tx);
  const tables = await backedUpTables(tx);
  const whereOf = (table: Table) => (siteId !== undefined && rowsOfSite(table, tables, siteId)) || sql`true`;

  // Sequences are not part of a snapshot, but they only grow.
  const { rows } = await sql<Pick<Manifest, "schema" | "time" | "sequences">>`
    select (select max(version) from migrations) as schema, to_json(now()::timestamptz(3)) as time,
      (select coalesce(json_object_agg(sequencename, last_value::text), '{}') from pg_sequences
        where schemaname = current_schema() and sequencename in ${OWN_RELATIONS} and last_value is not null) as sequences
  `.execute(tx);
  for (const state of rows) yield { state };

  const blobs = sql`from blobs where ${whereOf(tables.find(({ name }) => name === "blobs") as Table)} order by id`;
  for await (const batch of readBatches<BlobHead>(tx, sql`site_id as "siteId", id, size, digest`, sql`200`, blobs))
    yield { blobs: batch };

  for (const table of tables) yield* readTable(tx, table, whereOf(table));
}

/** Values travel as PostgreSQL's own text, which the session settings make the same on every server. */
async function* readTable(tx: Tx, { name, columns, primaryKey }: Table, where: Fragment): AsyncIterable<Batch> {
  yield { table: { name, columns: columns.map((column) => column.name) } };
  const values = columns.map((column) => sql.id(column.name));
  const line = sql`to_json(array[${sql.join(values.map((value) => sql`${value}::text collate "C"`))}]::text[])::text as row_as_line`;
  // A compressed value's stored size says nothing of its text's.
  const sizes = values.map(
    (value) => sql` + case when pg_column_compression(${value}) is null then coalesce(pg_column_size(${value}), 0)
      else octet_length(${value}::text) end`,
  );
  const order = sql.join((primaryKey ?? ["ctid"]).map((column) => sql.id(name, column)));
  const source = sql`from ${sql.id(name)} where ${where} order by ${order}`;
  for await (const rows of readBatches<{ row_as_line: string }>(tx, line, sql`0${sql.join(sizes, sql``)}`, source)) {
    const text = `[${rows.map((row) => row.row_as_line).join(",\n")}]`;
    // This is the quickest level, as the snapshot is open meanwhile.
    yield { rows: await deflate(text, { level: 1, chunkSize: 2 ** 18 }), count: rows.length };
  }
}
