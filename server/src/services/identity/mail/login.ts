// Logs in with the link or the code of a login mail, or with the link of an invitation.
import type { LoginWithMailRequest, LoginWithMailResponse } from "#gen/identity.js";
import { detached } from "../../../api/call-scope.js";
import { invalidField, PlinthError, required } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import type { Tx } from "../../../platform/db/database.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { beginAttempt, clearFailures, countKeyFailure, refundAttempt } from "../lockout.js";
import { completeLogin, recordFailedLogin } from "../logins/complete.js";
import { findOrCreateUser } from "../logins/first-login.js";
import { proveMailbox } from "../logins/ways.js";
import { findSession } from "../sessions/live.js";
import { type Account, loadUser, type User, userByName } from "../users/accounts.js";
import { isEmailVerified } from "../users/email.js";
import { findByCode, findByLink, type LoginMail, loginMailInvalid, spendLoginMail } from "./login-tokens.js";
import { clearCount, countInWindow } from "./quotas.js";
import { mailLoginPolicy } from "./send-login.js";

const METHOD = "LOGIN_METHOD_MAIL";
/** With three live codes of 8 digits, a year of guessing at this rate succeeds once in 4,500 accounts. */
const GUESSES = { max: 20, windowMs: 86_400_000 };

const guessKey = ({ userType }: IdentityCall, email: string) =>
  `login code ${userType.nameDigest(email).toString("hex")}`;

export async function loginWithMail(call: IdentityCall, request: LoginWithMailRequest): Promise<LoginWithMailResponse> {
  mailLoginPolicy(call);
  const { token, extended, reauthenticate } = request;
  const login = { method: METHOD, token, extended, reauthenticate } as const;
  const mail = await findMail(call, request);
  async function spend(tx: Tx): Promise<undefined> {
    await spendLoginMail(call, tx, mail);
    await clearCount(call, tx, guessKey(call, mail.email));
    await clearFailures(call, tx, [digest(guessKey(call, mail.email))]);
  }

  const user = await userByName(call, mail.email, true);
  if (!user) {
    if (mail.account_id !== null || reauthenticate) throw loginMailInvalid();
    // A racing first login has spent this mail too, so there is no user to find.
    const created = await findOrCreateUser(call, { email: mail.email, isEmailConfirmed: true, find: spend });
    return { ...(await completeLogin(call, created.user, login)), isNewUser: true };
  }

  const session = await findSession(call, token);
  async function underLock(tx: Tx, account: Account): Promise<void> {
    // The name may belong to a user whose address only collates alike, or has changed since the look-up.
    const current = await loadUser(call, tx, (user as User).key);
    const hasAddress = current && isEmailVerified(call.userType, current.object.fields, mail.email);
    if (!hasAddress || (mail.account_id ?? account.id) !== account.id) throw loginMailInvalid();
    await spend(tx);
    await proveMailbox(call, tx, current, account, { holdsAccount: session?.user?.account_id === account.id });
  }
  return { ...(await completeLogin(call, user, { ...login, underLock })), isNewUser: false };
}

async function findMail(call: IdentityCall, { loginToken, email, code }: LoginWithMailRequest): Promise<LoginMail> {
  if (loginToken && (email || code)) throw invalidField("login_token", "cannot be given with email or code");
  if (!loginToken && !email && !code) throw invalidField("login_token", "is required, or else email and code");
  const mail = loginToken
    ? await findByLink(call, loginToken)
    : await guessCode(call, required(email, "email"), required(code, "code"));
  if (!mail) throw loginMailInvalid();
  return mail;
}

/**
 * A guess is counted before it is checked, so that concurrent ones cannot exceed a limit. It takes the same steps whether
 * or not the address has a user or a mail.
 */
async function guessCode(call: IdentityCall, email: string, code: string): Promise<LoginMail | undefined> {
  const key = guessKey(call, email);
  const attempt = await beginAttempt(call, digest(key));
  const { count, until } = await countInWindow(call, call.sql, key, GUESSES.windowMs);
  if (count > GUESSES.max) {
    const message = "too many wrong codes have been given for this address; use the link in the mail";
    throw new PlinthError("LOGIN_LOCKED", message, {}, { retryAfterMs: until.getTime() - Date.now() });
  }
  const mail = await findByCode(call, email, code);
  if (mail) {
    await refundAttempt(call, call.sql, attempt, false);
    return mail;
  }
  // The failure is recorded even if the caller has gone.
  const excessFailures = await detached(async () => {
    const userId = (await userByName(call, email, true))?.id;
    return call.database.transaction(async (tx) => {
      await recordFailedLogin(call, tx, METHOD, userId);
      if (attempt.isLastOfName || count === GUESSES.max) await audit(call, tx, "LOGIN_LOCKED", userId);
      if (attempt.isLastOfAddress) await audit(call, tx, "CLIENT_ADDRESS_LOCKED");
      return countKeyFailure(call, tx);
    });
  });
  await call.identity.failureDelays.wait(call.context, excessFailures);
  return undefined;
}
