// A login mail holds a link's token and a short code, which one row of `login_mails` stores as digests. A newer mail
// leaves the last few valid, so that a double click does no harm, and using one ends all those of its address.
import { createHmac, randomInt } from "node:crypto";
import { type Selectable, sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { Tables } from "../../../platform/db/tables.js";
import type { Secret } from "../../../platform/secrets/keyring.js";
import type { IdentityCall } from "../call.js";
import { tokenDigest } from "../tokens.js";

export type LoginMail = Selectable<Tables["login_mails"]>;

const CODE_DIGITS = 8;
/** A guess is tried against this many codes at most. */
const MAX_LIVE_MAILS = 3;

export const newCode = (): string => String(randomInt(10 ** CODE_DIGITS)).padStart(CODE_DIGITS, "0");

/** A code is short enough to be found from a plain digest, so its digest is keyed with the server's secret. */
const codeDigest = (secret: Secret, addressDigest: Buffer, code: string): Buffer =>
  createHmac("sha256", secret.key("login code"))
    .update(addressDigest)
    .update(code.normalize("NFKC").replace(/[\s-]/g, ""))
    .digest();

interface NewLoginMail {
  email: string;
  token: string;
  /** An invitation has no code, as it lasts too long for one. */
  code: string;
  accountId: number | undefined;
  expireTime: Date;
}

export async function storeLoginMail(call: IdentityCall, tx: Tx, mail: NewLoginMail): Promise<void> {
  const address = call.userType.nameDigest(mail.email);
  // Invitations are counted apart, so that nobody can end one by asking for login mails.
  const alike = sql`${call.ownRows} and address_digest = ${address} and (code_digest is null) = ${!mail.code}`;
  await sql`
    delete from login_mails where ${alike} and digest in (
      select digest from login_mails where ${alike} order by expire_time desc offset ${MAX_LIVE_MAILS - 1}
    )
  `.execute(tx);
  await tx
    .insertInto("login_mails")
    .values({
      ...call.owner,
      digest: tokenDigest(mail.token),
      code_digest: mail.code ? codeDigest(call.keyring.sealing, address, mail.code) : null,
      address_digest: address,
      email: mail.email,
      account_id: mail.accountId ?? null,
      expire_time: mail.expireTime,
    })
    .execute();
}

const liveMails = (call: IdentityCall, database: Sql) =>
  database.selectFrom("login_mails").selectAll().where(call.ownRows).where("expire_time", ">", new Date());

export const findByLink = (call: IdentityCall, token: string): Promise<LoginMail | undefined> =>
  liveMails(call, call.sql).where("digest", "=", tokenDigest(token)).executeTakeFirst();

/** Each of the server's secrets is tried, so that a code outlasts a rotation. */
export function findByCode(call: IdentityCall, email: string, code: string): Promise<LoginMail | undefined> {
  const address = call.userType.nameDigest(email);
  const digests = call.keyring.secrets.map((secret) => codeDigest(secret, address, code));
  return liveMails(call, call.sql)
    .where("address_digest", "=", address)
    .where("code_digest", "in", digests)
    .executeTakeFirst();
}

/** Ends all mails to the address. Of several calls that race for them, only one finds its own among them. */
export async function spendLoginMail(call: IdentityCall, tx: Tx, { address_digest, digest }: LoginMail): Promise<void> {
  const query = tx.deleteFrom("login_mails").where(call.ownRows).where("address_digest", "=", address_digest);
  const spent = await query.returning("digest").execute();
  if (!spent.some((row) => digest.equals(row.digest))) throw loginMailInvalid();
}

export const loginMailInvalid = () =>
  new PlinthError("TOKEN_INVALID", "the login link or code is unknown, has expired or has been used");
