// The table `linked_identities`: which account each provider's account logs in to.
import { sql } from "kysely";
import type { LinkedIdentity } from "#gen/login_methods.js";
import { alreadyExists } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import type { Account } from "../users/accounts.js";
import { providerOfIssuer } from "./presets.js";

type IdentityKey = Pick<LinkedIdentity, "issuer" | "subject">;

export const nameOf = ({ issuer, subject }: IdentityKey) => `${issuer} ${subject}`;

export const isIdentity = (call: IdentityCall, { issuer, subject }: IdentityKey) =>
  sql<boolean>`${call.ownRows} and issuer = ${issuer} and subject = ${subject}`;

/** Returns the account that an identity is linked to. */
export async function holderOf(call: IdentityCall, database: Sql, identity: IdentityKey) {
  const { rows } = await sql<Pick<Account, "id" | "object_key">>`
    select id, object_key from accounts where site_id = ${call.siteId}
      and id = (select account_id from linked_identities where ${isIdentity(call, identity)})
  `.execute(database);
  return rows[0];
}

/** Returns the identities of each account that has any, by its id. */
export async function identitiesOf(call: IdentityCall, database: Sql, accounts: Iterable<Pick<Account, "id">>) {
  const rows = await database
    .selectFrom("linked_identities")
    .selectAll()
    .where(sql<boolean>`site_id = ${call.siteId} and account_id = any(${[...accounts].map(({ id }) => id)})`)
    .orderBy("issuer")
    .orderBy("subject")
    .execute();
  const identities = new Map<number | undefined, LinkedIdentity[]>();
  for (const { account_id, issuer, subject, email, create_time } of rows) {
    const provider = providerOfIssuer(call.userType.settings.providers, issuer)?.name ?? "";
    const identity = { provider, issuer, subject, email, createTime: create_time };
    identities.set(account_id, [...(identities.get(account_id) ?? []), identity]);
  }
  return identities;
}

export async function identitiesOfAccount(call: IdentityCall, database: Sql, account: Pick<Account, "id">) {
  return (await identitiesOf(call, database, [account])).get(account.id) ?? [];
}

/** Stores the address that the provider has given. Returns whether the identity is linked to this account. */
export async function touchLink(
  call: IdentityCall,
  tx: Tx,
  { id }: Account,
  identity: IdentityKey & { email: string },
) {
  const query = tx.updateTable("linked_identities").set({ email: identity.email }).where(isIdentity(call, identity));
  return !!(await query.where("account_id", "=", id).returning("subject").executeTakeFirst());
}

export const LINKED_IDENTITIES = {
  isWayIn: async (call: IdentityCall, database: Sql, account: Pick<Account, "id">) =>
    (await identitiesOfAccount(call, database, account)).some(({ provider }) => provider),
  clear: ({ siteId }: IdentityCall, tx: Tx, { id }: Pick<Account, "id">) =>
    tx.deleteFrom("linked_identities").where("site_id", "=", siteId).where("account_id", "=", id).execute(),
};

type NewLink = IdentityKey & { objectKey: string; email: string; createTime?: Date | undefined };

/** Links identities to the accounts of their objects. Fails with ALREADY_EXISTS if one is linked already. */
export async function insertLinks(call: IdentityCall, tx: Tx, links: NewLink[]): Promise<void> {
  if (!links.length) return;
  const { rows } = await sql<IdentityKey>`
    insert into linked_identities (site_id, user_type, issuer, subject, account_id, email, create_time)
    select ${call.siteId}, ${call.userType.name}, issuer, subject,
      (select id from accounts where ${call.ownRows} and object_key = "objectKey"), email, coalesce("createTime", now())
    from jsonb_to_recordset(${JSON.stringify(links)})
      as given (issuer text, subject text, "objectKey" text, email text, "createTime" timestamptz)
    on conflict do nothing returning issuer, subject
  `.execute(tx);
  const stored = new Set(rows.map(nameOf));
  const taken = links.find((link) => !stored.delete(nameOf(link)));
  if (taken) throw alreadyExists("linked identity", nameOf(taken));
}
