import type {
  ChangePasswordRequest,
  LoginAsRequest,
  LoginRequest,
  LoginResponse,
  ReauthenticateRequest,
} from "#gen/identity.js";
import { PlinthError } from "../../api/errors.js";
import { requireScope } from "../../api/scopes.js";
import type { Tx } from "../../platform/db/database.js";
import { Path } from "../object-store/index.js";
import { audit } from "./audit.js";
import { authenticate } from "./authenticate.js";
import type { IdentityCall } from "./call.js";
import { currentName, matchesFilter, meetsLoginCondition, namesOfUser } from "./login-names.js";
import { admit, loginRefused, sessionToReauthenticate } from "./logins/complete.js";
import { insufficient, requireRecent } from "./sessions/live.js";
import { createSession } from "./sessions/sessions.js";
import {
  type Account,
  accountsOf,
  loadUser,
  replacePassword,
  type User,
  userByIdOrName,
  userByName,
  withAccount,
} from "./users/accounts.js";
import { emailUnconfirmed, lacksConfirmedEmail } from "./users/email.js";
import { requireStillVerified, subjectByToken, withSubject } from "./users/subject.js";

const method = "LOGIN_METHOD_PASSWORD";

export async function login(call: IdentityCall, request: LoginRequest): Promise<LoginResponse> {
  const { name, password, oneTimeCode, extended, previousToken, skipConditions } = request;
  if (skipConditions) requireScope(call.caller, "identity:admin", "skip_conditions");
  return authenticate(call, {
    name,
    password,
    oneTimeCode,
    hidesSignUps: true,
    find: () => userByName(call, name, skipConditions),
    onSuccess: (tx, account, user, hasSecondFactor) =>
      admit(call, tx, account, user, { method, token: previousToken, name: user.name, extended, hasSecondFactor }),
  });
}

export async function reauthenticate(
  call: IdentityCall,
  { token, password, oneTimeCode }: ReauthenticateRequest,
): Promise<LoginResponse> {
  const session = await sessionToReauthenticate(call, token);
  const { extended, user: holder } = session;
  const { key } = Path.trusted(holder.path);
  // The caller holds the user's session, so this error tells nothing to a stranger.
  if (!(await accountsOf(call, call.sql, [key])).get(key)?.password_hash)
    throw new PlinthError(
      "LOGIN_FAILED",
      "the user has no password; reauthenticate with a provider, a passkey or a mail",
    );
  const name = currentName(await namesOfUser(call, key), session.name);
  return authenticate(call, {
    name: name || namelessUser(key),
    password,
    oneTimeCode,
    async find() {
      const user = await loadUser(call, call.sql, key);
      return user?.account?.id === holder.account_id && (await meetsLoginCondition(call, key)) ? user : undefined;
    },
    onSuccess: (tx, account, user, hasSecondFactor) =>
      admit(call, tx, account, user, { method, token, name, extended, hasSecondFactor }),
  });
}

export async function changePassword(call: IdentityCall, request: ChangePasswordRequest): Promise<void> {
  const { user, session } = await subjectByToken(call, request.token);
  const isFirst = !user.account?.password_hash && !request.currentPassword;
  if (isFirst) requireRecent(call, session);
  const known = await namesOfUser(call, user.key);
  const names = known.map(({ name }) => name);
  const hash = await call.identity.hasher.hashNew(request.newPassword, call.userType, names, call.context);
  const store = async (tx: Tx, account: Account) => {
    await replacePassword(tx, account, hash, session.id);
    await audit(call, tx, "PASSWORD_CHANGED", user.id);
  };
  if (isFirst) {
    return withSubject(call, { user, session }, async (tx, account) => {
      if (account.password_hash) throw insufficient("verified");
      await store(tx, account);
    });
  }
  await authenticate(call, {
    name: currentName(known, session.name) || namelessUser(user.key),
    password: request.currentPassword,
    oneTimeCode: undefined,
    find: async () => user,
    async onSuccess(tx, account) {
      await requireStillVerified(call, tx, session);
      await store(tx, account);
    },
  });
}

/** Checks a user's password without logging in. Returns the account as it was then, and whether `signUpHash` matched instead. */
export async function checkPassword(call: IdentityCall, user: User, password: string, signUpHash?: string) {
  return authenticate(call, {
    name: currentName(await namesOfUser(call, user.key)) || namelessUser(user.key),
    password,
    oneTimeCode: undefined,
    ignoresUserFilter: true,
    signUpHash,
    find: async () => user,
    onSuccess: async (_tx, account, _user, _hasSecondFactor, isOfSignUp) => ({ account, isOfSignUp }),
  });
}

export async function loginAs(call: IdentityCall, request: LoginAsRequest): Promise<LoginResponse> {
  const user = await userByIdOrName(call, request.user, request.skipConditions);
  const isAllowed =
    (request.skipConditions || (await meetsLoginCondition(call, user.key))) &&
    (await matchesFilter(call, user.key, call.userType.settings.userFilter));
  const name = user.name ?? currentName(await namesOfUser(call, user.key));
  return withAccount(call, user, async (tx, account) => {
    if (account.disabled || !isAllowed) throw loginRefused();
    if (lacksConfirmedEmail(call.userType, user.object.fields, account.verified_email)) throw emailUnconfirmed();
    await audit(call, tx, "LOGIN_AS", user.id);
    return createSession(call, tx, { accountId: account.id, name, impersonated: true });
  });
}

/** Returns the name under which a user without one is throttled. No request can hold a NUL, so it is nobody's name. */
const namelessUser = (key: string) => `\0${key}`;
