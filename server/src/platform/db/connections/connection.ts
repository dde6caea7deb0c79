// A `Connection` wraps a pg client for as long as one statement or one transaction holds it.
//
// Once its holder's signal has aborted, it starts no more statements, and cancels the one that is running. A cancel
// request names a session and not a statement, so one that arrives late would hit the next holder's statement. A
// connection that has sent one is therefore closed, and never used again.
import type pg from "pg";
import { translateError } from "../errors.js";
import { LocalSettings, StatementCache } from "./statement-cache.js";

/**
 * Most statements end by themselves within this time, which is cheaper than a new connection. The request is also
 * repeated at this interval, as PostgreSQL ignores one that arrives between the messages of a statement.
 */
const CANCEL_INTERVAL_MS = 100;
const PREPARED_NAME = /^-- (\w+)\n/;

interface ConnectionOptions {
  client: pg.Client;
  signal: AbortSignal | undefined;
  /** Sends a cancel request to a server. */
  cancel: ((client: pg.Client) => Promise<void>) | undefined;
  /** Stops the embedded database's statement. It cannot hit a later one, so the connection stays in use. */
  interrupt: (() => void) | undefined;
  /** Runs before a statement, and may let waiting reads go first (embedded/read-interleaver.ts). */
  yieldToReads: (() => Promise<void> | undefined) | undefined;
  watch<T>(query: Promise<T>): Promise<T>;
  release(discard: boolean, hasFailed: boolean): void;
}

export class Connection {
  private cancelTimer: NodeJS.Timeout | undefined;
  private cancelling: Promise<void> | undefined;
  private wasCancelled = false;
  private hasFailed = false;

  constructor(private readonly options: ConnectionOptions) {}

  /** A statement that succeeds returns its result even after an abort, since it may have committed. */
  async query(text: string, values: unknown[]): Promise<pg.QueryResult> {
    const { cancel, interrupt, yieldToReads, watch } = this.options;
    // The end of a transaction always runs to its outcome. `Database` checks the signal before it commits.
    const isEnd = text === "commit" || text === "rollback";
    const signal = isEnd ? undefined : this.options.signal;
    if (yieldToReads && !isEnd && !this.hasFailed) await yieldToReads();
    signal?.throwIfAborted();
    const stop = interrupt ?? (cancel && this.startCancelling);
    if (stop) signal?.addEventListener("abort", stop);
    try {
      return await watch(this.send(text, values));
    } catch (error) {
      this.hasFailed = true;
      signal?.throwIfAborted();
      throw translateError(error);
    } finally {
      if (stop) signal?.removeEventListener("abort", stop);
      clearInterval(this.cancelTimer);
    }
  }

  release(discard = false): void {
    // A pooler gives the session to its next client, so the request must have arrived by then.
    if (this.cancelling) void this.cancelling.then(() => this.options.release(true, this.hasFailed));
    else this.options.release(discard || this.wasCancelled, this.hasFailed);
  }

  private send(text: string, values: unknown[]): Promise<pg.QueryResult> {
    const { client } = this.options;
    const last = values.at(-1);
    return last instanceof LocalSettings
      ? StatementCache.of(client).query(text, values.slice(0, -1), last)
      : client.query({ text, values, name: PREPARED_NAME.exec(text)?.[1] });
  }

  private readonly startCancelling = () => {
    this.cancelTimer = setInterval(() => {
      this.wasCancelled = true;
      this.cancelling ??= this.options.cancel?.(this.options.client).then(() => {
        this.cancelling = undefined;
      });
    }, CANCEL_INTERVAL_MS);
  };
}
