// `Database` is the one way to the database, whether that is PostgreSQL or the embedded one.
//
// Statements and transactions belong to the call that they are made in (api/call-scope.ts). They wait for a connection
// in the queue of its site. Once the call is abandoned, they throw its signal's reason and a transaction is rolled back.
import { setMaxListeners } from "node:events";
import {
  CompiledQuery,
  Kysely,
  PostgresDialect,
  type PostgresPoolClient,
  type Transaction,
  type TransactionBuilder,
} from "kysely";
import type pg from "pg";
import { currentCallScope } from "../../api/call-scope.js";
import { overloaded } from "../../api/errors.js";
import { AsyncScope } from "../../lib/concurrency/async-scope.js";
import { backoffMs, retry } from "../../lib/concurrency/backoff.js";
import { NO_SITE, Semaphore } from "../queue/semaphore.js";
import type { Backend } from "./connections/backend.js";
import { Connection } from "./connections/connection.js";
import { Pool } from "./connections/pool.js";
import { applySessionSettings } from "./connections/session-settings.js";
import { type Queryable, ReadInterleaver } from "./embedded/read-interleaver.js";
import { isRetryable, QUERY_TIME_LIMIT_MS, unavailable } from "./errors.js";
import { meansReadOnly } from "./postgres/read-only.js";
import type { Tables } from "./tables.js";

/** Anything that runs queries: the database itself, or a transaction. */
export type Sql = Kysely<Tables>;
export type Tx = Transaction<Tables>;

/** An observer is called when a statement or a transaction asks for a connection, and returns hooks for what follows. */
export type ConnectionObserver = () => { acquired(): void; ended(hasFailed: boolean): void };

const MAX_ATTEMPTS = 10;
const DEADLOCK_BACKOFF = { firstMs: 2, jitter: 1 };
/** Busy sites cannot use this share of the pool, so that another site's login finds a connection at once. */
const RESERVED_SHARE = 0.25;

/** Returns a prepared statement, which each connection plans only once. Use it on the paths that most calls take. */
export function prepared<Row>(name: string, text: string): (sql: Sql, values: unknown[]) => Promise<Row[]> {
  const named = `-- ${name}\n${text}`;
  return async (sql, values) => (await sql.executeQuery<Row>(CompiledQuery.raw(named, values))).rows;
}

/** Removes the statement time limit for a transaction whose work grows with the stored data. */
export async function liftTimeLimit(tx: Tx): Promise<void> {
  await tx.executeQuery(CompiledQuery.raw("set local statement_timeout = 0"));
}

/** Gives each further statement of the transaction this time limit. */
export async function limitTime(tx: Tx, ms: number): Promise<void> {
  await tx.executeQuery(CompiledQuery.raw(`set local statement_timeout = ${Math.max(1, Math.ceil(ms))}`));
}

export class Database {
  readonly sql: Sql;
  observer: ConnectionObserver | undefined;
  private readonly pool: Pool;
  private readonly queue: Semaphore;
  private readonly interleaver: ReadInterleaver | undefined;
  /** With a single connection, this marks the code that runs inside a transaction. */
  private readonly openTransaction: AsyncScope<true> | undefined;
  /** A view made by `of` uses this site and owner in place of the current call's. */
  private readonly siteId: number | undefined;
  private readonly owner: { signal: AbortSignal } | undefined;
  /** This is true in the view that `briefSnapshot` makes. */
  private readonly isBrief: boolean = false;

  constructor(
    private readonly backend: Backend,
    maxWaiting = Number.POSITIVE_INFINITY,
  ) {
    const permits = backend.pool.max ?? 1;
    const reservedPermits = Math.round(permits * RESERVED_SHARE);
    this.queue = new Semaphore({
      permits,
      permitsPerKey: permits - reservedPermits,
      reservedPermits,
      maxWaiting,
      maxWaitMs: QUERY_TIME_LIMIT_MS,
      what: "database queries",
    });
    this.interleaver = backend.flags && new ReadInterleaver(this.queue, backend.flags, maxWaiting);
    const onConnect = async (client: pg.ClientBase) => {
      await backend.watchdog?.adopt(client);
      await this.watched(client, applySessionSettings(client, backend.settings));
      if (backend.check) await this.watched(client, backend.check(client));
    };
    this.pool = new Pool({ ...backend.pool, onConnect }, backend.tlsChoices);
    this.openTransaction = backend.pool.max === 1 ? new AsyncScope() : undefined;
    this.sql = this.createSql();
  }

  get isEmbedded(): boolean {
    return this.interleaver !== undefined;
  }

