import type { SecretSettings } from "../secrets/settings.js";
import type { SettingsReader } from "../settings/reader.js";

/** These include the secrets, as an upgrade first checks that the database was set up with one of them. */
export type DatabaseSettings = SecretSettings & ReturnType<typeof readDatabaseSettings>;

export function readDatabaseSettings(reader: SettingsReader) {
  return {
    databaseUrl: reader.databaseUrl("PLINTH_DATABASE_URL"),
    databaseSchema: reader.schemaName("PLINTH_DATABASE_SCHEMA"),
    databaseConnections: reader.integer("PLINTH_DATABASE_CONNECTIONS", 10, 1),
    databaseTimeoutSeconds: reader.integer("PLINTH_DATABASE_TIMEOUT_SECONDS", 10, 1, 3600),
    databaseQueue: reader.integer("PLINTH_DATABASE_QUEUE", 500, 10),
  };
}
