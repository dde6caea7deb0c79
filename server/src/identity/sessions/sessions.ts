import { randomBytes } from "node:crypto";
import { sql } from "kysely";
import { type CheckSessionResponse, type LoginResponse, type LogoutResponse, Session } from "#gen/identity.js";
import type { Sql } from "../../db/database.js";
import { milliseconds } from "../../duration.js";
import { PlinthError } from "../../errors.js";
import { type Fields, idOf, type ObjectRow, Path, projection, toStoredObject } from "../../store/index.js";
import { audit, visitorColumns } from "../audit.js";
import { passes } from "../login-names.js";
import type { Realm } from "../realm.js";
import { newToken, tokenDigest } from "../secrets.js";
import { isEmailVerified } from "../users/accounts.js";
import { clearCookie, setCookie } from "./cookies.js";
import { Lifetime } from "./lifetime.js";
import { lookUpSessions, type SessionRow } from "./look-up.js";
import { wasJustReplaced } from "./replaced.js";

/** A session that is alive, as it stands now. */
export interface LiveSession extends SessionRow {
  digest: Buffer;
  lifetime: Lifetime;
  /** Unset unless it is verified. */
  verifiedUntil: number | undefined;
}

export type UserSession = LiveSession & { user: NonNullable<SessionRow["user"]> };

const ANONYMOUS = Session.fromPartial({ level: "IDENTITY_LEVEL_ANONYMOUS" });

export const sessionRow = (realm: Realm, digest: Buffer) => ({ ...realm.own, digest });

export async function findSession(realm: Realm, token: string): Promise<LiveSession | undefined> {
  if (!token) return undefined;
  const digest = tokenDigest(token);
  const session = enliven(realm, digest, await realm.identity.lookUpSession({ siteId: realm.siteId, digest }));
  const { userFilter } = realm.kind.settings;
  if (!session?.user || !session.verifiedUntil || !userFilter) return session;
  if (await passes(realm, Path.trusted(session.user.path).key, userFilter)) return session;
  await dropToIdentified(realm, realm.sql, session);
  return session;
}

export function insufficient(needs: "session" | "verified" | "recent_login"): PlinthError {
  const what = {
    session: "a session, and the token has none",
    verified: "a verified session; log in",
    recent_login: "a recent login; reauthenticate",
  };
  return new PlinthError("SESSION_INSUFFICIENT", `this call needs ${what[needs]}`, { needs });
}

export async function requireVerified(realm: Realm, token: string, { recent = false } = {}): Promise<UserSession> {
  const session = await findSession(realm, token);
  if (!session?.user || !session.verifiedUntil) throw insufficient("verified");
  if (recent) requireRecent(realm, session);
  return { ...session, user: session.user };
}

export function requireRecent({ kind }: Realm, { impersonated, created }: LiveSession): void {
  if (impersonated || Date.now() - created >= milliseconds(kind.settings.session.recentFor))
    throw insufficient("recent_login");
}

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
  // A logout since the look-up stands: null stays null.
  const verifiedUntil = sql<Date | null>`case when verified_until is not null then ${session.verifiedUntil ? new Date(session.verifiedUntil) : null}::timestamptz end`;
  await realm.sql
    .updateTable("sessions")
    .set({ seen_time: new Date(now), expire_time: new Date(now + lifetime.idleMs), verified_until: verifiedUntil })
    .where((row) => row.and(sessionRow(realm, session.digest)))
    .where("seen_time", "=", new Date(session.seen))
    .execute();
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

export function userObject({ user }: UserSession): ObjectRow {
  return {
    path: user.path,
    fields: user.fields,
    etag: user.etag,
    create_time: new Date(user.created),
    update_time: new Date(user.updated),
  };
}

export const dataEtag = ({ id, data_version }: Pick<SessionRow, "id" | "data_version">): string =>
  `${id}.${data_version}`;

function enliven(
  { kind }: Realm,
  digest: Buffer,
  row: SessionRow | undefined,
  now = Date.now(),
): LiveSession | undefined {
  if (row?.user_type !== kind.name) return undefined;
  const lifetime = new Lifetime(kind, !!row.user, row.extended);
  return lifetime.isAlive(row, now)
    ? Object.assign(row, { digest, lifetime, verifiedUntil: lifetime.verifiedUntil(row, now) })
    : undefined;
}

async function dropToIdentified(realm: Realm, database: Sql, session: LiveSession): Promise<void> {
  session.verifiedUntil = undefined;
  await database
    .updateTable("sessions")
    .set({ verified_until: null })
    .where((row) => row.and(sessionRow(realm, session.digest)))
    .execute();
}

function describe({ kind, limits }: Realm, session: LiveSession): Session {
  const { id, data, user, verifiedUntil, impersonated } = session;
  const described = { ...ANONYMOUS, id, data, dataEtag: dataEtag(session) };
  if (!user) return described;
  const { identifiedFields } = kind.settings.session;
  const shown = verifiedUntil
    ? undefined
    : identifiedFields.length
      ? projection(identifiedFields, "identified_fields", limits)
      : () => ({});
  return {
    ...described,
    level: verifiedUntil ? "IDENTITY_LEVEL_VERIFIED" : "IDENTITY_LEVEL_IDENTIFIED",
    user: toStoredObject(userObject(session as UserSession), shown),
    name: session.name,
    verifiedUntil: verifiedUntil ? new Date(verifiedUntil) : undefined,
    loginTime: impersonated ? undefined : new Date(session.created),
    emailVerified: isEmailVerified(kind, user.fields, user.verified_email),
    impersonated,
  };
}
