// From a token to its session, and what calls require of one.

import { milliseconds } from "../../../api/duration.js";
import { PlinthError } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";
import { Path } from "../../object-store/index.js";
import { passes } from "../login-names.js";
import type { Realm } from "../realm.js";
import { tokenDigest } from "../secrets.js";
import { Lifetime } from "./lifetime.js";
import type { SessionRow } from "./look-up.js";

/** A session that is alive, as it stands now. */
export interface LiveSession extends SessionRow {
  digest: Buffer;
  lifetime: Lifetime;
  /** Unset unless it is verified. */
  verifiedUntil: number | undefined;
}

export type UserSession = LiveSession & { user: NonNullable<SessionRow["user"]> };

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

const NEEDS = {
  session: "a session, and the token has none",
  verified: "a verified session; log in",
  recent_login: "a recent login; reauthenticate",
  session_or_password: "a session or the password of the account that the link is for; the link stays usable",
  verified_email: "a confirmed address, as the user type mails links; see SendVerificationMail",
};

export function insufficient(needs: keyof typeof NEEDS): PlinthError {
  return new PlinthError("SESSION_INSUFFICIENT", `this call needs ${NEEDS[needs]}`, { needs });
}

export function requireRecent({ kind }: Realm, { impersonated, created }: LiveSession): void {
  if (impersonated || Date.now() - created >= milliseconds(kind.settings.session.recentFor))
    throw insufficient("recent_login");
}

export function enliven({ kind }: Realm, digest: Buffer, row: SessionRow | undefined, now = Date.now()) {
  if (row?.user_type !== kind.name) return undefined;
  const lifetime = new Lifetime(kind, !!row.user, row.extended);
  if (!lifetime.isAlive(row, now)) return undefined;
  return Object.assign(row, {
    digest,
    lifetime,
    verifiedUntil: lifetime.verifiedUntil(row, now),
  }) satisfies LiveSession;
}

export async function dropToIdentified(realm: Realm, database: Sql, session: LiveSession): Promise<void> {
  session.verifiedUntil = undefined;
  await database
    .updateTable("sessions")
    .set({ verified_until: null })
    .where((row) => row.and(sessionRow(realm, session.digest)))
    .execute();
}
