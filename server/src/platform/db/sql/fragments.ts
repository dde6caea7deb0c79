import { type RawBuilder, sql } from "kysely";

/** A piece of SQL, with its parameters. */
export type Fragment = RawBuilder<unknown>;

/** Returns the SQL for a time column in milliseconds, which cost less to read than a date. */
export const epochMs = (column: string) => `(extract(epoch from ${column}) * 1000)::bigint`;

/** This is always true. The embedded database can stop a statement where it tests it (platform/db/embedded/interrupts.ts). */
export const INTERRUPTIBLE: Fragment = sql`clock_timestamp() is not null`;

/**
 * Returns a subquery for a table's row by its primary key, which is the site and `column`. With `=` and no statistics
 * yet, the planner may take another index that starts with the site, and read all of the site's rows. Only the primary
 * key gives the order that this asks for.
 */
export const rowByKey = (table: string, site: string, column: string, value: string) =>
  `(select * from ${table} where site_id = ${site} and ${column} between ${value} and ${value} order by ${column} limit 1)`;

/** Like `rowByKey`, but returns all the rows that have the value, each with its `ctid`. */
export const rowsByKey = (table: string, site: string, column: string, value: string) =>
  `(select ctid, * from ${table} where site_id = ${site} and ${column} between ${value} and ${value} order by ${column})`;
