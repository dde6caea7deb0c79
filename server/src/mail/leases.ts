// A queued message's row and its job, which always change together.
import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { RefusedRecipient } from "#gen/mail.js";
import type { Database } from "../db/database.js";
import type { TimedQueue } from "../jobs/timed-queue.js";

/** A message that this replica alone may send, for as long as it renews the lease. */
export interface Leased {
  id: string;
  lease: string;
  sender: string;
  recipients: string[];
  accepted: string[];
  refused: RefusedRecipient[];
  attempts: number;
  body: string;
  token_expire_time: Date | null;
}

export interface Outcome {
  accepted: string[];
  refused: RefusedRecipient[];
  error: string | undefined;
  /** Undefined if the message has ended. */
  retrySeconds: number | undefined;
}

const after = (seconds: number | undefined) => sql`now() + make_interval(secs => ${seconds ?? null})`;

export class Leases {
  constructor(
    private readonly database: Database,
    private readonly queue: TimedQueue,
    private readonly seconds: number,
  ) {}

  /** Negative if a message is due. */
  async secondsUntilDue(): Promise<number> {
    const { rows } = await sql<{ seconds: number | null }>`
      select extract(epoch from min(due_time) - now())::float8 as seconds from mail
    `.execute(this.database.sql);
    return rows[0]?.seconds ?? Number.POSITIVE_INFINITY;
  }

  /** Its job is put back for the lease's end, so that it comes up again if this process dies. */
  take(): Promise<Leased | undefined> {
    return this.database.transaction(async (tx) => {
      for (let id = await this.queue.take(tx); id; id = await this.queue.take(tx)) {
        const { rows } = await sql<Leased>`
          update mail set lease = ${randomUUID()}, due_time = ${after(this.seconds)}, attempts = attempts + 1 where id = ${id}
          returning id, lease, sender, recipients, accepted, refused, attempts, body, token_expire_time
        `.execute(tx);
        if (rows[0]) return this.queue.put(tx, id, this.seconds).then(() => rows[0]);
        // Its site has been deleted.
        await this.queue.remove(tx, id);
      }
      return undefined;
    });
  }

  /** False if the lease has been lost. */
  renew({ id, lease }: Leased): Promise<boolean> {
    return this.database.transaction(async (tx) => {
      const { numAffectedRows } = await sql`
        update mail set due_time = ${after(this.seconds)} where id = ${id} and lease = ${lease}
      `.execute(tx);
      if (numAffectedRows) await this.queue.put(tx, id, this.seconds);
      return Boolean(numAffectedRows);
    });
  }

  settle({ id, lease }: Leased, { accepted, refused, error, retrySeconds }: Outcome): Promise<void> {
    const state = accepted.length ? "MAIL_STATE_SENT" : "MAIL_STATE_FAILED";
    const ending = retrySeconds === undefined ? sql`, state = ${state}, body = null, end_time = now()` : sql``;
    return this.database.transaction(async (tx) => {
      const { numAffectedRows } = await sql`
        update mail set lease = null, due_time = ${after(retrySeconds)}, accepted = ${accepted},
          refused = ${JSON.stringify(refused)}, last_error = coalesce(${error ?? null}, last_error) ${ending}
        where id = ${id} and lease = ${lease}
      `.execute(tx);
      if (!numAffectedRows) return;
      await (retrySeconds === undefined ? this.queue.remove(tx, id) : this.queue.put(tx, id, retrySeconds));
    });
  }
}
