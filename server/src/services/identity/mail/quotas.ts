// How much mail a client, a user and a mailbox may cause in an hour.
import { sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import { network } from "../network.js";
import type { Realm } from "../realm.js";
import type { Account } from "../users/accounts.js";
import type { Purpose } from "../users/mailed-tokens.js";

const WINDOW_MS = 3_600_000;

export class QuotaSpent extends PlinthError {
  constructor(what: string, until: Date) {
    const retryAfterMs = until.getTime() - Date.now();
    super("OVERLOADED", `too much mail has been asked for ${what}; try again later`, {}, { retryAfterMs });
  }
}

export async function chargeClient(realm: Realm): Promise<void> {
  const { clientAddress } = realm.visitor;
  const { maxPerClient } = realm.kind.settings.mail;
  if (clientAddress) await charge(realm, realm.sql, `client ${network(clientAddress)}`, maxPerClient, "by this client");
}

export async function chargeUser(
  realm: Realm,
  tx: Tx,
  { id }: Account,
  purpose: Purpose,
  email: string,
): Promise<void> {
  const { maxPerUser } = realm.kind.settings.mail;
  await charge(realm, tx, `${purpose} ${id}`, maxPerUser, "this user");
  // Any number of users can ask to move to one mailbox. Recovery is left out, or they could block its owner's.
  const mailbox = email.toLowerCase().replace(/\+[^@]*/, "");
  if (purpose === "email") await charge(realm, tx, `mailbox ${mailbox}`, maxPerUser, "this address");
}

async function charge(realm: Realm, database: Sql, key: string, most: number, what: string): Promise<void> {
  const now = new Date();
  const { rows } = await sql<{ count: number; expire_time: Date }>`
    insert into mail_counts as known (site_id, digest, count, expire_time)
    values (${realm.siteId}, ${digest(`${realm.kind.name} ${key}`)}, 1, ${new Date(now.getTime() + WINDOW_MS)})
    on conflict (site_id, digest) do update set
      count = case when known.expire_time <= ${now} then 1 else known.count + 1 end,
      expire_time = case when known.expire_time <= ${now} then excluded.expire_time else known.expire_time end
    returning count, expire_time
  `.execute(database);
  if (rows[0] && rows[0].count > most) throw new QuotaSpent(what, rows[0].expire_time);
}
