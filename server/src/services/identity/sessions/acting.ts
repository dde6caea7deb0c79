// Finds the user that a call acts for, by the token in its metadata `plinth-session`.
import type { ResolveSession } from "../../../api/caller.js";
import { idOf } from "../../object-store/index.js";
import { type Identity, IdentityCall } from "../call.js";
import { tokenDigest } from "../tokens.js";
import { applyUserFilter, type LiveSession, toLiveSession } from "./live.js";
import { touchSession } from "./touch.js";

/** The token may be of any user type. Only a verified session has a user; any other token is an anonymous visitor's. */
export const sessionResolver =
  (identity: Identity): ResolveSession =>
  async (context, token, { countsAsUse }) => {
    if (!token) return {};
    const siteId = context.caller.site.id;
    const digest = tokenDigest(token);
    const row = await identity.lookUpSession({ siteId, digest });
    if (!row?.user) return {};
    const call = new IdentityCall(identity, context, await identity.userTypes.get(siteId, row.user_type), {});
    const session = await applyUserFilter(call, toLiveSession(call, digest, row));
    if (!session?.verifiedUntil) return {};
    if (countsAsUse) await keepVerified(call, session, session.verifiedUntil);
    const { path, fields } = row.user;
    return { user: { type: row.user_type, id: idOf(path), path, fields } };
  };

/**
 * Records the use of a session. CheckSession renews the cookie when it records the first use of a period, and this call
 * cannot set a cookie. So that use is left to CheckSession, until the verification is half over.
 */
async function keepVerified(call: IdentityCall, session: LiveSession, verifiedUntil: number): Promise<void> {
  const { lifetime, seen, created } = session;
  const now = Date.now();
  if (!lifetime.isTouchDue(session, true, now)) return;
  if (lifetime.isCookieDue(session, now) && now < (seen + verifiedUntil) / 2) return;
  await touchSession(call, { ...session, verifiedUntil: lifetime.verifiedFrom(created, now) }, now);
}
