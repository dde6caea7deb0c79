import { inflateRawSync } from "node:zlib";
import { sql } from "kysely";
import type { Tx } from "../../platform/db/database.js";
import { migrateTo } from "../../platform/db/migrate.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { backedUpTables, listOf, OWN_RELATIONS, type Table } from "./catalog.js";
import { BadBackup, type Frame } from "./frames.js";
import { jsonOf, type Manifest, type TableHead } from "./payloads.js";

/** Migrates to the backup's schema version, and loads its rows. */
export async function loadRows(tx: Tx, manifest: Manifest, frames: AsyncIterable<Frame>): Promise<void> {
  await migrateTo(tx, manifest.schema);
  await sql`set local enable_seqscan = on`.execute(tx);
  const tables = await backedUpTables(tx);
  const names = tables.map(({ name }) => name);

  await withoutTriggersOrForeignKeys(tx, tables, async () => {
    // Migrations add rows, such as the default site, which the backup has too.
    await sql`truncate ${listOf(names)} cascade`.execute(tx);
    let insert: ((rows: string) => Fragment) | undefined;
    for await (const frame of frames) {
      if (frame.kind === "R") await insert?.(inflateRawSync(frame.payload).toString()).execute(tx);
      if (frame.kind !== "T") continue;
      const head = jsonOf<TableHead>(frame);
      const table = tables.find(({ name }) => name === head.name);
      if (!table) throw new BadBackup(`The backup has a table ${head.name}, which its schema lacks.`);
      insert = inserter(table, head);
    }
  });
  await sql`
    select setval(quote_ident(key), value::bigint) from json_each_text(${JSON.stringify(manifest.sequences)}::json)
    where key in ${OWN_RELATIONS}
  `.execute(tx);

  await sql`analyze ${listOf(names)}`.execute(tx);
}

/**
 * Triggers would add to counts that the rows already include. Foreign keys are checked once, when all tables are full.
 * A table's owner may turn both off, whereas `session_replication_role` needs a superuser.
 */
async function withoutTriggersOrForeignKeys(tx: Tx, tables: Table[], load: () => Promise<void>): Promise<void> {
  const alter = ({ name }: Table, changes: Fragment[]) =>
    sql`alter table ${sql.id(name)} ${sql.join(changes)}`.execute(tx);
  for (const table of tables) {
    const drops = table.foreignKeys.map(({ name }) => sql`drop constraint ${sql.id(name)}`);
    await alter(table, [sql`disable trigger user`, ...drops]);
  }
  await load();
  for (const table of tables) {
    const adds = table.foreignKeys.map((key) => sql`add constraint ${sql.id(key.name)} ${sql.raw(key.definition)}`);
    await alter(table, [sql`enable trigger user`, ...adds]);
  }
}

/** The types come from the catalog, so nothing of the file is read as SQL. */
function inserter(table: Table, { columns }: TableHead): (rows: string) => Fragment {
  const values = columns.map((name, at) => {
    const type = table.columns.find((column) => column.name === name)?.type;
    if (!type) throw new BadBackup(`The backup's table ${table.name} has a column ${name}, which its schema lacks.`);
    return sql`(line->>${sql.lit(at)})::${sql.raw(type)}`;
  });
  return (rows) => sql`
    insert into ${sql.id(table.name)} (${listOf(columns)}) overriding system value
    select ${sql.join(values)} from jsonb_array_elements(${rows}::jsonb) line`;
}
