import { sql } from "kysely";
import { invalidField, notFound } from "../../api/errors.js";
import { type Database, liftTimeLimit } from "../../platform/db/database.js";
import { deleteInSlices } from "../../platform/db/sql/cursor.js";
import { DEFAULT_SITE } from "./sites.js";

/** Lists the tables that have a `site_id` and cascade from `sites`, each before the tables that it refers to. */
const SITE_TABLES = sql<{ name: string }>`
  with recursive owned (id, depth) as (
    select 'sites'::regclass::oid, 0
    union select conrelid, depth + 1 from owned
      join pg_constraint on confrelid = id and contype = 'f' and confdeltype = 'c' and conrelid <> id
  )
  select relname as name from owned join pg_class on pg_class.oid = id
    join pg_attribute on attrelid = id and attname = 'site_id'
  group by relname order by max(depth) desc, relname`;

/** Deletes a site. A cascade is one long statement, so on the embedded database the rows are first deleted in slices. */
export async function deleteSite(database: Database, name: string): Promise<void> {
  if (name === DEFAULT_SITE) throw invalidField("name", `is "${DEFAULT_SITE}", the site that cannot be deleted`);
  await database.transaction(async (tx) => {
    await liftTimeLimit(tx);
    const site = tx.selectFrom("sites").select("id").where("name", "=", name).forUpdate();
    const { id } = await site.executeTakeFirstOrThrow(() => notFound("site", name));
    // PostgreSQL has other connections for other calls, and one statement takes its locks in a known order.
    if (database.isEmbedded) {
      const { rows } = await SITE_TABLES.execute(tx);
      for (const table of rows) await deleteInSlices(tx, table.name, sql`site_id = ${id}`);
      // The site's row still existed, so a trigger gave its cached files a grace period for waiting tasks, which end too.
      // `xmin` picks the rows of this transaction, and spares those of files that are still being written.
      await sql`
        update loose_files set delete_time = now()
        where site_id = ${id} and delete_time > now() and xmin = pg_current_xact_id()::xid
      `.execute(tx);
    }
    await tx.deleteFrom("sites").where("id", "=", id).execute();
  });
}
