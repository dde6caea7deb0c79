// The database that a restore fills.
import { sql } from "kysely";
import { Database, type Sql } from "../db/database.js";
import { SCHEMA_LOCK } from "../db/migrate.js";
import { reachUnwatched } from "../db/postgres/server.js";
import { StartupError } from "../errors.js";
import type { Log } from "../log.js";
import type { Settings } from "../settings.js";

/** Unlike a server's, it is not migrated, and its statements have no time limit. */
export async function openTarget({ databaseUrl, dataDir, maintenanceSeconds }: Settings, log: Log): Promise<Database> {
  if (databaseUrl) return new Database(await reachUnwatched(databaseUrl, "plinth restore", 2, 10_000));
  const { startEmbedded } = await import("../db/embedded/backend.js");
  return new Database(await startEmbedded(dataDir, maintenanceSeconds, log));
}

export async function checkEmpty(database: Sql, { databaseUrl, dataDir }: Settings): Promise<void> {
  const { rows } = await sql`
    select from pg_tables where schemaname = current_schema() and tablename = 'migrations'
  `.execute(database);
  if (!rows.length) return;
  const [place, advice] = databaseUrl
    ? ["The database at PLINTH_DATABASE_URL", "Create a new database for it."]
    : [`The data folder ${dataDir}`, "Set PLINTH_DATA_DIR to a new folder."];
  throw new StartupError(`${place} holds an installation already, and a restore overwrites nothing. ${advice}`);
}

/** Runs `work` on a connection that keeps other restores out. A server that starts meanwhile waits for the outcome. */
export function claim<T>(database: Database, settings: Settings, work: (connection: Sql) => Promise<T>): Promise<T> {
  return database.sql.connection().execute(async (connection) => {
    const { rows } = await sql`select where pg_try_advisory_lock(${SCHEMA_LOCK})`.execute(connection);
    if (!rows.length) throw new StartupError("Another restore, or a server that is starting, is using the database.");
    await checkEmpty(connection, settings);
    await sql`set statement_timeout = 0; set idle_in_transaction_session_timeout = 0`.execute(connection);
    // The lock ends when the database is closed.
    return work(connection);
  });
}
