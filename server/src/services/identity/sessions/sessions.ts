// Creates, checks and ends sessions.
import { randomBytes } from "node:crypto";
import type { CheckSessionResponse, LoginResponse, LogoutResponse } from "#gen/identity.js";
import type { LoginMethod } from "#gen/login_methods.js";
import { prepared, type Sql } from "../../../platform/db/database.js";
import { type Fields, idOf } from "../../object-store/index.js";
import { auditedChange, visitorColumns } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { newToken, tokenDigest } from "../tokens.js";
import type { ResolvedUserType } from "../user-type.js";
import { ANONYMOUS, toSession } from "./describe.js";
import { Lifetime } from "./lifetime.js";
import { applySecondFactorPolicy, findSession, toLiveSession } from "./live.js";
import { lookUpSessions } from "./lookup.js";
import { wasJustReplaced } from "./replaced.js";
import { touchSession } from "./touch.js";

const COLUMNS = `site_id, user_type, client_address, user_agent, id, account_id, name, extended, impersonated, create_time,
  verified_until, expire_time, login_method, has_second_factor`;
const insertSession = prepared(
  "insert_session",
  `insert into sessions (${COLUMNS}, seen_time, digest, data, messages)
  select ${COLUMNS}, create_time, $2, $3, $4 from json_populate_record(null::sessions, $1)`,
);

const THE_SESSION = "site_id = $1 and user_type = $2 and digest = $8";
const deleteSession = auditedChange("delete_session", `delete from sessions where ${THE_SESSION}`);
const unverifySession = auditedChange(
  "unverify_session",
  `update sessions set verified_until = null where ${THE_SESSION}`,
);

export async function checkSession(call: IdentityCall, token: string): Promise<CheckSessionResponse> {
  const session = await findSession(call, token);
  if (!session) {
    const isStale = token && !(await wasJustReplaced(call, tokenDigest(token)));
    return { session: ANONYMOUS, setCookies: isStale ? [clearCookie(call.userType)] : [] };
  }
  const { lifetime } = session;
  const now = Date.now();
  if (!lifetime.isTouchDue(session, !!session.verifiedUntil, now))
    return { session: toSession(call, session), setCookies: [] };

  session.verifiedUntil &&= lifetime.verifiedFrom(session.created, now);
  await touchSession(call, session, now);
  const setCookies = lifetime.isCookieDue(session, now) ? [setCookie(call.userType, token, lifetime.idleMs)] : [];
  return { session: toSession(call, session), setCookies };
}

export interface NewSession {
  accountId?: number;
  name?: string;
  extended?: boolean;
  impersonated?: boolean;
  method?: LoginMethod;
  hasSecondFactor?: boolean;
  data?: Fields;
  messages?: string[];
}

export async function createSession(call: IdentityCall, database: Sql, input: NewSession): Promise<LoginResponse> {
  const { accountId, name = "", extended = false, impersonated = false, data = {}, messages = [] } = input;
  const { token, digest } = newToken();
  const lifetime = new Lifetime(call.userType, accountId !== undefined, extended);
  const now = Date.now();
  const columns = {
    ...call.owner,
    ...visitorColumns(call.visitor),
    id: randomBytes(8).toString("hex"),
    account_id: accountId,
    name,
    extended,
    impersonated,
    login_method: input.method ?? "LOGIN_METHOD_UNSPECIFIED",
    has_second_factor: input.hasSecondFactor ?? false,
    create_time: new Date(now),
    verified_until: accountId === undefined ? null : new Date(lifetime.verifiedFrom(now, now)),
    expire_time: new Date(now + lifetime.idleMs),
  };
  await insertSession(database, [JSON.stringify(columns), digest, JSON.stringify(data), messages]);
  const [row] = await lookUpSessions(database, [{ siteId: call.siteId, digest }]);
  const session = toLiveSession(call, digest, row, now);
  if (session) await applySecondFactorPolicy(call, session, database);
  return {
    session: session ? toSession(call, session) : ANONYMOUS,
    token,
    setCookies: [setCookie(call.userType, token, lifetime.idleMs)],
  };
}

export async function logout(call: IdentityCall, token: string, soft: boolean): Promise<LogoutResponse> {
  const session = await findSession(call, token);
  if (session) {
    const userIds = session.user ? [idOf(session.user.path)] : [];
    await (soft ? unverifySession : deleteSession)(call, call.sql, "LOGOUT", userIds, [session.digest]);
    session.verifiedUntil = undefined;
    session.needsSecondFactor = false;
  }
  return session && soft
    ? { session: toSession(call, session), setCookies: [] }
    : { session: ANONYMOUS, setCookies: [clearCookie(call.userType)] };
}

function setCookie({ settings: { session } }: ResolvedUserType, token: string, lifetimeMs: number): string {
  const domain = session.cookieDomain && `; Domain=${session.cookieDomain}`;
  return `${session.cookieName}=${token}; Max-Age=${Math.ceil(lifetimeMs / 1000)}${domain}; Path=/; HttpOnly; Secure; SameSite=Lax`;
}

const clearCookie = (userType: ResolvedUserType): string => setCookie(userType, "", 0);
