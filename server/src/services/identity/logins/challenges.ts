// A challenge is one step of a login that a browser has begun: a provider's state, a passkey's challenge, or a login that
// waits for its second factor. It works once, until it expires, and only with the session token of that browser.
import { sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import { findSession, insufficient, isSession, type LiveSession } from "../sessions/live.js";
import { createSession } from "../sessions/sessions.js";
import { newToken, tokenDigest } from "../tokens.js";

const LIFETIME_MS = 600_000;
/** Each of a browser's tabs may have begun a login. The oldest challenges give way to new ones. */
const MAX_PER_SESSION = 10;

export type ChallengeKind = "provider" | "passkey_registration" | "passkey_login" | "second_factor";

interface NewChallenge {
  kind: ChallengeKind;
  /** This is the browser's session token. */
  token: string;
  data: object;
  /** The secret finds the challenge again. Default: 32 random bytes in base64url. */
  secret?: string;
  lifetimeMs?: number;
  /** The challenge ends when this account's sessions are ended. */
  accountId?: number;
}

/** Starts an anonymous session unless the token has one. `session` is the one that the token had. */
export async function ensureSession(
  call: IdentityCall,
  token: string,
): Promise<{ token: string; setCookies: string[]; session: LiveSession | undefined }> {
  const session = await findSession(call, token);
  if (session) return { token, setCookies: [], session };
  return { ...(await createSession(call, call.sql, {})), session };
}

/** Stores a challenge and returns its secret. */
export const issueChallenge = (call: IdentityCall, challenge: NewChallenge): Promise<string> =>
  call.database.transaction((tx) => storeChallenge(call, tx, challenge));

export async function storeChallenge(call: IdentityCall, tx: Tx, challenge: NewChallenge): Promise<string> {
  const { kind, token, data, secret = newToken().token, lifetimeMs = LIFETIME_MS, accountId = null } = challenge;
  const session_digest = tokenDigest(token);
  // The session's lock keeps concurrent calls within the limit.
  const session = tx.selectFrom("sessions").select("id").where(isSession(call, session_digest)).forNoKeyUpdate();
  await session.executeTakeFirstOrThrow(() => insufficient("session"));
  const digest = tokenDigest(secret);
  const ofSession = sql`site_id = ${call.siteId} and session_digest = ${session_digest}`;
  await sql`
    delete from login_challenges where ${ofSession} and (digest = ${digest} or digest in (
      select digest from login_challenges where ${ofSession} order by number desc offset ${MAX_PER_SESSION - 1}
    ))
  `.execute(tx);
  const contents = {
    data: JSON.stringify(data),
    account_id: accountId,
    expire_time: new Date(Date.now() + lifetimeMs),
  };
  await tx
    .insertInto("login_challenges")
    .values({ ...call.owner, digest, kind, session_digest, ...contents })
    .execute();
  return secret;
}

/** Returns a challenge's data, and deletes it at once, so that it is spent even if the attempt then fails. */
export async function spendChallenge<Data>(
  call: IdentityCall,
  kind: ChallengeKind,
  token: string,
  secret: string,
): Promise<Data> {
  if (!(await findSession(call, token))) throw challengeInvalid();
  const spent = await call.sql
    .deleteFrom("login_challenges")
    .where(isChallenge(call, kind, token, secret))
    .returning("data")
    .executeTakeFirstOrThrow(challengeInvalid);
  return spent.data as Data;
}

/** Returns a challenge's data, and leaves the challenge for another attempt. */
export async function readChallenge<Data>(
  call: IdentityCall,
  database: Sql,
  kind: ChallengeKind,
  token: string,
  secret: string,
): Promise<Data> {
  const query = database.selectFrom("login_challenges").select("data");
  return (await query.where(isChallenge(call, kind, token, secret)).executeTakeFirstOrThrow(challengeInvalid))
    .data as Data;
}

const isChallenge = (call: IdentityCall, kind: ChallengeKind, token: string, secret: string) =>
  sql<boolean>`${call.ownRows} and digest = ${tokenDigest(secret)} and kind = ${kind}
    and session_digest = ${tokenDigest(token)} and expire_time > ${new Date()}`;

export const challengeInvalid = () =>
  new PlinthError(
    "TOKEN_INVALID",
    "the attempt has expired, has been used, or was begun in another browser; start again",
  );
