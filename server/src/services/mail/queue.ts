// The table `mail` is the queue. A message's due time doubles as the expiry of its lease, so a message that a dead
// replica was sending becomes due again.
import { sql } from "kysely";
import type { RefusedRecipient } from "#gen/mail.js";
import type { Sql } from "../../platform/db/database.js";
import { Lease } from "../../platform/queue/lease.js";

const COLUMNS = { table: "mail", holderColumn: "lease", expiryColumn: "due_time" };

/** A message that this replica alone may send, for as long as it renews the lease. */
export interface LeasedMail {
  id: string;
  lease: Lease;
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
  /** The delay before the next attempt, or undefined if there will be none. */
  retrySeconds: number | undefined;
}

/** Returns the time until the next message is due, which is negative if one is due already. */
export async function secondsUntilDue(database: Sql): Promise<number> {
  const { rows } = await sql<{ seconds: number | null }>`
    select extract(epoch from min(due_time) - now())::float8 as seconds from mail
  `.execute(database);
  return rows[0]?.seconds ?? Number.POSITIVE_INFINITY;
}

/** Takes the message that has been due for longest, and that no other replica is taking. */
export async function takeMail(database: Sql, leaseSeconds: number): Promise<LeasedMail | undefined> {
  const lease = new Lease(database, { ...COLUMNS, seconds: leaseSeconds });
  const row = await lease.take<Omit<LeasedMail, "lease">>({
    where: sql`id = (select id from mail where due_time <= now() order by due_time limit 1 for update skip locked)`,
    set: sql`attempts = attempts + 1`,
    returning: sql`id, sender, recipients, accepted, refused, attempts, body, token_expire_time`,
  });
  return row && { ...row, lease };
}

/** Records an attempt's outcome and frees the lease. It changes nothing if the lease has been lost. */
export async function settle(database: Sql, { lease }: LeasedMail, outcome: Outcome): Promise<void> {
  const { accepted, refused, error, retrySeconds } = outcome;
  const state = accepted.length ? "MAIL_STATE_SENT" : "MAIL_STATE_FAILED";
  const ending = retrySeconds === undefined ? sql`, state = ${state}, body = null, end_time = now()` : sql``;
  await sql`
    update mail set lease = null, due_time = now() + make_interval(secs => ${retrySeconds ?? null}), accepted = ${accepted},
      refused = ${JSON.stringify(refused)}, last_error = coalesce(${error ?? null}, last_error) ${ending}
    where ${lease.isHeld}
  `.execute(database);
}
