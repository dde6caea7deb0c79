// Opens and locks the database that a restore fills.
import { sql } from "kysely";
import { StartupError } from "../../api/errors.js";
import { Database, type Sql } from "../../platform/db/database.js";
import { embeddedBackend } from "../../platform/db/open.js";
import { createSchema, findInstallation, schemaOf } from "../../platform/db/postgres/schema.js";
import { unwatchedBackend } from "../../platform/db/postgres/server.js";
import { schemaLock } from "../../platform/db/sql/advisory-locks.js";
import type { PlatformSettings } from "../../platform/settings/index.js";
import type { Log } from "../../platform/telemetry/log.js";

/** Opens the database without migrating it, and without a watchdog. */
export async function openTarget(settings: PlatformSettings, log: Log): Promise<Database> {
  const { databaseUrl } = settings;
  if (databaseUrl)
    return new Database(await unwatchedBackend(databaseUrl, schemaOf(settings), "plinth restore", 2, 10_000));
  return new Database(await embeddedBackend(settings, log));
}

export async function checkEmpty(database: Sql, settings: PlatformSettings): Promise<void> {
  const found = await database.transaction().execute((tx) => findInstallation(tx, settings));
  if (!found) return;
  const { databaseUrl, dataDir } = settings;
  const [location, advice] = databaseUrl
    ? [
        `The schema "${found.schema}" at PLINTH_DATABASE_URL`,
        "Restore into another database, or another PLINTH_DATABASE_SCHEMA.",
      ]
    : [`The data folder ${dataDir}`, "Set PLINTH_DATA_DIR to a new folder."];
  throw new StartupError(`${location} holds an installation already, and a restore overwrites nothing. ${advice}`);
}

/** Runs `work` on a connection that has no time limits and locks other restores out. A starting server waits for it. */
export function withRestoreLock<T>(
  database: Database,
  settings: PlatformSettings,
  work: (connection: Sql) => Promise<T>,
): Promise<T> {
  return database.sql.connection().execute(async (connection) => {
    const schema = schemaOf(settings);
    const { rows } = await sql`select where pg_try_advisory_lock(${schemaLock(schema)})`.execute(connection);
    if (!rows.length) throw new StartupError("Another restore, or a server that is starting, is using the database.");
    await checkEmpty(connection, settings);
    await connection.transaction().execute((tx) => createSchema(tx, schema));
    await sql`set statement_timeout = 0; set idle_in_transaction_session_timeout = 0`.execute(connection);
    // The lock ends when the database is closed.
    return work(connection);
  });
}
