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
import { namesOfUser, passes } from "./login-names.js";
import { prove } from "./prove.js";
import type { Realm } from "./realm.js";
import { tokenDigest } from "./secrets.js";
import { findSession, insufficient, sessionRow } from "./sessions/live.js";
import { heldBySuccessor, noteReplaced } from "./sessions/replaced.js";
import { createSession, type NewSession } from "./sessions/sessions.js";
import {
  type Account,
  loadUser,
  replacePassword,
  type User,
  updateAccount,
  userByIdOrName,
  userByName,
  withAccount,
} from "./users/accounts.js";
import { requireStillVerified, subjectByToken } from "./users/subject.js";

export async function login(realm: Realm, request: LoginRequest): Promise<LoginResponse> {
  const { name, password, oneTimeCode, extended, previousToken, skipConditions } = request;
  if (skipConditions) requireScope(realm.context.caller, "identity:admin", "skip_conditions");
  return prove(realm, {
    name,
    password,
    oneTimeCode,
    find: () => userByName(realm, name, skipConditions),
    succeed: (tx, account, user) => enter(realm, tx, account, user, previousToken, { name: user.name, extended }),
  });
}

export async function reauthenticate(
  realm: Realm,
  { token, password, oneTimeCode }: ReauthenticateRequest,
): Promise<LoginResponse> {
  const session = await findSession(realm, token);
  if (!session?.user) throw insufficient("session");
  const { extended, user: holder } = session;
  const { key } = Path.trusted(holder.path);
  const name = presentName(await namesOfUser(realm, key), session.name);
  return prove(realm, {
    name: name || namelessUser(key),
    password,
    oneTimeCode,
    async find() {
      const user = await loadUser(realm, realm.sql, key);
      return user?.account?.id === holder.account_id && (await meetsACondition(realm, user)) ? user : undefined;
    },
    succeed: (tx, account, user) => enter(realm, tx, account, user, token, { name, extended }),
  });
}

export async function changePassword(realm: Realm, request: ChangePasswordRequest): Promise<void> {
  const { user, session } = await subjectByToken(realm, request.token);
  const known = await namesOfUser(realm, user.key);
  const names = known.map(({ name }) => name);
  const hash = await realm.identity.hasher.hashNew(request.newPassword, realm.kind, names, realm.context);
  await prove(realm, {
    name: presentName(known, session.name) || namelessUser(user.key),
    password: request.currentPassword,
    oneTimeCode: undefined,
    find: async () => user,
    async succeed(tx, account) {
      await requireStillVerified(realm, tx, session);
      await replacePassword(tx, account, hash, session.id);
      await audit(realm, tx, "PASSWORD_CHANGED", user.id);
    },
  });
}

/** Checks a user's password without logging in. Returns the account as it was when the password matched. */
export async function checkPassword(realm: Realm, user: User, password: string): Promise<Account> {
  return prove(realm, {
    name: presentName(await namesOfUser(realm, user.key), "") || namelessUser(user.key),
    password,
    oneTimeCode: undefined,
    ignoresUserFilter: true,
    find: async () => user,
    succeed: async (_, account) => account,
  });
}

export async function loginAs(realm: Realm, request: LoginAsRequest): Promise<LoginResponse> {
  const user = await userByIdOrName(realm, request.user, request.skipConditions);
  const isAllowed =
    (request.skipConditions || (await meetsACondition(realm, user))) &&
    (await passes(realm, user.key, realm.kind.settings.userFilter));
  const name = user.name ?? presentName(await namesOfUser(realm, user.key), "");
  return withAccount(realm, user, async (tx, account) => {
    if (account.disabled || !isAllowed)
      throw new PlinthError("LOGIN_FAILED", "the user is disabled, or fails the type's conditions");
    await audit(realm, tx, "LOGIN_AS", user.id);
    return createSession(realm, tx, { accountId: account.id, name, impersonated: true });
  });
}

/** A name that the user has given up may be another's by now, whose failures this user must not touch. */
function presentName(names: { name: string }[], used: string): string {
  return (names.find(({ name }) => name === used) ?? names[0])?.name ?? "";
}

/** No request can hold a NUL, so this is nobody's name. */
const namelessUser = (key: string) => `\0${key}`;

/** Whether a field by which the user has a name would let them in. Of a user with no name, any field. */
async function meetsACondition(realm: Realm, user: User): Promise<boolean> {
  const names = await namesOfUser(realm, user.key);
  for (const [at, { condition }] of realm.kind.nameFields.entries()) {
    const applies = !names.length || names.some(({ field }) => field === at);
    if (applies && (await passes(realm, user.key, condition))) return true;
  }
  return false;
}

/** Replaces the browser's session with a verified one. */
async function enter(
  realm: Realm,
  tx: Tx,
  account: Account,
  user: User,
  previousToken: string,
  given: NewSession,
): Promise<LoginResponse> {
  const digest = tokenDigest(previousToken);
  const previous = await tx
    .deleteFrom("sessions")
    .where((row) => row.and(sessionRow(realm, digest)))
    .returning(["account_id", "data", "messages", "expire_time"])
    .executeTakeFirst();
  const carriesOver =
    previous && previous.expire_time > new Date() && (previous.account_id ?? account.id) === account.id;
  const inherited = !previous && previousToken ? await heldBySuccessor(realm, tx, digest, account.id) : undefined;
  if (realm.kind.settings.session.singleDevice) {
    await tx
      .updateTable("sessions")
      .set({ verified_until: null })
      .where((row) => row.and({ site_id: realm.siteId, account_id: account.id }))
      .execute();
  }
  await updateAccount(tx, account, { last_login_time: new Date() });
  await audit(realm, tx, "LOGIN", user.id);
  const response = await createSession(realm, tx, {
    ...(carriesOver ? previous : inherited),
    ...given,
    accountId: account.id,
  });
  if (previous) await noteReplaced(realm, tx, digest, tokenDigest(response.token));
  return response;
}
