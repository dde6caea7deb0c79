import { AsyncLocalStorage } from "node:async_hooks";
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
import { backoffMs, retry } from "../../lib/concurrency/backoff.js";
import { NO_SITE, Semaphore } from "../queue/semaphore.js";
import { Connection } from "./connection.js";
import type { Switches } from "./embedded/switches.js";
import { isRetryable, QUERY_TIME_LIMIT_MS, unavailable } from "./failures.js";
import { Lending, type Queryable } from "./lending.js";
import { Pool } from "./pool.js";
import { meansReadOnly } from "./postgres/read-only.js";
import type { TlsChoice } from "./postgres/tls.js";
import type { Watchdog } from "./postgres/watchdog.js";
import { applySessionSettings } from "./session.js";
import type { Tables } from "./tables.js";

/** Runs queries: the database itself, or a transaction. */
export type Sql = Kysely<Tables>;
export type Tx = Transaction<Tables>;

/** Where connections come from: a PostgreSQL server, or the embedded one. */
export interface Backend {
  pool: pg.PoolConfig;
  tlsChoices?: TlsChoice[];
  /** What each session sets besides the settings of session.ts. */
  settings?: Record<string, string>;
  /** Throws if a new connection is of no use. */
  check?(client: pg.ClientBase): Promise<void>;
  /** Where a network lies between. */
  watchdog?: Watchdog;
  /** Stops the statement that a client is running on a server. */
  cancel?(client: pg.Client): Promise<void>;
  /** Only for the embedded database. */
  switches?: Switches;
  close?(): Promise<void>;
}

/** Is called as a statement or a transaction asks for a connection, and is told what follows. */
export type ConnectionObserver = () => { acquired(): void; ended(hasFailed: boolean): void };

const MAX_ATTEMPTS = 10;
const DEADLOCK_BACKOFF = { firstMs: 2, jitter: 1 };
/** The share of the pool that busy sites cannot have, so that another's login finds a connection at once. */
const RESERVED_SHARE = 0.25;

/** A fixed statement that each connection plans once. For the paths that most calls take. */
export function prepared<Row>(name: string, text: string): (sql: Sql, values: unknown[]) => Promise<Row[]> {
  const named = `-- ${name}\n${text}`;
  return async (sql, values) => (await sql.executeQuery<Row>(CompiledQuery.raw(named, values))).rows;
}

/** For a transaction whose work grows with the stored data. */
export async function liftTimeLimit(tx: Tx): Promise<void> {
  await tx.executeQuery(CompiledQuery.raw("set local statement_timeout = 0"));
}

/** Gives each further statement of the transaction this time limit. */
export async function limitTime(tx: Tx, ms: number): Promise<void> {
  await tx.executeQuery(CompiledQuery.raw(`set local statement_timeout = ${Math.max(1, Math.ceil(ms))}`));
}

/**
 * Statements and transactions belong to the call that they are made in (see call-scope.ts). They wait for a connection
 * in its site's queue. Once it is abandoned they throw its signal's reason, and an open transaction is rolled back.
 */
export class Database {
  readonly sql: Sql;
  private readonly pool: Pool;
  private readonly queue: Semaphore;
  private readonly lending: Lending | undefined;
  private readonly observers: ConnectionObserver[] = [];
  /** Only with a single connection. */
  private readonly openTransaction: AsyncLocalStorage<{ open: boolean }> | undefined;
  /** These two are set by `of`, and take the place of the call's. */
  private readonly siteId: number | undefined;
  private readonly owner: { signal: AbortSignal } | undefined;
  /** Set by `briefSnapshot`. */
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
    this.lending = backend.switches && new Lending(this.queue, backend.switches, maxWaiting);
    const onConnect = async (client: pg.ClientBase) => {
      await backend.watchdog?.adopt(client);
      await this.watched(client, applySessionSettings(client, backend.settings));
      if (backend.check) await this.watched(client, backend.check(client));
    };
    this.pool = new Pool({ ...backend.pool, onConnect }, backend.tlsChoices);
    this.pool.onRelease((client) => backend.watchdog?.released(client));
    this.openTransaction = backend.pool.max === 1 ? new AsyncLocalStorage() : undefined;
    this.sql = this.createSql();
  }

  get isEmbedded(): boolean {
    return this.lending !== undefined;
  }

  /** The same database, whose queries wait in that site's queue, and stop with `owner`'s signal if one is given. */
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

  /** A site's snapshot of a few short statements and no cursor, which can therefore pass a long transaction (see lending.ts). */
  briefSnapshot<T>(siteId: number, work: (tx: Tx) => Promise<T>): Promise<T> {
    const view: Database = Object.assign(this.of(siteId), { isBrief: true } as object);
    return view.snapshot(work);
  }

  observe(observer: ConnectionObserver): void {
    this.observers.push(observer);
  }

  /** After a failover, the open connections lead to the wrong server. */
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

  private async within<T>(transaction: TransactionBuilder<Tables>, work: (tx: Tx) => Promise<T>): Promise<T> {
    const { signal } = this;
    const state = { open: true };
    try {
      return await transaction.execute(async (tx) => {
        const result = await (this.openTransaction?.run(state, work, tx) ?? work(tx));
        signal?.throwIfAborted();
        return result;
      });
    } finally {
      state.open = false;
    }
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
    if (this.openTransaction?.getStore()?.open) {
      throw new Error("A transaction asked for a second connection, and would wait for ever. Pass it the transaction.");
    }
    const { signal } = this;
    signal?.throwIfAborted();
    // One call may have many statements waiting.
    if (signal) setMaxListeners(0, signal);
    const observations = this.observers.map((observe) => observe());
    let leave: (() => void) | undefined;
    const end = (hasFailed: boolean) => {
      leave?.();
      for (const observation of observations) observation.ended(hasFailed);
    };
    try {
      const siteId = this.siteId ?? currentCallScope()?.siteId ?? NO_SITE;
      leave = await this.queue.acquire(siteId, signal);
      const { lending, backend } = this;
      const lent = lending?.lentClient;
      const client = lent ?? (await this.takeFromPool());
      for (const observation of observations) observation.acquired();
      const turn = lent ? undefined : lending?.hold(client, leave);
      leave = turn?.leave ?? leave;
      const connection = new Connection({
        client: client as unknown as pg.Client,
        signal,
        cancel: backend.cancel,
        interrupt: backend.switches?.cancel,
        lend: turn && (() => (this.openTransaction?.getStore()?.open ? turn.lend() : undefined)),
        watch: (query) => this.watched(client, query),
        release(discard, hasFailed) {
          if (!lent) client.release(discard);
          end(hasFailed);
        },
      });
      if (!lent) return connection;
      return lending.borrow(connection, { siteId, signal, isBrief: this.isBrief }, () => this.connect());
    } catch (error) {
      end(true);
      throw error;
    }
  }

  /** If the database is away, those who wait for a connection are told so too. */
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
