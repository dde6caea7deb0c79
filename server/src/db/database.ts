import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import {
  CompiledQuery,
  Kysely,
  PostgresDialect,
  type PostgresPoolClient,
  type Transaction,
  type TransactionBuilder,
} from "kysely";
import pg from "pg";
import { overloaded } from "../errors.js";
import { type Asker, ConnectionTurns } from "./connection-turns.js";
import { isRetryable, translateFailure, unavailable } from "./failures.js";
import type { Tables } from "./tables.js";
import type { Watchdog } from "./watchdog.js";

/** Runs queries: the database itself, or a transaction. */
export type Sql = Kysely<Tables>;
export type Tx = Transaction<Tables>;

/** Where connections come from: a PostgreSQL server, or the embedded one. */
export interface Backend {
  pool: pg.PoolConfig;
  /** Where a network lies between. */
  watchdog?: Watchdog;
  close?(): Promise<void>;
}

const MOST_ATTEMPTS = 10;
/**
 * Every query has an index to use, and a prepared plan made while a table was tiny would go on
 * scanning it as it grows. Compiling a filter, or starting parallel workers, takes longer than most searches.
 */
const SESSION_SETTINGS = "set enable_seqscan = off; set jit = off; set max_parallel_workers_per_gather = 0";
const PREPARED_NAME = /^-- (\w+)\n/;

/** A fixed statement that each connection plans once. For the paths that most calls take. */
export function prepared<Row>(name: string, text: string): (sql: Sql, values: unknown[]) => Promise<Row[]> {
  const named = `-- ${name}\n${text}`;
  return async (sql, values) => (await sql.executeQuery<Row>(CompiledQuery.raw(named, values))).rows;
}

/** For a transaction whose work grows with the stored data. */
export async function liftTimeLimit(tx: Tx): Promise<void> {
  await tx.executeQuery(CompiledQuery.raw("set local statement_timeout = 0"));
}

export class Database {
  readonly sql: Sql;
  private readonly pool: pg.Pool;
  private readonly turns: ConnectionTurns;
  /** Only with a single connection, as following every promise has a cost. */
  private readonly openTransaction: AsyncLocalStorage<{ open: boolean }> | undefined;

  constructor(
    private readonly backend: Backend,
    mostWaiting = Number.POSITIVE_INFINITY,
  ) {
    this.turns = new ConnectionTurns(backend.pool.max ?? 1, mostWaiting);
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    const onConnect = async (client: pg.ClientBase) => {
      await backend.watchdog?.adopt(client);
      await this.watched(client, client.query(SESSION_SETTINGS));
    };
    this.pool = new pg.Pool({ ...backend.pool, types, onConnect });
    this.pool.on("release", (_, client) => backend.watchdog?.released(client));
    // The query that meets a broken connection reports it. Unheard, these events would end the process.
    this.pool.on("error", () => {});
    this.pool.on("connect", (client) => client.on("error", () => {}));
    this.openTransaction = backend.pool.max === 1 ? new AsyncLocalStorage() : undefined;
    const pool = { connect: () => this.connect(), end: () => this.pool.end() };
    this.sql = new Kysely({ dialect: new PostgresDialect({ pool }) });
  }

  /** The same database, whose queries wait for a connection in that site's line. Use it for whatever can be slow or many. */
  of(siteId: number, owner?: Asker["owner"]): Database {
    return Object.create(this, { sql: { value: this.turns.label(this.sql, { siteId, owner }) } });
  }

  /**
   * Runs `work` in a transaction, and again after a deadlock, so it must have no other effects.
   * It must not wait for a client, the network or a worker: the embedded database has one connection.
   */
  async transaction<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.within(this.sql.transaction(), work);
      } catch (error) {
        if (!isRetryable(error)) throw error;
        if (attempt === MOST_ATTEMPTS) throw overloaded("too many calls are changing the same data");
      }
      await sleep(Math.random() * 2 ** attempt);
    }
  }

  /** Runs reads that all see one instant. */
  snapshot<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    return this.within(this.sql.transaction().setIsolationLevel("repeatable read").setAccessMode("read only"), work);
  }

  async close(): Promise<void> {
    await this.pool.end();
    this.backend.watchdog?.stop();
    await this.backend.close?.();
  }

  private async within<T>(transaction: TransactionBuilder<Tables>, work: (tx: Tx) => Promise<T>): Promise<T> {
    const state = { open: true };
    try {
      return await transaction.execute((tx) => this.openTransaction?.run(state, work, tx) ?? work(tx));
    } finally {
      state.open = false;
    }
  }

  private watched<T>(client: pg.ClientBase, query: Promise<T>): Promise<T> {
    return this.backend.watchdog?.answer(client, query) ?? query;
  }

  private async connect(): Promise<PostgresPoolClient> {
    if (this.openTransaction?.getStore()?.open) {
      throw new Error("A transaction asked for a second connection, and would wait for ever. Pass it the transaction.");
    }
    return this.turns.connect(() => this.takeFromPool());
  }

  private async takeFromPool(): Promise<PostgresPoolClient> {
    const client = await (this.backend.watchdog?.connect(this.pool) ?? this.pool.connect()).catch((error) => {
      throw unavailable(error);
    });
    const query = (text: string, values: unknown[]) =>
      this.watched(client, client.query({ text, values, name: PREPARED_NAME.exec(text)?.[1] })).catch((error) => {
        throw translateFailure(error);
      });
    // Kysely's type also has a form for cursors, which are not used.
    return { query: query as unknown as PostgresPoolClient["query"], release: () => client.release() };
  }
}
