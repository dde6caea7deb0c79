import type pg from "pg";
import type { SharedFlags } from "../embedded/shared-flags.js";
import type { TlsChoice } from "../postgres/tls.js";
import type { Watchdog } from "../postgres/watchdog.js";

/** A backend is where connections come from: a PostgreSQL server, or the embedded database. */
export interface Backend {
  pool: pg.PoolConfig;
  tlsChoices?: TlsChoice[];
  /** Each session applies these on top of those in session-settings.ts. */
  settings?: Record<string, string>;
  /** Throws if a new connection is unusable. */
  check?(client: pg.ClientBase): Promise<void>;
  watchdog?: Watchdog;
  /** Stops the statement that a client is running on a PostgreSQL server. */
  cancel?(client: pg.Client): Promise<void>;
  /** Only the embedded database has these. */
  flags?: SharedFlags;
  close?(): Promise<void>;
}
