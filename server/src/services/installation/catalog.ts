// Reads the tables from PostgreSQL's catalog, so that a new one is backed up without being named here.
import { sql } from "kysely";
import type { Sql } from "../../platform/db/database.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";

export interface Table {
  name: string;
  /** Generated columns are left out. */
  columns: { name: string; type: string }[];
  primaryKey: string[] | null;
  foreignKeys: { name: string; definition: string; columns: string[]; parent: string; parentColumns: string[] }[];
}

/** These tables hold only transient state: the image cache, leases, and when jobs last ran. */
const EXCLUDED_TABLES = [
  "cache_entries",
  "loose_files",
  "render_leases",
  "secret_holders",
  "running_backups",
  "recurring_jobs",
];

/** Selects the names of the tables and sequences that migrations created. Another program may share the schema. */
export const OWN_RELATIONS = sql`(select unnest(relations) from migrations)`;

const namesOf = (table: Fragment, numbers: Fragment) => sql`(
  select json_agg(attname order by ordinal) from unnest(${numbers}) with ordinality listed (number, ordinal)
  join pg_attribute on attrelid = ${table} and attnum = number)`;

/** Returns the tables whose rows a backup holds. */
export async function backedUpTables(database: Sql): Promise<Table[]> {
  const { rows } = await sql<Table>`
    select relname as name,
      (select coalesce(json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) order by attnum), '[]')
        from pg_attribute where attrelid = t.oid and attnum > 0 and not attisdropped and attgenerated = '') as columns,
      (select ${namesOf(sql`conrelid`, sql`conkey`)} from pg_constraint where conrelid = t.oid and contype = 'p') as "primaryKey",
      (select coalesce(json_agg(json_build_object(
          'name', conname, 'definition', pg_get_constraintdef(c.oid), 'columns', ${namesOf(sql`conrelid`, sql`conkey`)},
          'parent', (select relname from pg_class where oid = confrelid), 'parentColumns', ${namesOf(sql`confrelid`, sql`confkey`)}
        ) order by c.oid), '[]') from pg_constraint c where conrelid = t.oid and contype = 'f') as "foreignKeys"
    from pg_class t
    where relnamespace = to_regnamespace(quote_ident(current_schema())) and relkind in ('r', 'p') and not relispartition
      and relname in ${OWN_RELATIONS} and relname <> all(${EXCLUDED_TABLES}::text[])
    order by t.oid
  `.execute(database);
  return rows;
}

export const listOf = (names: string[]): Fragment => sql.join(names.map((name) => sql.id(name)));

/** Returns the condition for a site's rows, by `site_id` or through a foreign key, or undefined if no site owns them. */
export function rowsOfSite(table: Table, tables: Table[], siteId: number): Fragment | undefined {
  if (table.name === "sites") return sql`id = ${sql.lit(siteId)}`;
  if (table.columns.some(({ name }) => name === "site_id")) return sql`site_id = ${sql.lit(siteId)}`;
  const others = tables.filter((other) => other !== table);
  for (const { columns, parent, parentColumns } of table.foreignKeys) {
    const parentTable = others.find(({ name }) => name === parent);
    const ofParent = parentTable && rowsOfSite(parentTable, others, siteId);
    if (ofParent)
      return sql`(${listOf(columns)}) in (select ${listOf(parentColumns)} from ${sql.id(parent)} where ${ofParent})`;
  }
  return undefined;
}
