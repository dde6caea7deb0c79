import pg from "pg";
import type { Pool } from "../connections/pool.js";
import { cancelKeyOf } from "./pg-internals.js";

/** One trial is not enough, as the other clients of a busy pooler can hide the sharing. */
const TRIALS = 5;

const pidOf = async (client: pg.ClientBase): Promise<number> =>
  (await client.query("select pg_backend_pid() as pid")).rows[0].pid;

/** A pooler gives each client a made-up process id. */
export const isPooled = (client: pg.ClientBase, backendPid: number) => cancelKeyOf(client).processID !== backendPid;

/**
 * Tells whether a pooler moves its clients between sessions, which no pooler announces. While a second client holds a
 * transaction open, such a pooler has either given it the first client's session, or gives the first another one.
 */
export async function sharesSessions(pool: Pool): Promise<boolean> {
  const clients: pg.PoolClient[] = [];
  try {
    const first = await pool.connect();
    clients.push(first);
    const pid = await pidOf(first);
    if (!isPooled(first, pid)) return false;
    const second = await pool.connect();
    clients.push(second);
    for (let trial = 0; trial < TRIALS; trial++) {
      // In statement mode a transaction is refused.
      const isRefused = await second.query("begin").then(
        () => false,
        (error) =>
          error instanceof pg.DatabaseError && /transaction blocks/.test(error.message) ? true : Promise.reject(error),
      );
      if (isRefused) return true;
      const isShared = (await pidOf(second)) === pid || (await pidOf(first)) !== pid;
      await second.query("rollback");
      if (isShared) return true;
    }
    return false;
  } finally {
    for (const client of clients) client.release(true);
  }
}
