// pg-boss's own locks do not suffice for replicas that start together: two that make its schema at once meet a duplicate
// key, and two that make a queue deadlock. So they take turns here.
import { sql } from "kysely";
import PgBoss from "pg-boss";
import type { Database, Tx } from "../db/database.js";
import { within } from "./timed-queue.js";

function inTurn(database: Database, work: (tx: Tx) => Promise<unknown>): Promise<unknown> {
  return database.transaction(async (tx) => {
    await sql`select pg_advisory_xact_lock(hashtext('plinth jobs'))`.execute(tx);
    return work(tx);
  });
}

export async function createSchema(database: Database): Promise<void> {
  await inTurn(database, async (tx) => {
    const { rows } = await sql`select from pg_tables where schemaname = 'pgboss' and tablename = 'version'`.execute(tx);
    // The plans come as a transaction of their own.
    if (!rows.length)
      await sql.raw(PgBoss.getConstructionPlans("pgboss").replace(/\b(BEGIN|COMMIT);/g, "")).execute(tx);
  });
}

export async function createQueue(database: Database, name: string, policy: PgBoss.QueuePolicy): Promise<void> {
  await inTurn(database, (tx) => new PgBoss(within(tx)).createQueue(name, { name, policy, retryLimit: 0 }));
}
