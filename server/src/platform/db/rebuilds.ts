// Some stored data, such as the word index, is derived by TypeScript code, so SQL cannot migrate it. A migration lists
// the sites concerned in `pending_rebuilds`, and the service that owns the data rebuilds it before the server listens.
// A restored backup of an earlier release passes through the same migration, and so gets the same rebuild.
import { sql } from "kysely";
import type { Log } from "../telemetry/log.js";
import type { Database } from "./database.js";

/** Runs `rebuild` for each site that awaits it. It must be safe to repeat, as after a crash or beside another replica. */
export async function runRebuilds(
  { sql: database }: Database,
  log: Log,
  name: string,
  rebuild: (siteId: number) => Promise<void>,
): Promise<void> {
  const pending = sql<{ site_id: number }>`select site_id from pending_rebuilds where name = ${name} order by site_id`;
  for (const { site_id: siteId } of (await pending.execute(database)).rows) {
    log.info({ rebuild: name, siteId }, "upgrading a site's stored data");
    await rebuild(siteId);
    await sql`delete from pending_rebuilds where site_id = ${siteId} and name = ${name}`.execute(database);
  }
}
