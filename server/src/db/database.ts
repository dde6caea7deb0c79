import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { Kysely, PostgresDialect, type PostgresPoolClient, type Transaction } from "kysely";
import pg from "pg";
import { overloaded } from "../errors.js";
import { isRetryable, translateFailure, unavailable } from "./failures.js";
import type { Tables } from "./tables.js";

/** Runs queries: the database itself, or a transaction. */
export type Sql = Kysely<Tables>;
export type Tx = Transaction<Tables>;

/** Where connections come from: a PostgreSQL server, or the embedded one. */
export interface Backend {
  pool: pg.PoolConfig;
  close?(): Promise<void>;
}

const MOST_ATTEMPTS = 10;

export class Database {
  readonly sql: Sql;
  private readonly pool: pg.Pool;
  /** Only with a single connection, as following every promise has a cost. */
  private readonly openTransaction: AsyncLocalStorage<{ open: boolean }> | undefined;

  constructor(private readonly backend: Backend) {
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    this.pool = new pg.Pool({ ...backend.pool, types });
    // The query that meets a broken connection reports it. Unheard, these events would end the process.
    this.pool.on("error", () => {});
    this.pool.on("connect", (client) => client.on("error", () => {}));
    this.openTransaction = backend.pool.max === 1 ? new AsyncLocalStorage() : undefined;
    const pool = { connect: () => this.connect(), end: () => this.pool.end() };
    this.sql = new Kysely({ dialect: new PostgresDialect({ pool }) });
  }

  /**
   * Runs `work` in a transaction, and again after a deadlock, so it must have no other effects.
   * It must not wait for a client, the network or a worker: the embedded database has one connection.
   */
  async transaction<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const state = { open: true };
      try {
        return await this.sql.transaction().execute((tx) => this.openTransaction?.run(state, work, tx) ?? work(tx));
      } catch (error) {
        if (!isRetryable(error)) throw error;
        if (attempt === MOST_ATTEMPTS) throw overloaded("too many calls are changing the same data");
      } finally {
        state.open = false;
      }
      await sleep(Math.random() * 2 ** attempt);
    }
  }

  async close(): Promise<void> {
    await this.pool.end();
    await this.backend.close?.();
  }

  private async connect(): Promise<PostgresPoolClient> {
    if (this.openTransaction?.getStore()?.open) {
      throw new Error("A transaction asked for a second connection, and would wait for ever. Pass it the transaction.");
    }
    const client = await this.pool.connect().catch((error) => {
      throw unavailable(error);
    });
    const query = (text: string, values: unknown[]) =>
      client.query(text, values).catch((error) => {
        throw translateFailure(error);
      });
    // Kysely's type also has a form for cursors, which are not used.
    return { query: query as unknown as PostgresPoolClient["query"], release: () => client.release() };
  }
}
