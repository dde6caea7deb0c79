// The backend for a PostgreSQL server, which is reached directly or through a pooler.
import { StartupError } from "../../../api/errors.js";
import type { Log } from "../../telemetry/log.js";
import type { Backend } from "../connections/backend.js";
import { Pool } from "../connections/pool.js";
import { QUERY_TIME_LIMIT_MS } from "../errors.js";
import type { DatabaseSettings } from "../settings.js";
import { sendCancelRequest } from "./cancel-request.js";
import { sharesSessions } from "./pooler.js";
import { checkWritable } from "./read-only.js";
import { schemaOf } from "./schema.js";
import { readTls } from "./tls.js";
import { Watchdog } from "./watchdog.js";

const TIME_LIMITS = {
  statement_timeout: `${QUERY_TIME_LIMIT_MS}ms`,
  // A replica that hangs must not hold its locks for ever.
  idle_in_transaction_session_timeout: "60s",
};

export function cannotUse({ message, code }: NodeJS.ErrnoException): StartupError {
  // A refused connection to a name with several addresses has a code and no message.
  return new StartupError(`Cannot use the database at PLINTH_DATABASE_URL: ${message || code}`);
}

/** Returns the backend that a running server uses, which has a watchdog. */
export async function postgresBackend(url: string, settings: DatabaseSettings, log: Log): Promise<Backend> {
  const timeoutMs = 1000 * settings.databaseTimeoutSeconds;
  const backend = await unwatchedBackend(url, schemaOf(settings), "plinth", settings.databaseConnections, timeoutMs);
  return { ...backend, watchdog: new Watchdog(backend.pool, backend.tlsChoices, timeoutMs, log) };
}

export async function unwatchedBackend(url: string, schema: string, name: string, max: number, timeoutMs: number) {
  const { connectionString, tlsChoices } = readTls(url);
  const pool = { connectionString, max, application_name: name, keepAlive: true, connectionTimeoutMillis: timeoutMs };
  // This comes before any session is set up, as the settings would reach the pooler's other clients.
  const probe = new Pool({ ...pool, max: 2, query_timeout: timeoutMs }, tlsChoices);
  const isShared = await sharesSessions(probe)
    .catch((error) => Promise.reject(cannotUse(error)))
    .finally(() => probe.end());
  if (isShared) {
    throw new StartupError(
      "PLINTH_DATABASE_URL leads to a connection pooler in transaction or statement mode, and Plinth needs a session " +
        "for each connection. Use the pooler's session mode (for PgBouncer, pool_mode = session), or connect to PostgreSQL directly.",
    );
  }
  const settings = { ...TIME_LIMITS, search_path: `"${schema}"` };
  return { pool, tlsChoices, settings, check: checkWritable, cancel: sendCancelRequest } satisfies Backend;
}
