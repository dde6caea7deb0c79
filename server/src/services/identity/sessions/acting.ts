// Finds the user that a call acts for, by the token in its metadata `plinth-session` or in a served page's cookies.
import type { ResolveCookies, ResolveSession } from "../../../api/caller.js";
import { idOf } from "../../object-store/index.js";
import { type Identity, IdentityCall } from "../call.js";
import { tokenDigest } from "../tokens.js";
import { applyPolicies, type LiveSession, toLiveSession } from "./live.js";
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
    const session = await applyPolicies(call, toLiveSession(call, digest, row));
    if (!session?.verifiedUntil) return {};
    if (countsAsUse) await keepVerified(call, session, session.verifiedUntil);
    const { path, fields } = row.user;
    const { settings, ownNameFields } = call.userType;
    // Only UpdateProfile makes the checks that a new address or login name needs.
    const selfServiceFields = settings.selfServiceFields.filter(
      (name) => name !== settings.emailField && !ownNameFields.includes(name),
    );
    return { user: { type: row.user_type, id: idOf(path), path, fields, selfServiceFields } };
  };

/** Each user type has its own cookie, which counts only if it holds a session of that type. */
export const cookieResolver =
  (identity: Identity): ResolveCookies =>
  async (context, cookie) => {
    const users = [];
    for (const { name, settings } of (await identity.userTypes.all(context.caller.site.id)).values()) {
      const token = cookie(settings.session.cookieName) ?? "";
      const { user } = await sessionResolver(identity)(context, token, { countsAsUse: true });
      if (user?.type === name) users.push(user);
    }
    return users;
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
