import type {
  ChangePasswordRequest,
  LoginAsRequest,
  LoginRequest,
  LoginResponse,
  ReauthenticateRequest,
} from "#gen/identity.js";
import type { Tx } from "../db/database.js";
import { PlinthError } from "../errors.js";
import { requireScope } from "../rpc/scopes.js";
import { idOf, Path } from "../store/index.js";
import { audit } from "./audit.js";
import { beginAttempt, refundAttempt, tryCode } from "./lockout.js";
import { findByName, namesOfUser, passes } from "./login-names.js";
import type { Realm } from "./realm.js";
import { tokenDigest } from "./secrets.js";
import { heldBySuccessor, noteReplaced } from "./sessions/replaced.js";
import { createSession, findSession, insufficient, type NewSession, sessionRow } from "./sessions/sessions.js";
import { useOneTimeCode } from "./totp.js";
import {
  type Account,
  loadUser,
  lockAccount,
  replacePassword,
  type User,
  updateAccount,
  userByIdOrName,
  withAccount,
} from "./users/accounts.js";
import { requireStillVerified, subjectOf } from "./users/subject.js";

/** A claim to be a user, and what to do if it holds. */
interface Claim<Result> {
  /** The name that failures count against. */
  name: string;
  password: string;
  /** Unset if a verified session has proved the second factor already. */
  oneTimeCode: string | undefined;
  find(): Promise<User | undefined>;
  /** Runs in the transaction that holds the account. */
  succeed(tx: Tx, account: Account, user: User): Promise<Result>;
}

const loginFailed = () => new PlinthError("LOGIN_FAILED", "the name, the password or the one-time code is wrong");

export async function login(realm: Realm, request: LoginRequest): Promise<LoginResponse> {
  const { name, password, oneTimeCode, extended, previousToken, skipConditions } = request;
  if (skipConditions) requireScope(realm.context.caller, "identity:admin", "skip_conditions");
  let storedName = "";
  return prove(realm, {
    name,
    password,
    oneTimeCode,
    async find() {
      const found = await findByName(realm, name, skipConditions);
      storedName = found?.name ?? "";
      return loadUser(realm, realm.sql, found?.key ?? "");
    },
    succeed: (tx, account, user) => enter(realm, tx, account, user, previousToken, { name: storedName, extended }),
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
  const name = presentName(await namesOfUser(realm, realm.sql, key), session.name);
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
  const { user, session } = await subjectOf(realm, request, {});
  if (!session) throw insufficient("verified");
  const known = await namesOfUser(realm, realm.sql, user.key);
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
      await audit(realm, tx, "PASSWORD_CHANGED", idOf(user.object.path));
    },
  });
}

export async function loginAs(realm: Realm, request: LoginAsRequest): Promise<LoginResponse> {
  const user = await userByIdOrName(realm, request, request.skipConditions);
  const isAllowed =
    (request.skipConditions || (await meetsACondition(realm, user))) &&
    (await passes(realm, user.key, realm.kind.settings.userFilter));
  const names = await namesOfUser(realm, realm.sql, user.key);
  const { name = "" } =
    names.find(({ digest }) => digest.equals(realm.kind.nameDigest(request.name))) ?? names[0] ?? {};
  return withAccount(realm, user, async (tx, account) => {
    if (account.disabled || !isAllowed)
      throw new PlinthError("LOGIN_FAILED", "the user is disabled, or fails the type's conditions");
    await audit(realm, tx, "LOGIN_AS", idOf(user.object.path));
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
  const names = await namesOfUser(realm, realm.sql, user.key);
  for (const [at, { condition }] of realm.kind.nameFields.entries()) {
    const applies = !names.length || names.some(({ field }) => field === at);
    if (applies && (await passes(realm, user.key, condition))) return true;
  }
  return false;
}

/**
 * The one place where a password is checked. An unknown name and a wrong password take the same steps.
 * Tries with one name take turns, lest right ones made at once lock each other out.
 */
function prove<Result>(realm: Realm, claim: Claim<Result>): Promise<Result> {
  const { hasher, loginTurns } = realm.identity;
  const name = realm.kind.nameDigest(claim.name);
  const inTurn = (work: () => Promise<Result>) =>
    loginTurns.take(`${realm.siteId} ${realm.kind.name} ${name.toString("hex")}`, work);
  return hasher.admit(realm.siteId, () =>
    inTurn(() => hasher.attempt(realm.context, () => attemptClaim(realm, name, claim))),
  );
}

async function attemptClaim<Result>(realm: Realm, name: Buffer, claim: Claim<Result>): Promise<Result> {
  const { hasher } = realm.identity;
  const attempt = await beginAttempt(realm, name);
  const user = await claim.find();
  const mayEnter = (await passes(realm, user?.key, realm.kind.settings.userFilter)) && !user?.account?.disabled;
  // Without a hash for one who may not enter, so that not even the time tells whether the password was right.
  const verdict = await hasher.inThread(realm.siteId, () =>
    hasher.verify(claim.password, mayEnter ? user?.account?.password_hash : undefined, realm.kind),
  );

  const outcome = await realm.database.transaction(async (tx) => {
    const userId = user ? idOf(user.object.path) : "";
    const account = verdict.matches && user ? await lockAccount(realm, tx, user) : undefined;
    // The password may have been changed while it was being checked.
    const isRight = account && !account.disabled && account.password_version === user?.account?.password_version;
    const needsCode = !!account?.totp_secret && claim.oneTimeCode !== undefined;
    if (isRight && needsCode && !claim.oneTimeCode) {
      await refundAttempt(realm, tx, attempt, false);
      return new PlinthError("SECOND_FACTOR_REQUIRED", "the password is right; repeat the call with one_time_code");
    }
    const hasRightCode = (held: Account) =>
      tryCode(realm, tx, held.id, () => useOneTimeCode(realm, tx, held, claim.oneTimeCode ?? "", userId));
    if (!isRight || (needsCode && !(await hasRightCode(account)))) {
      await audit(realm, tx, "LOGIN_FAILED", userId);
      if (attempt.isLastOfName) await audit(realm, tx, "LOGIN_LOCKED", userId);
      if (attempt.isLastOfAddress) await audit(realm, tx, "CLIENT_ADDRESS_LOCKED");
      return loginFailed();
    }
    await refundAttempt(realm, tx, attempt, true);
    if (verdict.matches && verdict.upgraded) await updateAccount(tx, account, { password_hash: verdict.upgraded });
    return { result: await claim.succeed(tx, account, user) };
  });
  // Thrown only now, so that the failure's record is committed.
  if (outcome instanceof PlinthError) throw outcome;
  return outcome.result;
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
  await audit(realm, tx, "LOGIN", idOf(user.object.path));
  const response = await createSession(realm, tx, {
    ...(carriesOver ? previous : inherited),
    ...given,
    accountId: account.id,
  });
  if (previous) await noteReplaced(realm, tx, digest, tokenDigest(response.token));
  return response;
}
