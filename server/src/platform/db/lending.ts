// Lets reads pass a long transaction on the embedded database, which has one connection.
//
// A transaction that has kept the connection for TURN_MS lends it out before its next statement, by going to the back of
// the queue. A read that gets the connection then runs inside that transaction, in a read-only savepoint, and is shown
// only what has been committed (embedded/own-writes.ts). Anything else waits for the transaction's end. So long work
// stays one ordinary transaction, and need only keep each of its statements short.
import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { NO_SITE, Semaphore } from "../queue/semaphore.js";
import type { Connection } from "./connection.js";
import type { Switches } from "./embedded/switches.js";
import { QUERY_TIME_LIMIT_MS, translateFailure } from "./failures.js";
import { meansReadOnly } from "./postgres/read-only.js";

const TURN_MS = 50;
/** After a read, the lender waits this long for the same call's next one. */
const LINGER_MS = 3;
/** The lender's place in the queue, which is no site's. */
const LENDER = -2;

/** The rollback also undoes these settings, which stand in for whatever the lender has set. */
const BEGIN_READ = `savepoint lent; set local transaction_read_only = on;
  set local statement_timeout = default; set local enable_sort = default`;
const END_READ = "rollback to lent; release lent";
const MAY_BE_READ = /^(-- \w+\n)?\s*(select|with)\b/;
/** The lender's locks would not keep it out, and its settings would be lost. */
const NEEDS_OWN_SESSION = /advisory|set_config/;

export type Queryable = Pick<Connection, "query" | "release">;

export class Lending {
  /** Set from a transaction's first loan until its end. */
  lentClient: pg.PoolClient | undefined;
  /** Has one place, which the lender holds. */
  private readonly gate: Semaphore;
  private openGate: (() => void) | undefined;
  private loans = 0;

  constructor(
    private readonly queue: Semaphore,
    private readonly switches: Switches,
    maxWaiting: number,
  ) {
    this.gate = new Semaphore({ permits: 1, maxWaiting, maxWaitMs: QUERY_TIME_LIMIT_MS, what: "database queries" });
  }

  /** For whoever has just got the connection, and `leave`s the queue's place. A transaction calls `lend` before each statement. */
  hold(client: pg.PoolClient, leave: () => void): { lend(): Promise<void>; leave(): void } {
    let since = performance.now();
    let free = leave;
    return {
      lend: async () => {
        if (performance.now() - since < TURN_MS) return;
        this.openGate ??= await this.gate.acquire(NO_SITE);
        this.lentClient = client;
        // Readers get a turn as long as the lender's, if they want it.
        const until = performance.now() + TURN_MS;
        for (let isFirst = true, isWanted = true; isWanted && performance.now() < until; isFirst = false) {
          const before = this.loans;
          free();
          if (!isFirst) await sleep(LINGER_MS);
          free = await this.regain();
          isWanted = this.loans > before;
        }
        since = performance.now();
      },
      leave: () => {
        this.lentClient = undefined;
        this.openGate?.();
        this.openGate = undefined;
        free();
      },
    };
  }

  /**
   * Serves whoever gets the connection while it is lent. Its first statement tells whether it only reads, as a snapshot
   * does that `isBrief`. Otherwise it waits for the lender's end, and goes on with a connection from `reconnect`.
   */
  borrow(
    lent: Queryable,
    asker: { siteId: number; signal: AbortSignal | undefined; isBrief: boolean },
    reconnect: () => Promise<Queryable>,
  ): Queryable {
    this.loans++;
    const client = this.lentClient as pg.PoolClient;
    let held: Queryable | undefined = lent;
    let isInSnapshot = false;
    // These run even for an abandoned call, as the lender's transaction depends on them.
    const control = (text: string) =>
      client.query(text).then(
        () => NO_ROWS,
        (error) => Promise.reject(translateFailure(error)),
      );
    const read = async (text: string, values: unknown[]) => {
      this.switches.set("hideOwnWrites", true);
      try {
        return await lent.query(withOwnClock(text), values);
      } finally {
        this.switches.set("hideOwnWrites", false);
      }
    };

    const query: Queryable["query"] = async (text, values) => {
      if (held && held !== lent) return held.query(text, values);
      if (isInSnapshot) return text === "commit" || text === "rollback" ? control(END_READ) : read(text, values);
      if (asker.isBrief) {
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
      lent.release();
      const { siteId, signal } = asker;
      (await this.gate.acquire(siteId, signal))();
      held = await reconnect();
      return held.query(text, values);
    };
    return { query, release: () => held?.release() };
  }

  /** The lender cannot give up, as even its rollback needs the connection. */
  private async regain(): Promise<() => void> {
    for (;;) {
      const leave = await this.queue.acquire(LENDER).catch(() => sleep(1));
      if (leave) return leave;
    }
  }
}

const NO_ROWS: pg.QueryResult = { command: "", rowCount: null, oid: 0, fields: [], rows: [] };

/** `now()` would be the time when the lender began. A prepared statement needs another name for its other text. */
const withOwnClock = (text: string) =>
  text.replaceAll("now()", "statement_timestamp()").replace(/^-- (\w+)\n/, "-- $1_lent\n");
