import { detached } from "../../api/call-scope.js";
import { PlinthError } from "../../api/errors.js";
import type { Tx } from "../../platform/db/database.js";
import { audit } from "./audit.js";
import type { IdentityCall } from "./call.js";
import { beginAttempt, countKeyFailure, refundAttempt, tryCode } from "./lockout.js";
import { matchesFilter } from "./login-names.js";
import { recordFailedLogin } from "./logins/complete.js";
import { useOneTimeCode } from "./totp.js";
import { type Account, lockAccount, type User, updateAccount } from "./users/accounts.js";
import { emailUnconfirmed, lacksConfirmedEmail } from "./users/email.js";
import { pendingHash } from "./users/pending-signups.js";

/** An `AuthRequest` holds a user's credentials, and what to do if they are right. */
interface AuthRequest<Result, Found extends User> {
  /** Failures count against this name. */
  name: string;
  password: string;
  /** The code is undefined if a verified session has already proved the second factor. */
  oneTimeCode: string | undefined;
  /** This accepts a user who fails the type's `user_filter`. Set it only if no session is started. */
  ignoresUserFilter?: boolean;
  /** A name that anyone may have typed must not tell whether a sign-up with it has created a user (users/signup.ts). */
  hidesSignUps?: boolean;
  /** A password that is not the account's may match this hash instead, and `onSuccess` is then told so. */
  signUpHash?: string;
  find(): Promise<Found | undefined>;
  /** This runs in the transaction that holds the account's lock. An error that it returns is thrown after the commit. */
  onSuccess(
    tx: Tx,
    account: Account,
    user: Found,
    hasSecondFactor: boolean,
    isOfSignUp: boolean,
  ): Promise<Result | PlinthError>;
}

type Outcome<Result> = { result: Result } | { error: PlinthError; excessFailures: number };

const loginFailed = () => new PlinthError("LOGIN_FAILED", "the name, the password or the one-time code is wrong");

/**
 * Every password is checked here. An unknown name and a wrong password take the same steps. Attempts with one name run
 * one at a time, so that concurrent correct ones cannot lock each other out.
 */
export async function authenticate<Result, Found extends User>(
  call: IdentityCall,
  request: AuthRequest<Result, Found>,
): Promise<Result> {
  const { hasher, loginMutex, failureDelays } = call.identity;
  const name = call.userType.nameDigest(request.name);
  const withNameLock = (work: () => Promise<Outcome<Result>>) =>
    loginMutex.run(`${call.siteId} ${call.userType.name} ${name.toString("hex")}`, work);
  const outcome = await hasher.admit(call.siteId, () =>
    withNameLock(() => hasher.attempt(call.context, () => detached(() => runAttempt(call, name, request)))),
  );
  if ("result" in outcome) return outcome.result;
  await failureDelays.wait(call.context, outcome.excessFailures);
  throw outcome.error;
}

/**
 * Returns a failure instead of throwing it, so that its record is committed. It runs detached from its call, so that a
 * wrong password is recorded, and a right one is not counted as a failure, even if the caller has gone.
 */
async function runAttempt<Result, Found extends User>(
  call: IdentityCall,
  name: Buffer,
  request: AuthRequest<Result, Found>,
): Promise<Outcome<Result>> {
  const { hasher } = call.identity;
  const attempt = await beginAttempt(call, name);
  const user = await request.find();
  const userFilter = request.ignoresUserFilter ? undefined : call.userType.settings.userFilter;
  const mayLogIn = (await matchesFilter(call, user?.key, userFilter)) && !user?.account?.disabled;
  // A user who may not log in is checked against no hash, so that not even the timing reveals a right password.
  const hash = mayLogIn ? user?.account?.password_hash : undefined;
  const verify = (stored: typeof hash) =>
    hasher.inThread(call.siteId, () => hasher.verify(request.password, stored, call.userType));
  const hidesSignUps = request.hidesSignUps && call.userType.settings.requireConfirmedEmail;
  const isWaiting =
    hidesSignUps && user && lacksConfirmedEmail(call.userType, user.object.fields, user.account?.verified_email);
  const verdict = await verify(isWaiting ? undefined : hash);
  const isOfSignUp = !verdict.matches && !!request.signUpHash && (await verify(request.signUpHash)).matches;
  // Every failure then takes two checks. One with a sign-up's password counts as a failure too, as whoever signs up with
  // a guess at a user's password could otherwise try it for free.
  const isUnconfirmed =
    hidesSignUps &&
    !verdict.matches &&
    (await verify((await pendingHash(call, call.sql, name)) ?? (isWaiting ? hash : undefined))).matches;

  return call.database.transaction(async (tx): Promise<Outcome<Result>> => {
    const userId = user?.id ?? "";
    const account = (verdict.matches || isOfSignUp) && user ? await lockAccount(call, tx, user) : undefined;
    // The password may have been changed while it was being checked.
    const isRight = account && !account.disabled && account.password_version === user?.account?.password_version;
    const givesCode = !!account?.totp_secret && !!request.oneTimeCode;
    const hasRightCode = (held: Account) =>
      tryCode(call, tx, held.id, () => useOneTimeCode(call, tx, held, request.oneTimeCode ?? "", userId));
    if (!isRight || (givesCode && !(await hasRightCode(account)))) {
      await recordFailedLogin(call, tx, "LOGIN_METHOD_PASSWORD", userId);
      if (attempt.isLastOfName) await audit(call, tx, "LOGIN_LOCKED", userId);
      if (attempt.isLastOfAddress) await audit(call, tx, "CLIENT_ADDRESS_LOCKED");
      return {
        error: isUnconfirmed ? emailUnconfirmed() : loginFailed(),
        excessFailures: await countKeyFailure(call, tx),
      };
    }
    // A password that still needs its code leaves the name's earlier failures counted.
    await refundAttempt(call, tx, attempt, !account.totp_secret || request.oneTimeCode !== "");
    if (call.context.signal.aborted) return { error: loginFailed(), excessFailures: 0 };
    if (verdict.matches && verdict.upgraded) await updateAccount(tx, account, { password_hash: verdict.upgraded });
    const result = await request.onSuccess(tx, account, user, givesCode, isOfSignUp);
    return result instanceof PlinthError ? { error: result, excessFailures: 0 } : { result };
  });
}
