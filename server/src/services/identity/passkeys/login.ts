// Logs in with a passkey. The options list a user's passkeys only to a browser that already knows the user: one that
// reauthenticates, or whose login waits for its second factor. A login name is never looked up. It is only compared with
// the names of the user who then signs, so neither the answer nor its timing can tell whether anybody has it.
import type {
  FinishPasskeyLoginRequest,
  FinishPasskeyLoginResponse,
  StartPasskeyLoginRequest,
  StartPasskeyLoginResponse,
} from "#gen/identity.js";
import { milliseconds } from "../../../api/duration.js";
import { PlinthError } from "../../../api/errors.js";
import type { Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import { namesOfUser } from "../login-names.js";
import { ensureSession, issueChallenge, readChallenge, spendChallenge } from "../logins/challenges.js";
import {
  completeLogin,
  type PendingLogin,
  pendingSecret,
  recordFailedLogin,
  sessionToReauthenticate,
} from "../logins/complete.js";
import { accountsOf, loadUser, type User } from "../users/accounts.js";
import { policyOf } from "./policy.js";
import { type PasskeyRow, selectPasskeys, toDescriptor } from "./stored.js";
import { Rejection, readAssertion, verifyAssertion } from "./webauthn.js";

const METHOD = "LOGIN_METHOD_PASSKEY";

/** This is what the visitor asked for at the start. */
interface Attempt {
  /** This is the digest of the login name, in hex. What was typed is never stored. */
  name?: string;
  extended: boolean;
  reauthenticate: boolean;
  /** The options listed this account's passkeys, and no other is accepted. */
  accountId?: number;
}

export async function startPasskeyLogin(
  call: IdentityCall,
  request: StartPasskeyLoginRequest,
): Promise<StartPasskeyLoginResponse> {
  const { rpId, challengeFor } = policyOf(call.userType.settings);
  const { extended, reauthenticate } = request;
  const name = request.name.trim() ? call.userType.nameDigest(request.name).toString("hex") : undefined;
  const renewed = reauthenticate ? await sessionToReauthenticate(call, request.token) : undefined;
  const { token, setCookies, session } = await ensureSession(call, request.token);
  const waiting = session && !name ? await waitingAccountId(call, token) : undefined;

  const accountId = renewed?.user.account_id ?? waiting;
  const isSecondFactor = waiting !== undefined && waiting === accountId;
  const own = accountId === undefined ? [] : await selectPasskeys(call, call.sql, [accountId]).execute();
  const allowed = own.filter((row) => row.rp_id === rpId && (row.user_verified || !isSecondFactor));

  const data: Attempt = { name, extended, reauthenticate, accountId: allowed[0]?.account_id };
  const timeout = milliseconds(challengeFor);
  const options = {
    challenge: await issueChallenge(call, { kind: "passkey_login", token, data, lifetimeMs: timeout }),
    timeout,
    rpId,
    allowCredentials: allowed.map(toDescriptor),
    userVerification: isSecondFactor && allowed.length ? "required" : "preferred",
  };
  return { options, token, setCookies };
}

export async function finishPasskeyLogin(
  call: IdentityCall,
  { token, credential }: FinishPasskeyLoginRequest,
): Promise<FinishPasskeyLoginResponse> {
  const policy = policyOf(call.userType.settings);
  const answer = await readAssertion(credential);
  const attempt = await spendChallenge<Attempt>(call, "passkey_login", token, answer.challenge);
  const { passkey, user } = await findPasskey(call, answer.json.id, policy.rpId);
  try {
    if (!passkey || !user) throw new Rejection("it is not registered, or has been deleted");
    const signed = await verifyAssertion(answer, policy, passkey.public_key);
    await checkOwner(call, attempt, passkey, user, answer.json.response.userHandle);
    const pending = await pendingLogin(call, token);
    const continued = pending?.userKey === user.key ? pending : undefined;
    const response = await completeLogin(call, user, {
      method: METHOD,
      token,
      extended: attempt.extended || continued?.extended,
      reauthenticate: attempt.reauthenticate,
      // Whoever finds a device without a PIN can give it one, so the passkey must have had verification from the start.
      hasSecondFactor: signed.userVerified && passkey.user_verified,
      returnUrl: continued?.returnUrl,
      joining: continued?.joining,
      underLock: (tx) => recordUse(call, tx, passkey, signed.newCounter, signed.credentialBackedUp),
    });
    return { ...response, returnUrl: continued?.returnUrl ?? "" };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    await recordFailedLogin(call, call.sql, METHOD, user?.id);
    throw new PlinthError("LOGIN_FAILED", `the passkey is refused: ${error.message}`);
  }
}

/** Returns the session's login that waits for a second factor, if there is one. */
async function pendingLogin(call: IdentityCall, token: string): Promise<PendingLogin | undefined> {
  try {
    return await readChallenge<PendingLogin>(call, call.sql, "second_factor", token, pendingSecret(token));
  } catch (error) {
    if (error instanceof PlinthError && error.reason === "TOKEN_INVALID") return undefined;
    throw error;
  }
}

async function waitingAccountId(call: IdentityCall, token: string): Promise<number | undefined> {
  const pending = await pendingLogin(call, token);
  return pending && (await accountsOf(call, call.sql, [pending.userKey])).get(pending.userKey)?.id;
}

async function findPasskey(
  call: IdentityCall,
  id: string,
  rpId: string,
): Promise<{ passkey?: PasskeyRow; user?: User }> {
  const passkey = await call.sql
    .selectFrom("passkeys")
    .selectAll()
    .select((row) =>
      row
        .selectFrom("accounts")
        .select("object_key")
        .whereRef("accounts.site_id", "=", "passkeys.site_id")
        .whereRef("accounts.id", "=", "passkeys.account_id")
        .as("object_key"),
    )
    .where(call.ownRows)
    .where("id", "=", id)
    .where("rp_id", "=", rpId)
    .executeTakeFirst();
  const user = passkey?.object_key ? await loadUser(call, call.sql, passkey.object_key) : undefined;
  return user?.account?.id === passkey?.account_id ? { passkey, user } : {};
}

async function checkOwner(
  call: IdentityCall,
  { name, accountId }: Attempt,
  passkey: PasskeyRow,
  user: User,
  userHandle: string | undefined,
): Promise<void> {
  // A device may leave the handle out only if the options listed its passkey.
  if ((userHandle || accountId === undefined) && userHandle !== passkey.user_handle.toString("base64url"))
    throw new Rejection("its userHandle is not the one that it was created with");
  const isNamed = (known: { name: string }) => call.userType.nameDigest(known.name).toString("hex") === name;
  const hasName = !name || (await namesOfUser(call, user.key)).some(isNamed);
  if (!hasName || (accountId ?? passkey.account_id) !== passkey.account_id)
    throw new Rejection("it belongs to another user than the one that the login was started for");
}

/** The account must be locked. A device that counts its signatures never repeats a number, unless it has been cloned. */
async function recordUse(call: IdentityCall, tx: Tx, read: PasskeyRow, counter: number, isBackedUp: boolean) {
  const now = await selectPasskeys(call, tx, [read.account_id]).where("number", "=", read.number).executeTakeFirst();
  if (!now) throw new Rejection("it has been deleted");
  if (now.sign_count && counter <= now.sign_count)
    throw new Rejection("its signature counter has not advanced, so it may be a copy");
  const changes = { sign_count: counter, backed_up: isBackedUp, last_use_time: new Date() };
  await tx.updateTable("passkeys").set(changes).where(call.ownRows).where("id", "=", read.id).execute();
}
