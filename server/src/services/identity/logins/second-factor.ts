// Finishes a login that waits for its second factor.
import type { FinishLoginRequest, FinishLoginResponse } from "#gen/identity.js";
import { detached } from "../../../api/call-scope.js";
import { PlinthError, required } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { beginAttempt, countKeyFailure, refundAttempt, tryCode } from "../lockout.js";
import { findSession } from "../sessions/live.js";
import { tokenDigest } from "../tokens.js";
import { useOneTimeCode } from "../totp.js";
import { loadUser, lockAccount } from "../users/accounts.js";
import { challengeInvalid, readChallenge } from "./challenges.js";
import {
  admit,
  loginRefused,
  mayLogIn,
  ONLY_PASSKEY,
  type PendingLogin,
  pendingSecret,
  recordFailedLogin,
} from "./complete.js";

/** A wrong code leaves the pending login for another try. It counts against the account and the client's address. */
export async function finishLogin(call: IdentityCall, request: FinishLoginRequest): Promise<FinishLoginResponse> {
  const { token } = request;
  const code = required(request.oneTimeCode, "one_time_code");
  const secret = pendingSecret(token);
  const readPending = (database: Sql) => readChallenge<PendingLogin>(call, database, "second_factor", token, secret);
  if (!(await findSession(call, token))) throw challengeInvalid();
  const user = await loadUser(call, call.sql, (await readPending(call.sql)).userKey);
  if (!user) throw challengeInvalid();
  if (!(await mayLogIn(call, user))) throw loginRefused();

  const attempt = await beginAttempt(call, tokenDigest(secret));
  let excessFailures = 0;
  // The check is detached from its call, so that a wrong code is counted even if the caller has gone.
  const outcome = await detached(() =>
    call.database.transaction(async (tx) => {
      const account = await lockAccount(call, tx, user);
      // A reset, or a racing call with this token, may have ended the pending login before the lock was held.
      const { userKey, ...login } = await readPending(tx);
      if (!account || account.disabled || userKey !== user.key) throw challengeInvalid();
      const useCode = async () => !!account.totp_secret && useOneTimeCode(call, tx, account, code, user.id);
      if (!(await tryCode(call, tx, account.id, useCode))) {
        await recordFailedLogin(call, tx, login.method, user.id);
        if (attempt.isLastOfAddress) await audit(call, tx, "CLIENT_ADDRESS_LOCKED");
        excessFailures = await countKeyFailure(call, tx);
        return new PlinthError("LOGIN_FAILED", account.totp_secret ? "the one-time code is wrong" : ONLY_PASSKEY);
      }
      await refundAttempt(call, tx, attempt, true);
      // The pending login is deleted with the session that this replaces.
      const admitted = await admit(call, tx, account, user, { ...login, token, hasSecondFactor: true });
      return admitted instanceof PlinthError ? admitted : { ...admitted, returnUrl: login.returnUrl ?? "" };
    }),
  );
  if (!(outcome instanceof PlinthError)) return outcome;
  await call.identity.failureDelays.wait(call.context, excessFailures);
  throw outcome;
}
