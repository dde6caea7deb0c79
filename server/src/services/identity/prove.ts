import { detached } from "../../api/call-scope.js";
import { PlinthError } from "../../api/errors.js";
import type { Tx } from "../../platform/db/database.js";
import { audit } from "./audit.js";
import { beginAttempt, countKeyFailure, refundAttempt, tryCode } from "./lockout.js";
import { passes } from "./login-names.js";
import type { Realm } from "./realm.js";
import { useOneTimeCode } from "./totp.js";
import { type Account, lockAccount, type User, updateAccount } from "./users/accounts.js";

/** A claim to be a user, and what to do if it holds. */
interface Claim<Result, Found extends User> {
  /** The name that failures count against. */
  name: string;
  password: string;
  /** Unset if a verified session has proved the second factor already. */
  oneTimeCode: string | undefined;
  /** Whether a user who fails the type's `user_filter` passes too. Only for a claim that starts no session. */
  ignoresUserFilter?: boolean;
  find(): Promise<Found | undefined>;
  /** Runs in the transaction that holds the account. */
  succeed(tx: Tx, account: Account, user: Found): Promise<Result>;
}

type Outcome<Result> = { result: Result } | { error: PlinthError; excessFailures: number };

const loginFailed = () => new PlinthError("LOGIN_FAILED", "the name, the password or the one-time code is wrong");

/**
 * The one place where a password is checked. An unknown name and a wrong password take the same steps.
 * Tries with one name take turns, lest right ones made at once lock each other out.
 */
export async function prove<Result, Found extends User>(realm: Realm, claim: Claim<Result, Found>): Promise<Result> {
  const { hasher, loginMutex, failureDelays } = realm.identity;
  const name = realm.kind.nameDigest(claim.name);
  const inTurn = (work: () => Promise<Outcome<Result>>) =>
    loginMutex.run(`${realm.siteId} ${realm.kind.name} ${name.toString("hex")}`, work);
  const outcome = await hasher.admit(realm.siteId, () =>
    inTurn(() => hasher.attempt(realm.context, () => detached(() => attemptClaim(realm, name, claim)))),
  );
  if ("result" in outcome) return outcome.result;
  await failureDelays.wait(realm.context, outcome.excessFailures);
  throw outcome.error;
}

/**
 * Returns a failure instead of throwing it, so that its record is committed. It runs detached from its call, so that a
 * wrong password is recorded, and a right one is not counted as a failure, even if the caller has gone.
 */
async function attemptClaim<Result, Found extends User>(
  realm: Realm,
  name: Buffer,
  claim: Claim<Result, Found>,
): Promise<Outcome<Result>> {
  const { hasher } = realm.identity;
  const attempt = await beginAttempt(realm, name);
  const user = await claim.find();
  const userFilter = claim.ignoresUserFilter ? undefined : realm.kind.settings.userFilter;
  const mayEnter = (await passes(realm, user?.key, userFilter)) && !user?.account?.disabled;
  // Without a hash for one who may not enter, so that not even the time tells whether the password was right.
  const verdict = await hasher.inThread(realm.siteId, () =>
    hasher.verify(claim.password, mayEnter ? user?.account?.password_hash : undefined, realm.kind),
  );

  return realm.database.transaction(async (tx): Promise<Outcome<Result>> => {
    const userId = user?.id ?? "";
    const account = verdict.matches && user ? await lockAccount(realm, tx, user) : undefined;
    // The password may have been changed while it was being checked.
    const isRight = account && !account.disabled && account.password_version === user?.account?.password_version;
    const needsCode = !!account?.totp_secret && claim.oneTimeCode !== undefined;
    if (isRight && needsCode && !claim.oneTimeCode) {
      await refundAttempt(realm, tx, attempt, false);
      const message = "the password is right; repeat the call with one_time_code";
      return { error: new PlinthError("SECOND_FACTOR_REQUIRED", message), excessFailures: 0 };
    }
    const hasRightCode = (held: Account) =>
      tryCode(realm, tx, held.id, () => useOneTimeCode(realm, tx, held, claim.oneTimeCode ?? "", userId));
    if (!isRight || (needsCode && !(await hasRightCode(account)))) {
      await audit(realm, tx, "LOGIN_FAILED", userId);
      if (attempt.isLastOfName) await audit(realm, tx, "LOGIN_LOCKED", userId);
      if (attempt.isLastOfAddress) await audit(realm, tx, "CLIENT_ADDRESS_LOCKED");
      return { error: loginFailed(), excessFailures: await countKeyFailure(realm, tx) };
    }
    await refundAttempt(realm, tx, attempt, true);
    if (realm.context.signal.aborted) return { error: loginFailed(), excessFailures: 0 };
    if (verdict.matches && verdict.upgraded) await updateAccount(tx, account, { password_hash: verdict.upgraded });
    return { result: await claim.succeed(tx, account, user) };
  });
}
