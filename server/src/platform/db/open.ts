import { sql } from "kysely";
import { PlinthError, StartupError } from "../../api/errors.js";
import type { Log } from "../telemetry/log.js";
import type { Backend } from "./connections/backend.js";
import { Database } from "./database.js";
import { migrate } from "./migrate.js";
import { cannotUse, postgresBackend } from "./postgres/server.js";
import type { DatabaseSettings } from "./settings.js";

/** Connects to PostgreSQL, or starts the embedded database, and brings the schema up to date. */
export async function openDatabase(settings: DatabaseSettings, log: Log): Promise<Database> {
  const database = new Database(
    settings.databaseUrl
      ? await postgresBackend(settings.databaseUrl, settings, log)
      : await embeddedBackend(settings, log),
    settings.databaseQueue,
  );
  try {
    await checkServer(database);
    await migrate(database, settings, log);
    return database;
  } catch (error) {
    await database.close();
    throw error instanceof PlinthError && error.cause instanceof Error ? cannotUse(error.cause) : error;
  }
}

/** Loads the embedded database only when it is used, because its lock is native code that not every platform has. */
export async function embeddedBackend({ dataDir, maintenanceSeconds }: DatabaseSettings, log: Log): Promise<Backend> {
  const { startEmbedded } = await import("./embedded/backend.js");
  return startEmbedded(dataDir, maintenanceSeconds, log);
}

export async function checkServer(database: Database): Promise<void> {
  const { rows } = await sql<{ major: number; encoding: string }>`
    select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding
  `.execute(database.sql);
  for (const { major, encoding } of rows) {
    if (major < 15) throw new StartupError(`Plinth needs PostgreSQL 15 or later; this is ${major}.`);
    if (encoding !== "UTF8") throw new StartupError(`The database's encoding must be UTF8; it is ${encoding}.`);
  }
}
