// Resolves a token to its session, and checks what calls require of a session.

import { sql } from "kysely";
import { milliseconds } from "../../../api/duration.js";
import { PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import { Path } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { matchesFilter } from "../login-names.js";
import { secondFactorsOf } from "../logins/ways.js";
import { tokenDigest } from "../tokens.js";
import { lacksConfirmedEmail } from "../users/email.js";
import { Lifetime } from "./lifetime.js";
import type { SessionRow } from "./lookup.js";

/** A `LiveSession` has not expired, and has its type's current policy applied. */
export interface LiveSession extends SessionRow {
  digest: Buffer;
  lifetime: Lifetime;
  /** This is undefined unless the session is verified. */
  verifiedUntil: number | undefined;
  /** The session would be verified, but its user has yet to set up the second factor that the type requires. */
  needsSecondFactor?: boolean;
}

export type UserSession = LiveSession & { user: NonNullable<SessionRow["user"]> };

/** Returns the SQL condition for the session of a token's digest. */
export const isSession = (call: IdentityCall, digest: Buffer) => sql<boolean>`${call.ownRows} and digest = ${digest}`;

export async function findSession(call: IdentityCall, token: string): Promise<LiveSession | undefined> {
  if (!token) return undefined;
  const digest = tokenDigest(token);
  const row = await call.identity.lookUpSession({ siteId: call.siteId, digest });
  return applyPolicies(call, toLiveSession(call, digest, row));
}

/** Ends the verification of a session whose user the type's filter or policies would no longer let in. */
export async function applyPolicies(call: IdentityCall, session: LiveSession | undefined) {
  if (!session?.user || !session.verifiedUntil) return session;
  const { userFilter, requireSecondFactor } = call.userType.settings;
  const { path, fields, verified_email } = session.user;
  const isShutOut =
    lacksConfirmedEmail(call.userType, fields, verified_email) ||
    (userFilter && !(await matchesFilter(call, Path.trusted(path).key, userFilter)));
  if (isShutOut) {
    session.verifiedUntil = undefined;
    await call.sql
      .updateTable("sessions")
      .set({ verified_until: null })
      .where(isSession(call, session.digest))
      .execute();
  } else if (requireSecondFactor) await applySecondFactorPolicy(call, session);
  return session;
}

/** Tells whether the type's `require_second_factor` keeps a session from being verified. */
export const lacksSecondFactor = (
  { userType }: IdentityCall,
  session: Pick<SessionRow, "has_second_factor" | "impersonated">,
): boolean => userType.settings.requireSecondFactor && !session.has_second_factor && !session.impersonated;

/** A session without a required factor is only identified. It may set one up only while its user has none to give. */
export async function applySecondFactorPolicy(call: IdentityCall, session: LiveSession, database?: Sql): Promise<void> {
  if (!session.user || !session.verifiedUntil || !lacksSecondFactor(call, session)) return;
  session.verifiedUntil = undefined;
  const account = { site_id: call.siteId, id: session.user.account_id };
  session.needsSecondFactor = !(await secondFactorsOf(call, database ?? call.sql, account)).length;
}

const NEEDS = {
  session: "a session, and the token has none",
  verified: "a verified session; log in",
  second_factor: "a second factor, which the user type requires; set one up",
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

/** Records that the session has proved a second factor by setting one up. */
export async function recordSecondFactor(call: IdentityCall, tx: Tx, { digest }: UserSession): Promise<void> {
  await tx.updateTable("sessions").set({ has_second_factor: true }).where(isSession(call, digest)).execute();
}
