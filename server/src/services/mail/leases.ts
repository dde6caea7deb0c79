// The table `mail` is the queue. Taking a message moves its due time to the end of a lease, so that it comes up again if
// this process dies.
import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { RefusedRecipient } from "#gen/mail.js";
import type { Database } from "../../platform/db/database.js";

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
    private readonly seconds: number,
  ) {}

  /** Negative if a message is due. */
  async secondsUntilDue(): Promise<number> {
    const { rows } = await sql<{ seconds: number | null }>`
      select extract(epoch from min(due_time) - now())::float8 as seconds from mail
    `.execute(this.database.sql);
    return rows[0]?.seconds ?? Number.POSITIVE_INFINITY;
  }

  /** Takes the message that has been due for longest, and that no other replica is taking. */
  async take(): Promise<Leased | undefined> {
    const { rows } = await sql<Leased>`
      update mail set lease = ${randomUUID()}, due_time = ${after(this.seconds)}, attempts = attempts + 1
      where id = (select id from mail where due_time <= now() order by due_time limit 1 for update skip locked)
      returning id, lease, sender, recipients, accepted, refused, attempts, body, token_expire_time
    `.execute(this.database.sql);
    return rows[0];
  }

  /** False if the lease has been lost. */
  async renew({ id, lease }: Leased): Promise<boolean> {
    const { numAffectedRows } = await sql`
      update mail set due_time = ${after(this.seconds)} where id = ${id} and lease = ${lease}
    `.execute(this.database.sql);
    return Boolean(numAffectedRows);
  }

  async settle({ id, lease }: Leased, { accepted, refused, error, retrySeconds }: Outcome): Promise<void> {
    const state = accepted.length ? "MAIL_STATE_SENT" : "MAIL_STATE_FAILED";
    const ending = retrySeconds === undefined ? sql`, state = ${state}, body = null, end_time = now()` : sql``;
    await sql`
      update mail set lease = null, due_time = ${after(retrySeconds)}, accepted = ${accepted},
        refused = ${JSON.stringify(refused)}, last_error = coalesce(${error ?? null}, last_error) ${ending}
      where id = ${id} and lease = ${lease}
    `.execute(this.database.sql);
  }
}
