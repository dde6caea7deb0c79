import type { ListSessionsRequest } from "#gen/identity.js";
import { required } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import type { Tx } from "../../../platform/db/database.js";
import { Path } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { secondFactorsOf } from "../logins/ways.js";
import { findSession, insufficient, isSession, requireRecent, type UserSession } from "../sessions/live.js";
import { type Account, loadUser, type User, userById, withAccount } from "./accounts.js";

/** The subject is the user that a call is about. It has no session if the caller's scope authorises the call. */
export interface Subject {
  user: User;
  session: UserSession | undefined;
}

export type TokenOrId = ListSessionsRequest["user"];

/** `enrolling` also accepts a session that may only set up its user's first second factor. */
export async function subjectByToken(call: IdentityCall, token: string, { recent = false, enrolling = false } = {}) {
  const session = await findSession(call, token);
  if (session?.needsSecondFactor && !enrolling) throw insufficient("second_factor");
  if (!session?.user || !(session.verifiedUntil || session.needsSecondFactor)) throw insufficient("verified");
  if (recent) requireRecent(call, session);
  const user = await loadUser(call, call.sql, Path.trusted(session.user.path).key);
  if (user?.account?.id !== session.user.account_id) throw insufficient("verified");
  return { user, session: { ...session, user: session.user } };
}

export async function subjectOf(
  call: IdentityCall,
  input: TokenOrId,
  { idScope = "identity:admin", recent = false, enrolling = false } = {},
): Promise<Subject> {
  const { $case, value } = required(input, "user");
  if ($case === "token") return subjectByToken(call, value, { recent, enrolling });
  requireScope(call.caller, idScope, "naming a user by user_id");
  return { user: await userById(call, value), session: undefined };
}

/** Works as `withAccount`, but fails if the session has ended meanwhile, for example by a change of the password. */
export function withSubject<T>(
  call: IdentityCall,
  { user, session }: Subject,
  work: (tx: Tx, account: Account) => Promise<T>,
) {
  return withAccount(call, user, async (tx, account) => {
    if (session) await requireStillVerified(call, tx, session);
    // Another session may have set up the first factor meanwhile, and this one has not proved it.
    if (session?.needsSecondFactor && (await secondFactorsOf(call, tx, account)).length) throw insufficient("verified");
    return work(tx, account);
  });
}

export async function requireStillVerified(call: IdentityCall, tx: Tx, { digest }: UserSession): Promise<void> {
  const query = tx.selectFrom("sessions").select("id").where(isSession(call, digest));
  await query.where("verified_until", "is not", null).executeTakeFirstOrThrow(() => insufficient("verified"));
}
