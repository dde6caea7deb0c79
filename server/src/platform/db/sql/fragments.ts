import { type RawBuilder, sql } from "kysely";

/** A piece of SQL, with its parameters. */
export type Fragment = RawBuilder<unknown>;

/** A time column in milliseconds, which cost less to read than a date. */
export const epochMs = (column: string) => `(extract(epoch from ${column}) * 1000)::bigint`;

/** Is always true. The embedded database can stop a statement wherever it tests this (see embedded/interrupts.ts). */
export const INTERRUPTIBLE: Fragment = sql`clock_timestamp() is not null`;
