import type { ListSessionsRequest } from "#gen/identity.js";
import { required } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import type { Tx } from "../../../platform/db/database.js";
import { Path } from "../../object-store/index.js";
import type { Realm } from "../realm.js";
import { findSession, insufficient, requireRecent, sessionRow, type UserSession } from "../sessions/live.js";
import { type Account, loadUser, type User, userById, withAccount } from "./accounts.js";

/** The user that a call is about, and the session that proves it, unless the caller's scope does. */
export interface Subject {
  user: User;
  session: UserSession | undefined;
}

export type TokenOrId = ListSessionsRequest["user"];

export async function subjectByToken(realm: Realm, token: string, { recent = false } = {}) {
  const session = await findSession(realm, token);
  if (!session?.user || !session.verifiedUntil) throw insufficient("verified");
  if (recent) requireRecent(realm, session);
  const user = await loadUser(realm, realm.sql, Path.trusted(session.user.path).key);
  if (user?.account?.id !== session.user.account_id) throw insufficient("verified");
  return { user, session: { ...session, user: session.user } };
}

export async function subjectOf(
  realm: Realm,
  given: TokenOrId,
  { idScope = "identity:admin", recent = false } = {},
): Promise<Subject> {
  const { $case, value } = required(given, "user");
  if ($case === "token") return subjectByToken(realm, value, { recent });
  requireScope(realm.context.caller, idScope, "naming a user by user_id");
  return { user: await userById(realm, value), session: undefined };
}

/** As `withAccount`, and the session must not have ended meanwhile, as by a change of the password. */
export function withSubject<T>(
  realm: Realm,
  { user, session }: Subject,
  work: (tx: Tx, account: Account) => Promise<T>,
) {
  return withAccount(realm, user, async (tx, account) => {
    if (session) await requireStillVerified(realm, tx, session);
    return work(tx, account);
  });
}

export async function requireStillVerified(realm: Realm, tx: Tx, { digest }: UserSession): Promise<void> {
  const query = tx
    .selectFrom("sessions")
    .select("id")
    .where((row) => row.and(sessionRow(realm, digest)));
  await query.where("verified_until", "is not", null).executeTakeFirstOrThrow(() => insufficient("verified"));
}
