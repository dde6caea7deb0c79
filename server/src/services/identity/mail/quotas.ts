// These quotas limit how much mail a client, a user and a mailbox may cause in an hour.
import { sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import { clientNetwork } from "../client-network.js";
import type { Account } from "../users/accounts.js";
import type { Purpose } from "../users/mailed-tokens.js";

const WINDOW_MS = 3_600_000;

export class QuotaExceeded extends PlinthError {
  constructor(what: string, until: Date) {
    const retryAfterMs = until.getTime() - Date.now();
    super("OVERLOADED", `too much mail has been asked for ${what}; try again later`, {}, { retryAfterMs });
  }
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
  purpose: Purpose,
  email: string,
): Promise<void> {
  const { maxPerUser } = call.userType.settings.mail;
  await charge(call, tx, `${purpose} ${id}`, maxPerUser, "this user");
  // Many users can ask to move to one mailbox. Recovery mail is exempt, or they could block the owner's recovery.
  const mailbox = email.toLowerCase().replace(/\+[^@]*/, "");
  if (purpose === "email") await charge(call, tx, `mailbox ${mailbox}`, maxPerUser, "this address");
}

async function charge(call: IdentityCall, database: Sql, key: string, max: number, what: string): Promise<void> {
  const now = new Date();
  const { rows } = await sql<{ count: number; expire_time: Date }>`
    insert into mail_counts as known (site_id, digest, count, expire_time)
    values (${call.siteId}, ${digest(`${call.userType.name} ${key}`)}, 1, ${new Date(now.getTime() + WINDOW_MS)})
    on conflict (site_id, digest) do update set
      count = case when known.expire_time <= ${now} then 1 else known.count + 1 end,
      expire_time = case when known.expire_time <= ${now} then excluded.expire_time else known.expire_time end
    returning count, expire_time
  `.execute(database);
  if (rows[0] && rows[0].count > max) throw new QuotaExceeded(what, rows[0].expire_time);
}
