import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { detached } from "../../api/call-scope.js";
import type { Database } from "../../platform/db/database.js";
import { lockUntilCommit } from "../../platform/db/locks.js";
import type { Log } from "../../platform/telemetry/log.js";

/** Long, as the embedded database cannot renew it while it is being read. */
const TERM = sql`interval '1 hour'`;
const RENEW_MS = 60_000;

/** Keeps every blob from the collector, on all replicas, until the result is called. A trigger on `blobs` heeds it. */
export async function holdBlobs(database: Database, log: Log): Promise<() => Promise<void>> {
  const id = randomUUID();
  await database.transaction(async (tx) => {
    await lockUntilCommit(tx, "backups");
    await sql`delete from running_backups where expire_time <= now()`.execute(tx);
    await sql`insert into running_backups values (${id}, now() + ${TERM})`.execute(tx);
  });
  const renew = sql`update running_backups set expire_time = now() + ${TERM} where id = ${id}`;
  const warn = (err: unknown) => log.warn({ err }, "a backup's hold on the stored files could not be changed");
  const timer = setInterval(() => renew.execute(database.sql).catch(warn), RENEW_MS).unref();
  return async () => {
    clearInterval(timer);
    await detached(() => sql`delete from running_backups where id = ${id}`.execute(database.sql)).catch(warn);
  };
}
