// Advisory locks belong to the whole database, so each key here includes the installation's schema.
import { sql } from "kysely";
import type { Tx } from "../database.js";

/** Returns the SQL for the key of this installation's lock of that name, which must be a constant. */
export const lockKey = (name: string) => `hashtext('plinth:' || current_schema() || ':${name}')`;

/** Whoever holds the lock with this key may create or change the schema. */
export const schemaLock = (schema: string) => sql`hashtext(${`plinth:${schema}:migrations`})`;

/** Takes the installation's lock of that name, or one site's, until the transaction ends. */
export async function lockUntilCommit(tx: Tx, name: string, siteId = 0): Promise<void> {
  await sql`select pg_advisory_xact_lock(${sql.raw(lockKey(name))}, ${siteId})`.execute(tx);
}
