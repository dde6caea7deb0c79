import { sql } from "kysely";
import { Pool } from "../db/connections/pool.js";
import type { Database } from "../db/database.js";
import { checkWritable, meansReadOnly } from "../db/postgres/read-only.js";
import { readTls } from "../db/postgres/tls.js";
import { GATEKEEPING } from "../queue/semaphore.js";
import type { Log } from "./log.js";

/** How long a result is cached. Probes need no key, so their number must not decide the database's load. */
const CACHE_MS = 1000;
const TIMEOUT_MS = 2000;

/** Checks on demand whether the database answers and accepts writes. */
export class DatabaseProbe {
  /**
   * The probe has its own connection. If it queued in the shared pool, load would make all replicas unready together.
   */
  private readonly pool: Pool | undefined;
  private answer = Promise.resolve(true);
  private staleAt = 0;
  private answered = true;

  constructor(
    private readonly database: Database,
    url: string | undefined,
    private readonly log: Log,
  ) {
    if (!url) return;
    const { connectionString, tlsChoices } = readTls(url);
    const config = {
      connectionString,
      application_name: "plinth readiness",
      max: 1,
      connectionTimeoutMillis: TIMEOUT_MS,
      query_timeout: TIMEOUT_MS,
      idleTimeoutMillis: 0,
      // With this the pool needs no closing, which a silent database would hold up.
      allowExitOnIdle: true,
    };
    this.pool = new Pool(config, tlsChoices);
  }

  answers(): Promise<boolean> {
    if (performance.now() >= this.staleAt) this.answer = this.ask();
    return this.answer;
  }

  private async ask(): Promise<boolean> {
    this.staleAt = Number.POSITIVE_INFINITY;
    try {
      // The embedded database has one connection, and no network that could fail, so the probe queues for it.
      await (this.pool ? this.askServer(this.pool) : sql`select 1`.execute(this.database.of(GATEKEEPING).sql));
      if (!this.answered) this.log.info("ready: the database answers again");
      this.answered = true;
    } catch (err) {
      if (this.answered) this.log.warn({ err }, "not ready: the database does not answer, or is read-only");
      this.answered = false;
    }
    this.staleAt = performance.now() + CACHE_MS;
    return this.answered;
  }

  private async askServer(pool: Pool): Promise<void> {
    const client = await pool.connect();
    try {
      await checkWritable(client);
      client.release();
    } catch (error) {
      // The next probe connects again, and may reach a new primary.
      client.release(true);
      if (meansReadOnly(error)) this.database.retireConnections();
      throw error;
    }
  }
}
