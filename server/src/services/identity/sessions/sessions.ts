// Creates, checks and ends sessions.
import { randomBytes } from "node:crypto";
import type { CheckSessionResponse, LoginResponse, LogoutResponse } from "#gen/identity.js";
import type { Sql } from "../../../platform/db/database.js";
import { type Fields, idOf } from "../../object-store/index.js";
import { audit, visitorColumns } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { newToken, tokenDigest } from "../tokens.js";
import type { ResolvedUserType } from "../user-type.js";
import { ANONYMOUS, toSession } from "./describe.js";
import { Lifetime } from "./lifetime.js";
import { dropToIdentified, findSession, isSession, toLiveSession } from "./live.js";
import { lookUpSessions } from "./lookup.js";
import { wasJustReplaced } from "./replaced.js";
import { touchSession } from "./touch.js";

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
  data?: Fields;
  messages?: string[];
}

export async function createSession(call: IdentityCall, database: Sql, input: NewSession): Promise<LoginResponse> {
  const { accountId, name = "", extended = false, impersonated = false, data = {}, messages = [] } = input;
  const { token, digest } = newToken();
  const lifetime = new Lifetime(call.userType, accountId !== undefined, extended);
  const now = Date.now();
  await database
    .insertInto("sessions")
    .values({
      ...call.owner,
      digest,
      ...visitorColumns(call.visitor),
      id: randomBytes(8).toString("hex"),
      account_id: accountId,
      name,
      extended,
      impersonated,
      create_time: new Date(now),
      seen_time: new Date(now),
      verified_until: accountId === undefined ? null : new Date(lifetime.verifiedFrom(now, now)),
      expire_time: new Date(now + lifetime.idleMs),
      data: JSON.stringify(data),
      messages,
    })
    .execute();
  const [row] = await lookUpSessions(database, [{ siteId: call.siteId, digest }]);
  const session = toLiveSession(call, digest, row, now);
  return {
    session: session ? toSession(call, session) : ANONYMOUS,
    token,
    setCookies: [setCookie(call.userType, token, lifetime.idleMs)],
  };
}

export async function logout(call: IdentityCall, token: string, soft: boolean): Promise<LogoutResponse> {
  const session = await findSession(call, token);
  if (session) {
    await call.database.transaction(async (tx) => {
      if (soft) await dropToIdentified(call, tx, session);
      else await tx.deleteFrom("sessions").where(isSession(call, session.digest)).execute();
      if (session.user) await audit(call, tx, "LOGOUT", idOf(session.user.path));
    });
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
