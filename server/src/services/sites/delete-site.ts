import { sql } from "kysely";
import { invalidField, notFound } from "../../api/errors.js";
import { type Database, liftTimeLimit } from "../../platform/db/database.js";
import { deleteInSlices } from "../../platform/db/sql/cursor.js";
import { DEFAULT_SITE } from "./sites.js";

/** The tables that have a `site_id` and whose rows go with their site, each before the tables that it refers to. */
const SITE_TABLES = sql<{ name: string }>`
  with recursive owned (id, depth) as (
    select 'sites'::regclass::oid, 0
    union select conrelid, depth + 1 from owned
      join pg_constraint on confrelid = id and contype = 'f' and confdeltype = 'c' and conrelid <> id
  )
  select relname as name from owned join pg_class on pg_class.oid = id
    join pg_attribute on attrelid = id and attname = 'site_id'
  group by relname order by max(depth) desc, relname`;

/** Foreign keys would delete all of the site's rows in one long statement, so they are left only what slices miss. */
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
      // While the site's row exists, `loosen_cache_file` keeps fetched copies five minutes for waiting jobs, which end too.
      await sql`
        update loose_files set delete_time = now() where site_id = ${id} and delete_time = now() + interval '5 minutes'
      `.execute(tx);
    }
    await tx.deleteFrom("sites").where("id", "=", id).execute();
  });
}
