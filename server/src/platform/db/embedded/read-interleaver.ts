// Interleaves reads with a long transaction on the embedded database, which has one connection.
//
// A transaction that has owned the connection for TIME_SLICE_MS yields it before its next statement, by going to the back
// of the queue. A read that gets the connection then runs inside that transaction, in a read-only savepoint, and sees
// only what has been committed (`ownWritesToggle` in pglite-internals.ts). Anything else waits for the transaction's end.
// So long work stays one ordinary transaction, and need only keep each of its statements short.
import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { NO_SITE, Semaphore } from "../../queue/semaphore.js";
import type { Connection } from "../connections/connection.js";
import { QUERY_TIME_LIMIT_MS, translateError } from "../errors.js";
import { meansReadOnly } from "../postgres/read-only.js";
import type { SharedFlags } from "./shared-flags.js";

const TIME_SLICE_MS = 50;
/** After a read, the owner waits this long for the same call's next one. */
const LINGER_MS = 3;
/** The owner waits in the queue under this key, which is no site's id. */
const OWNER_KEY = -2;

/** The rollback also undoes these settings, which override whatever the owner has set. */
const BEGIN_READ = `savepoint interleaved; set local transaction_read_only = on;
  set local statement_timeout = default; set local enable_sort = default`;
const END_READ = "rollback to interleaved; release interleaved";
const MAY_BE_READ = /^(-- \w+\n)?\s*(select|with)\b/;
/** Such a statement is not interleaved: the owner's locks would not block it, and its settings would be lost. */
const NEEDS_OWN_SESSION = /advisory|set_config/;

export type Queryable = Pick<Connection, "query" | "release">;

export class ReadInterleaver {
  /** This is set from a transaction's first yield until its end. */
  sharedClient: pg.PoolClient | undefined;
  /** The owner holds this gate's only permit, so whatever cannot be interleaved waits here. */
  private readonly gate: Semaphore;
  private openGate: (() => void) | undefined;
  private joinCount = 0;

  constructor(
    private readonly queue: Semaphore,
    private readonly flags: SharedFlags,
    maxWaiting: number,
  ) {
    this.gate = new Semaphore({ permits: 1, maxWaiting, maxWaitMs: QUERY_TIME_LIMIT_MS, what: "database queries" });
  }

  /** Registers the connection's new owner, and takes over its permit. A transaction calls `yieldToReads` before each statement. */
  own(client: pg.PoolClient, releasePermit: () => void): { yieldToReads(): Promise<void>; release(): void } {
    let since = performance.now();
    let release = releasePermit;
    return {
      yieldToReads: async () => {
        if (performance.now() - since < TIME_SLICE_MS) return;
        this.openGate ??= await this.gate.acquire(NO_SITE);
        this.sharedClient = client;
        // Readers get a time slice as long as the owner's, if they want it.
        const until = performance.now() + TIME_SLICE_MS;
        for (let isFirst = true, isWanted = true; isWanted && performance.now() < until; isFirst = false) {
          const before = this.joinCount;
          release();
          if (!isFirst) await sleep(LINGER_MS);
          release = await this.reacquire();
          isWanted = this.joinCount > before;
        }
        since = performance.now();
      },
      release: () => {
        this.sharedClient = undefined;
        this.openGate?.();
        this.openGate = undefined;
        release();
      },
    };
  }

  /**
   * Serves a caller that gets the connection while its owner yields. A brief snapshot is interleaved, and so is a single
   * statement that only reads. Any other caller waits for the owner's end, and continues with a connection from `reconnect`.
   */
  join(
    shared: Queryable,
    caller: { siteId: number; signal: AbortSignal | undefined; isBrief: boolean },
    reconnect: () => Promise<Queryable>,
  ): Queryable {
    this.joinCount++;
    const client = this.sharedClient as pg.PoolClient;
    let held: Queryable | undefined = shared;
    let isInSnapshot = false;
    // These run even for an abandoned call, as the owner's transaction depends on them.
    const control = (text: string) =>
      client.query(text).then(
        () => NO_ROWS,
        (error) => Promise.reject(translateError(error)),
      );
    const read = async (text: string, values: unknown[]) => {
      this.flags.set("hideOwnWrites", true);
      try {
        return await shared.query(withOwnClock(text), values);
      } finally {
        this.flags.set("hideOwnWrites", false);
      }
    };

    const query: Queryable["query"] = async (text, values) => {
      if (held && held !== shared) return held.query(text, values);
      if (isInSnapshot) return text === "commit" || text === "rollback" ? control(END_READ) : read(text, values);
      if (caller.isBrief) {
        isInSnapshot = true;
        return control(BEGIN_READ);
      }
      if (MAY_BE_READ.test(text) && !NEEDS_OWN_SESSION.test(text)) {
        await control(BEGIN_READ);
        try {
          return await read(text, values);
        } catch (error) {
          if (!meansReadOnly((error as Error).cause)) throw error;
        } finally {
          await control(END_READ);
        }
      }
      held = undefined;
      shared.release();
      const { siteId, signal } = caller;
      (await this.gate.acquire(siteId, signal))();
      held = await reconnect();
      return held.query(text, values);
    };
    return { query, release: () => held?.release() };
  }

  /** The owner cannot give up, as even its rollback needs the connection. */
  private async reacquire(): Promise<() => void> {
    for (;;) {
      const release = await this.queue.acquire(OWNER_KEY).catch(() => sleep(1));
      if (release) return release;
    }
  }
}

const NO_ROWS: pg.QueryResult = { command: "", rowCount: null, oid: 0, fields: [], rows: [] };

/** Replaces `now()`, which would give the long transaction's start. The changed statement is prepared under a new name. */
const withOwnClock = (text: string) =>
  text.replaceAll("now()", "statement_timestamp()").replace(/^-- (\w+)\n/, "-- $1_interleaved\n");