  /** Returns a view whose queries wait in that site's queue, and stop with `owner`'s signal if one is given. */
  of(siteId: number, owner?: { signal: AbortSignal }): Database {
    const view = Object.assign(Object.create(this), { siteId, owner });
    view.sql = view.createSql();
    return view;
  }

  /**
   * Runs `work` in a transaction, and again after a deadlock, so it must have no other effects.
   * It must not wait for a client, the network or a worker: the embedded database has one connection.
   * A transaction that has committed returns its result, even if its call was abandoned meanwhile.
   */
  transaction<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    return retry(() => this.within(this.sql.transaction(), work), deadlockDelayMs);
  }

  /** Runs reads that all see one instant. */
  snapshot<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    return this.within(this.sql.transaction().setIsolationLevel("repeatable read").setAccessMode("read only"), work);
  }

  /** Runs a snapshot of a few short statements and no cursor, which can therefore be interleaved with a long transaction. */
  briefSnapshot<T>(siteId: number, work: (tx: Tx) => Promise<T>): Promise<T> {
    const view: Database = Object.assign(this.of(siteId), { isBrief: true } as object);
    return view.snapshot(work);
  }

  /** Stops using the open connections, which lead to the wrong server after a failover. */
  retireConnections(): void {
    this.pool.retireConnections();
  }

  async close(): Promise<void> {
    await this.pool.end();
    this.backend.watchdog?.stop();
    await this.backend.close?.();
  }

  private get signal(): AbortSignal | undefined {
    return (this.owner ?? currentCallScope())?.signal;
  }

  private createSql(): Sql {
    // Kysely's type also has a form of `query` for cursors, which are not used.
    const connect = () => this.connect() as unknown as Promise<PostgresPoolClient>;
    return new Kysely({ dialect: new PostgresDialect({ pool: { connect, end: () => this.pool.end() } }) });
  }

  private within<T>(transaction: TransactionBuilder<Tables>, work: (tx: Tx) => Promise<T>): Promise<T> {
    const { signal } = this;
    return transaction.execute(async (tx) => {
      const result = await (this.openTransaction?.run(true, () => work(tx)) ?? work(tx));
      signal?.throwIfAborted();
      return result;
    });
  }

  private watched<T>(client: pg.ClientBase, query: Promise<T>): Promise<T> {
    const { watchdog } = this.backend;
    if (!watchdog) return query;
    return watchdog.answer(client, query).catch((error) => {
      if (meansReadOnly(error)) this.retireConnections();
      throw error;
    });
  }

  private async connect(): Promise<Queryable> {
    if (this.openTransaction?.current) {
      throw new Error("A transaction asked for a second connection, and would wait for ever. Pass it the transaction.");
    }
    const { signal } = this;
    signal?.throwIfAborted();
    // One call may have many statements waiting.
    if (signal) setMaxListeners(0, signal);
    const observation = this.observer?.();
    let releasePermit: (() => void) | undefined;
    const end = (hasFailed: boolean) => {
      releasePermit?.();
      observation?.ended(hasFailed);
    };
    try {
      const siteId = this.siteId ?? currentCallScope()?.siteId ?? NO_SITE;
      releasePermit = await this.queue.acquire(siteId, signal);
      const { interleaver, backend } = this;
      const shared = interleaver?.sharedClient;
      const client = shared ?? (await this.takeFromPool());
      observation?.acquired();
      const ownership = shared ? undefined : interleaver?.own(client, releasePermit);
      releasePermit = ownership?.release ?? releasePermit;
      const connection = new Connection({
        client: client as unknown as pg.Client,
        signal,
        cancel: backend.cancel,
        interrupt: backend.flags?.cancel,
        yieldToReads: ownership && (() => this.openTransaction?.current && ownership.yieldToReads()),
        watch: (query) => this.watched(client, query),
        release(discard, hasFailed) {
          backend.watchdog?.released(client);
          if (!shared) client.release(discard);
          end(hasFailed);
        },
      });
      if (!shared) return connection;
      return interleaver.join(connection, { siteId, signal, isBrief: this.isBrief }, () => this.connect());
    } catch (error) {
      end(true);
      throw error;
    }
  }

  /** If the database is unreachable, the calls that wait for a connection fail too. */
  private takeFromPool(): Promise<pg.PoolClient> {
    return (this.backend.watchdog?.connect(this.pool) ?? this.pool.connect()).catch((cause) => {
      const error = unavailable(cause);
      this.queue.rejectWaiters(error);
      throw error;
    });
  }
}

function deadlockDelayMs(error: unknown, failures: number): number | undefined {
  if (!isRetryable(error)) return undefined;
  if (failures === MAX_ATTEMPTS) throw overloaded("too many calls are changing the same data");
  return backoffMs(DEADLOCK_BACKOFF, failures);
}
