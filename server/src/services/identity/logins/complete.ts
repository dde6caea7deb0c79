// Every login ends here, once its method has proved who the user is. Under the account's lock, this step applies the
// type's policies and the second factor, replaces the browser's session, and writes the audit trail.
import type { LoginResponse } from "#gen/identity.js";
import type { LoginMethod } from "#gen/login_methods.js";
import { PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import { rowsByKey } from "../../../platform/db/sql/fragments.js";
import { auditedChange, auditLogin } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { currentName, matchesFilter, meetsLoginCondition, namesOfUser } from "../login-names.js";
import { type JoiningIdentity, join } from "../providers/join.js";
import { findSession, insufficient, isSession, type UserSession } from "../sessions/live.js";
import { lookUpSessions } from "../sessions/lookup.js";
import { recordReplacement, successorContents } from "../sessions/replaced.js";
import { createSession } from "../sessions/sessions.js";
import { tokenDigest } from "../tokens.js";
import { type Account, lockAccount, ofAccount, reloadAccount, type User } from "../users/accounts.js";
import { emailUnconfirmed, lacksConfirmedEmail } from "../users/email.js";
import { storeChallenge } from "./challenges.js";
import { secondFactorsOf } from "./ways.js";

const PENDING_LOGIN_MS = 300_000;
export const ONLY_PASSKEY = "the user has no authenticator app, so no one-time code works; log in with a passkey";

/** A `Login` is what a method has proved, and what the visitor has asked for. */
export interface Login {
  method: LoginMethod;
  /** This is the browser's present session token, or empty. */
  token: string;
  /** The session shows this login name. */
  name: string;
  extended?: boolean;
  /** A one-time code or a passkey with user verification has been checked. */
  hasSecondFactor?: boolean;
  /** FinishLogin returns this, if the login has to wait for its second factor. */
  returnUrl?: string;
  /** This identity is linked to the account when the login finishes. */
  joining?: JoiningIdentity;
}

interface ProvenLogin extends Omit<Login, "name"> {
  /** Accepts only the user of the browser's session. */
  reauthenticate?: boolean;
  /** This runs first under the account's lock, to check that the credential still holds, or to spend it. */
  underLock?(tx: Tx, account: Account): Promise<unknown>;
}

/** This is the data of the challenge of a login that waits for its second factor. */
export type PendingLogin = Omit<Login, "token"> & { userKey: string };

/** A session has one pending login at most, so its token is enough to find it. */
export const pendingSecret = (token: string): string => `second factor ${token}`;

/** The account must be locked, as a row that another transaction changes gets another ctid. */
const recordLogin = auditedChange(
  "record_login",
  `update accounts set last_login_time = $9 where ctid = (select ctid from ${rowsByKey("accounts", "$1", "id", "$8")} locked)`,
  "$10",
);

export const recordFailedLogin = (call: IdentityCall, database: Sql, method: LoginMethod, userId = ""): Promise<void> =>
  auditLogin(call, database, "LOGIN_FAILED", userId, [method]);

export async function sessionToReauthenticate(call: IdentityCall, token: string): Promise<UserSession> {
  const session = await findSession(call, token);
  if (!session?.user) throw insufficient("session");
  return { ...session, user: session.user };
}

export const mayLogIn = async (call: IdentityCall, user: User): Promise<boolean> =>
  (await meetsLoginCondition(call, user.key)) && matchesFilter(call, user.key, call.userType.settings.userFilter);

export const loginRefused = () =>
  new PlinthError("LOGIN_FAILED", "the user is disabled, or fails the type's conditions");

/**
 * Logs in a user whom a provider, a passkey or a mail has proved. The work of `underLock` is committed even if a policy
 * then refuses the login. It is rolled back only if the login needs a session to wait in, and the browser has none.
 */
export async function completeLogin(call: IdentityCall, user: User, proven: ProvenLogin): Promise<LoginResponse> {
  const { method, token, hasSecondFactor, returnUrl, joining, reauthenticate, underLock } = proven;
  const renewed = reauthenticate ? await sessionToReauthenticate(call, token) : undefined;
  const isAllowed = await mayLogIn(call, user);
  const name = currentName(await namesOfUser(call, user.key), renewed?.name);
  const extended = renewed?.extended ?? proven.extended;
  const login = { method, token, name, extended, hasSecondFactor, returnUrl, joining };
  const outcome = await call.database.transaction(async (tx) => {
    const account = await lockAccount(call, tx, user);
    const isAnotherUser = renewed && renewed.user.account_id !== account?.id;
    if (!account || account.disabled || !isAllowed || isAnotherUser) {
      await recordFailedLogin(call, tx, method, user.id);
      return isAnotherUser ? new PlinthError("LOGIN_FAILED", "the user is not the one of the session") : loginRefused();
    }
    await underLock?.(tx, account);
    return admit(call, tx, underLock ? await reloadAccount(call, tx, account) : account, user, login);
  });
  if (outcome instanceof PlinthError) throw outcome;
  return outcome;
}

/**
 * This is the part of the step that runs under the lock of an enabled account. It returns a refusal instead of throwing
 * it, so that the refusal's record, or the pending login, is committed.
 */
export async function admit(
  call: IdentityCall,
  tx: Tx,
  account: Account,
  user: User,
  login: Login,
): Promise<LoginResponse | PlinthError> {
  if (lacksConfirmedEmail(call.userType, user.object.fields, account.verified_email)) {
    await recordFailedLogin(call, tx, login.method, user.id);
    return emailUnconfirmed();
  }
  const mayNeedFactor = !login.hasSecondFactor && (account.totp_secret || call.userType.settings.requireSecondFactor);
  const factors = mayNeedFactor ? await secondFactorsOf(call, tx, account) : [];
  if (!factors.length) {
    if (login.joining) await join(call, tx, user, account, login.joining);
    return replaceSession(call, tx, account, user, login);
  }

  const { token, ...rest } = login;
  const isPassword = login.method === "LOGIN_METHOD_PASSWORD";
  const [session] = await lookUpSessions(tx, [{ siteId: call.siteId, digest: tokenDigest(token) }]);
  if (session?.user_type === call.userType.name && session.expires > Date.now()) {
    const data: PendingLogin = { ...rest, userKey: user.key };
    const pending = { token, data, secret: pendingSecret(token), lifetimeMs: PENDING_LOGIN_MS, accountId: account.id };
    await storeChallenge(call, tx, { kind: "second_factor", ...pending });
  } else if (!isPassword) throw insufficient("session");
  const withCode = isPassword
    ? "repeat the call with one_time_code or, if it had a session's token, give FinishLogin the code"
    : "give FinishLogin a one-time code";
  const message = `the login needs a second factor; ${account.totp_secret ? withCode : ONLY_PASSKEY}`;
  return new PlinthError("SECOND_FACTOR_REQUIRED", message, { factors: factors.join(",") });
}

async function replaceSession(
  call: IdentityCall,
  tx: Tx,
  account: Account,
  user: User,
  { token, method, name, extended, hasSecondFactor }: Login,
): Promise<LoginResponse> {
  const digest = tokenDigest(token);
  const previous = token
    ? await tx
        .deleteFrom("sessions")
        .where(isSession(call, digest))
        .returning(["account_id", "data", "messages", "expire_time"])
        .executeTakeFirst()
    : undefined;
  const carriesOver =
    previous && previous.expire_time > new Date() && (previous.account_id ?? account.id) === account.id;
  const inherited = !previous && token ? await successorContents(call, tx, digest, account.id) : undefined;
  if (call.userType.settings.session.singleDevice) {
    await tx.updateTable("sessions").set({ verified_until: null }).where(ofAccount(account)).execute();
  }
  await recordLogin(call, tx, "LOGIN", user.id, [account.id, new Date(), method]);
  const contents = carriesOver ? previous : inherited;
  const response = await createSession(call, tx, {
    ...contents,
    accountId: account.id,
    name,
    extended,
    method,
    hasSecondFactor,
  });
  if (previous) await recordReplacement(call, tx, digest, tokenDigest(response.token));
  return response;
}
