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
import { rowsByKey } from "../../platform/db/sql/fragments.js";
import { Path } from "../object-store/index.js";
import { audit, auditedChange } from "./audit.js";
import { authenticate } from "./authenticate.js";
import type { IdentityCall } from "./call.js";
import { matchesFilter, namesOfUser } from "./login-names.js";
import { findSession, insufficient, isSession } from "./sessions/live.js";
import { recordReplacement, successorContents } from "./sessions/replaced.js";
import { createSession, type NewSession } from "./sessions/sessions.js";
import { tokenDigest } from "./tokens.js";
import {
  type Account,
  loadUser,
  ofAccount,
  replacePassword,
  type User,
  userByIdOrName,
  userByName,
  withAccount,
} from "./users/accounts.js";
import { requireStillVerified, subjectByToken } from "./users/subject.js";

/** The account must be locked, as a row that another transaction changes gets another ctid. */
const recordLogin = auditedChange(
  "record_login",
  `update accounts set last_login_time = $9 where ctid = (select ctid from ${rowsByKey("accounts", "$1", "id", "$8")} locked)`,
);

export async function login(call: IdentityCall, request: LoginRequest): Promise<LoginResponse> {
  const { name, password, oneTimeCode, extended, previousToken, skipConditions } = request;
  if (skipConditions) requireScope(call.caller, "identity:admin", "skip_conditions");
  return authenticate(call, {
    name,
    password,
    oneTimeCode,
    find: () => userByName(call, name, skipConditions),
    onSuccess: (tx, account, user) =>
      startVerifiedSession(call, tx, account, user, previousToken, { name: user.name, extended }),
  });
}

export async function reauthenticate(
  call: IdentityCall,
  { token, password, oneTimeCode }: ReauthenticateRequest,
): Promise<LoginResponse> {
  const session = await findSession(call, token);
  if (!session?.user) throw insufficient("session");
  const { extended, user: holder } = session;
  const { key } = Path.trusted(holder.path);
  const name = currentName(await namesOfUser(call, key), session.name);
  return authenticate(call, {
    name: name || namelessUser(key),
    password,
    oneTimeCode,
    async find() {
      const user = await loadUser(call, call.sql, key);
      return user?.account?.id === holder.account_id && (await meetsLoginCondition(call, user)) ? user : undefined;
    },
    onSuccess: (tx, account, user) => startVerifiedSession(call, tx, account, user, token, { name, extended }),
  });
}

export async function changePassword(call: IdentityCall, request: ChangePasswordRequest): Promise<void> {
  const { user, session } = await subjectByToken(call, request.token);
  const known = await namesOfUser(call, user.key);
  const names = known.map(({ name }) => name);
  const hash = await call.identity.hasher.hashNew(request.newPassword, call.userType, names, call.context);
  await authenticate(call, {
    name: currentName(known, session.name) || namelessUser(user.key),
    password: request.currentPassword,
    oneTimeCode: undefined,
    find: async () => user,
    async onSuccess(tx, account) {
      await requireStillVerified(call, tx, session);
      await replacePassword(tx, account, hash, session.id);
      await audit(call, tx, "PASSWORD_CHANGED", user.id);
    },
  });
}

/** Checks a user's password without logging in. Returns the account as it was when the password matched. */
export async function checkPassword(call: IdentityCall, user: User, password: string): Promise<Account> {
  return authenticate(call, {
    name: currentName(await namesOfUser(call, user.key)) || namelessUser(user.key),
    password,
    oneTimeCode: undefined,
    ignoresUserFilter: true,
    find: async () => user,
    onSuccess: async (_, account) => account,
  });
}

export async function loginAs(call: IdentityCall, request: LoginAsRequest): Promise<LoginResponse> {
  const user = await userByIdOrName(call, request.user, request.skipConditions);
  const isAllowed =
    (request.skipConditions || (await meetsLoginCondition(call, user))) &&
    (await matchesFilter(call, user.key, call.userType.settings.userFilter));
  const name = user.name ?? currentName(await namesOfUser(call, user.key));
  return withAccount(call, user, async (tx, account) => {
    if (account.disabled || !isAllowed)
      throw new PlinthError("LOGIN_FAILED", "the user is disabled, or fails the type's conditions");
    await audit(call, tx, "LOGIN_AS", user.id);
    return createSession(call, tx, { accountId: account.id, name, impersonated: true });
  });
}

/** Returns `used` if the user still has that login name, and otherwise their first one: another user may have taken it. */
function currentName(names: { name: string }[], used = ""): string {
  return (names.find(({ name }) => name === used) ?? names[0])?.name ?? "";
}

/** Returns the name under which a user without one is throttled. No request can hold a NUL, so it is nobody's name. */
const namelessUser = (key: string) => `\0${key}`;

/** Tells whether the user meets the condition of a login field that they have. For a user with no name, any field counts. */
async function meetsLoginCondition(call: IdentityCall, user: User): Promise<boolean> {
  const names = await namesOfUser(call, user.key);
  for (const [at, { condition }] of call.userType.nameFields.entries()) {
    const applies = !names.length || names.some(({ field }) => field === at);
    if (applies && (await matchesFilter(call, user.key, condition))) return true;
  }
  return false;
}

/** Replaces the browser's session with a verified one. */
async function startVerifiedSession(
  call: IdentityCall,
  tx: Tx,
  account: Account,
  user: User,
  previousToken: string,
  input: NewSession,
): Promise<LoginResponse> {
  const digest = tokenDigest(previousToken);
  const previous = previousToken
    ? await tx
        .deleteFrom("sessions")
        .where(isSession(call, digest))
        .returning(["account_id", "data", "messages", "expire_time"])
        .executeTakeFirst()
    : undefined;
  const carriesOver =
    previous && previous.expire_time > new Date() && (previous.account_id ?? account.id) === account.id;
  const inherited = !previous && previousToken ? await successorContents(call, tx, digest, account.id) : undefined;
  if (call.userType.settings.session.singleDevice) {
    await tx.updateTable("sessions").set({ verified_until: null }).where(ofAccount(account)).execute();
  }
  await recordLogin(call, tx, "LOGIN", user.id, [account.id, new Date()]);
  const response = await createSession(call, tx, {
    ...(carriesOver ? previous : inherited),
    ...input,
    accountId: account.id,
  });
  if (previous) await recordReplacement(call, tx, digest, tokenDigest(response.token));
  return response;
}
