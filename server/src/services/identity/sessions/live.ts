// Resolves a token to its session, and checks what calls require of a session.

import { sql } from "kysely";
import { milliseconds } from "../../../api/duration.js";
import { PlinthError } from "../../../api/errors.js";
import { Path } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { matchesFilter } from "../login-names.js";
import { tokenDigest } from "../tokens.js";
import { Lifetime } from "./lifetime.js";
import type { SessionRow } from "./lookup.js";

/** A `LiveSession` has not expired, and has its type's current policy applied. */
export interface LiveSession extends SessionRow {
  digest: Buffer;
  lifetime: Lifetime;
  /** This is undefined unless the session is verified. */
  verifiedUntil: number | undefined;
}

export type UserSession = LiveSession & { user: NonNullable<SessionRow["user"]> };

/** Returns the SQL condition for the session of a token's digest. */
export const isSession = (call: IdentityCall, digest: Buffer) => sql<boolean>`${call.ownRows} and digest = ${digest}`;

export async function findSession(call: IdentityCall, token: string): Promise<LiveSession | undefined> {
  if (!token) return undefined;
  const digest = tokenDigest(token);
  const row = await call.identity.lookUpSession({ siteId: call.siteId, digest });
  return applyUserFilter(call, toLiveSession(call, digest, row));
}

/** Ends the verification of a session whose user no longer matches the type's filter. */
export async function applyUserFilter(call: IdentityCall, session: LiveSession | undefined) {
  const { userFilter } = call.userType.settings;
  if (!session?.user || !session.verifiedUntil || !userFilter) return session;
  if (await matchesFilter(call, Path.trusted(session.user.path).key, userFilter)) return session;
  session.verifiedUntil = undefined;
  await call.sql.updateTable("sessions").set({ verified_until: null }).where(isSession(call, session.digest)).execute();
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

export function requireRecent({ userType }: IdentityCall, { impersonated, created }: LiveSession): void {
  if (impersonated || Date.now() - created >= milliseconds(userType.settings.session.recentFor))
    throw insufficient("recent_login");
}

export function toLiveSession(
  { userType }: IdentityCall,
  digest: Buffer,
  row: SessionRow | undefined,
  now = Date.now(),
) {
  if (row?.user_type !== userType.name) return undefined;
  const lifetime = new Lifetime(userType, !!row.user, row.extended);
  if (!lifetime.isAlive(row, now)) return undefined;
  const verifiedUntil = lifetime.verifiedUntil(row, now);
  return Object.assign(row, { digest, lifetime, verifiedUntil });
}
