// These quotas limit how much mail a client, a user and a mailbox may cause in an hour.
import { sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import { normalAddress } from "../../../lib/text/email-address.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import { clientNetwork } from "../client-network.js";
import type { Account } from "../users/accounts.js";
import type { Purpose } from "../users/mailed-tokens.js";

const WINDOW_MS = 3_600_000;

class QuotaExceeded extends PlinthError {
  constructor(what: string, until: Date) {
    const retryAfterMs = until.getTime() - Date.now();
    super("OVERLOADED", `too much mail has been asked for ${what}; try again later`, {}, { retryAfterMs });
  }
}

/** A call that must not reveal an account sends nothing past a quota, and answers as usual. */
export function ignoreQuotaExceeded(error: unknown): void {
  if (!(error instanceof QuotaExceeded)) throw error;
}

export async function chargeClient(call: IdentityCall): Promise<void> {
  const { clientAddress } = call.visitor;
  const { maxPerClient } = call.userType.settings.mail;
  if (clientAddress)
    await charge(call, call.sql, `client ${clientNetwork(clientAddress)}`, maxPerClient, "by this client");
}

export async function chargeUser(
  call: IdentityCall,
  tx: Tx,
  { id }: Account,
  purpose: Purpose | "login" | "invitation",
  email: string,
  isAddressChange = false,
): Promise<void> {
  await charge(call, tx, `${purpose} ${id}`, call.userType.settings.mail.maxPerUser, "this user");
  // Many users can ask to move to one mailbox. Other mail is exempt, or they could block the owner's recovery or login.
  if (purpose !== "email") return;
  // A user who moves can see the count run out, so it must not show whether a sign-up has sent a link to that mailbox.
  const countsApart = isAddressChange && call.userType.settings.requireConfirmedEmail;
  await chargeMailbox(call, tx, countsApart ? "new mailbox" : "mailbox", email);
}

/** Counts a message to an address that anyone may have typed. Its spellings and "+" forms share one count. */
export async function chargeMailbox(call: IdentityCall, tx: Tx, kind: string, email: string): Promise<void> {
  await charge(call, tx, `${kind} ${mailboxOf(email)}`, call.userType.settings.mail.maxPerUser, "this address");
}

export const mailboxOf = (email: string) => (normalAddress(email) ?? email).toLowerCase().replace(/\+[^@]*/, "");

async function charge(call: IdentityCall, database: Sql, key: string, max: number, what: string): Promise<void> {
  const { count, until } = await countInWindow(call, database, key, WINDOW_MS);
  if (count > max) throw new QuotaExceeded(what, until);
}

const countDigest = ({ userType }: IdentityCall, key: string) => digest(`${userType.name} ${key}`);

/** Adds one to a count, which starts again `windowMs` after its first. */
export async function countInWindow(call: IdentityCall, database: Sql, key: string, windowMs = WINDOW_MS) {
  const now = new Date();
  const { rows } = await sql<{ count: number; until: Date }>`
    insert into mail_counts as known (site_id, digest, count, expire_time)
    values (${call.siteId}, ${countDigest(call, key)}, 1, ${new Date(now.getTime() + windowMs)})
    on conflict (site_id, digest) do update set
      count = case when known.expire_time <= ${now} then 1 else known.count + 1 end,
      expire_time = case when known.expire_time <= ${now} then excluded.expire_time else known.expire_time end
    returning count, expire_time as until
  `.execute(database);
  return rows[0] as (typeof rows)[number];
}

export async function clearCount(call: IdentityCall, database: Sql, key: string): Promise<void> {
  await sql`delete from mail_counts where site_id = ${call.siteId} and digest = ${countDigest(call, key)}`.execute(
    database,
  );
}
