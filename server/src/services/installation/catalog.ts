// The tables as PostgreSQL knows them, so that a new one is backed up without being named here.
import { sql } from "kysely";
import type { Sql } from "../../platform/db/database.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";

export interface Table {
  name: string;
  /** Without the generated ones. */
  columns: { name: string; type: string }[];
  primaryKey: string[] | null;
  foreignKeys: { name: string; definition: string; columns: string[]; parent: string; parentColumns: string[] }[];
}

/** These belong to one installation's run: the picture cache, leases, and when jobs last ran. */
const LEFT_OUT = [
  "cache_entries",
  "loose_files",
  "render_leases",
  "secret_holders",
  "running_backups",
  "recurring_jobs",
];

/** The names of the tables and sequences that migrations made. Another program may share the schema. */
export const OWN_RELATIONS = sql`(select unnest(relations) from migrations)`;

const namesOf = (table: Fragment, numbers: Fragment) => sql`(
  select json_agg(attname order by place) from unnest(${numbers}) with ordinality given (number, place)
  join pg_attribute on attrelid = ${table} and attnum = number)`;

/** The tables whose rows a backup carries. */
export async function carriedTables(database: Sql): Promise<Table[]> {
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
      and relname in ${OWN_RELATIONS} and relname <> all(${LEFT_OUT}::text[])
    order by t.oid
  `.execute(database);
  return rows;
}

export const listOf = (names: string[]): Fragment => sql.join(names.map((name) => sql.id(name)));

/** Which of a table's rows are a site's, by its `site_id` or through a foreign key. Undefined if they are no site's. */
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

/** Values travel as PostgreSQL's own text, which these settings make the same on every server. */
export async function usePortableText(tx: Sql): Promise<void> {
  await sql`
    set local datestyle = 'ISO, YMD'; set local intervalstyle = postgres; set local timezone = 'UTC';
    set local bytea_output = hex; set local extra_float_digits = 3
  `.execute(tx);
}
