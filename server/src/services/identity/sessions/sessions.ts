// A session's start, its checks and its end.
import { randomBytes } from "node:crypto";
import type { CheckSessionResponse, LoginResponse, LogoutResponse } from "#gen/identity.js";
import type { Sql } from "../../../platform/db/database.js";
import { type Fields, idOf } from "../../object-store/index.js";
import { audit, visitorColumns } from "../audit.js";
import type { Realm } from "../realm.js";
import { newToken, tokenDigest } from "../secrets.js";
import { clearCookie, setCookie } from "./cookies.js";
import { ANONYMOUS, describe } from "./describe.js";
import { Lifetime } from "./lifetime.js";
import { dropToIdentified, enliven, findSession, sessionRow } from "./live.js";
import { lookUpSessions } from "./look-up.js";
import { wasJustReplaced } from "./replaced.js";
import { touchSession } from "./touch.js";

export async function checkSession(realm: Realm, token: string): Promise<CheckSessionResponse> {
  const session = await findSession(realm, token);
  if (!session) {
    const isStale = token && !(await wasJustReplaced(realm, tokenDigest(token)));
    return { session: ANONYMOUS, setCookies: isStale ? [clearCookie(realm.kind)] : [] };
  }
  const { lifetime } = session;
  const now = Date.now();
  if (!lifetime.isDueForNoting(session, !!session.verifiedUntil, now))
    return { session: describe(realm, session), setCookies: [] };

  session.verifiedUntil &&= lifetime.verifiedFrom(session.created, now);
  await touchSession(realm, session, now);
  const setCookies = lifetime.isCookieDue(session, now) ? [setCookie(realm.kind, token, lifetime.idleMs)] : [];
  return { session: describe(realm, session), setCookies };
}

export interface NewSession {
  accountId?: number;
  name?: string;
  extended?: boolean;
  impersonated?: boolean;
  data?: Fields;
  messages?: string[];
}

export async function createSession(realm: Realm, database: Sql, given: NewSession): Promise<LoginResponse> {
  const { accountId, name = "", extended = false, impersonated = false, data = {}, messages = [] } = given;
  const { token, digest } = newToken();
  const lifetime = new Lifetime(realm.kind, accountId !== undefined, extended);
  const now = Date.now();
  await database
    .insertInto("sessions")
    .values({
      ...sessionRow(realm, digest),
      ...visitorColumns(realm.visitor),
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
  const [row] = await lookUpSessions(database, [{ siteId: realm.siteId, digest }]);
  const session = enliven(realm, digest, row, now);
  return {
    session: session ? describe(realm, session) : ANONYMOUS,
    token,
    setCookies: [setCookie(realm.kind, token, lifetime.idleMs)],
  };
}

export async function logout(realm: Realm, token: string, soft: boolean): Promise<LogoutResponse> {
  const session = await findSession(realm, token);
  if (session) {
    await realm.database.transaction(async (tx) => {
      if (soft) await dropToIdentified(realm, tx, session);
      else
        await tx
          .deleteFrom("sessions")
          .where((row) => row.and(sessionRow(realm, session.digest)))
          .execute();
      if (session.user) await audit(realm, tx, "LOGOUT", idOf(session.user.path));
    });
  }
  return session && soft
    ? { session: describe(realm, session), setCookies: [] }
    : { session: ANONYMOUS, setCookies: [clearCookie(realm.kind)] };
}
