// Sends the two messages that LoginWithMail accepts: a login mail, and an invitation.
import type { InviteUserRequest, SendLoginMailRequest } from "#gen/identity.js";
import type { StoredObject } from "#gen/object_store.js";
import { milliseconds } from "../../../api/duration.js";
import { alreadyExists, invalidField, PlinthError, quote } from "../../../api/errors.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { isAddress } from "../../../lib/text/email-address.js";
import { member, toStoredObject } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { findOrCreateUser } from "../logins/first-login.js";
import { newToken } from "../tokens.js";
import { loadUser, lockAccount, type User, userByName } from "../users/accounts.js";
import { checkEmail, emailOf } from "../users/email.js";
import { type Draft, draftWithLink, notConfigured } from "./draft.js";
import { newCode, storeLoginMail } from "./login-tokens.js";
import { chargeMailbox, chargeUser, ignoreQuotaExceeded } from "./quotas.js";
import { withMinResponseTime } from "./send.js";

type Kind = "login" | "invitation";

export function mailLoginPolicy(call: IdentityCall) {
  const { mailLogin } = call.userType.settings;
  if (!mailLogin) throw notConfigured(call, "mail_login");
  return mailLogin;
}

function lifetimeOf(call: IdentityCall, kind: Kind): number {
  const { loginTokenFor, invitationFor } = mailLoginPolicy(call);
  return milliseconds(kind === "login" ? loginTokenFor : invitationFor);
}

function draftOf(call: IdentityCall, kind: Kind): Promise<Draft> {
  const url = mailLoginPolicy(call).loginUrl;
  call.identity.outbox.requireServer();
  const folder = `/bits/mail/identity/${kind}`;
  return draftWithLink(call, { folder, url, lifetimeMs: lifetimeOf(call, kind), hasCode: kind === "login" });
}

/** Tells whether `email` is the user's address, and not just another of their login names. */
function hasAddress({ userType }: IdentityCall, { object }: User, email: string): boolean {
  const own = emailOf(userType, object.fields);
  return isAddress(own) && userType.nameDigest(own).equals(userType.nameDigest(email));
}

export async function sendLoginMail(call: IdentityCall, { email }: SendLoginMailRequest): Promise<void> {
  checkEmail(email, "email");
  const draft = await draftOf(call, "login");
  await withMinResponseTime(call, async () => {
    const user = await userByName(call, email, true);
    if (user ? hasAddress(call, user, email) : call.userType.settings.openSignup) {
      await enqueue(call, draft, "login", user, email).catch(ignoreQuotaExceeded);
    }
  });
}

/** A repeated invitation sends another mail, so a call that has failed after creating its user can be repeated. */
export async function inviteUser(call: IdentityCall, request: InviteUserRequest): Promise<StoredObject> {
  const { emailField } = call.userType.settings;
  checkEmail(request.email, "email");
  const email = request.email.trim();
  const { [emailField]: repeated = email, ...fields } = request.fields ?? {};
  if (repeated !== email && repeated !== request.email)
    throw invalidField(`fields.${emailField}`, "must be left out, or equal email");
  const draft = await draftOf(call, "invitation");

  const known = await userByName(call, email, true);
  if (known) checkInvitedAgain(call, known, email, fields);
  const invited = { email, fields, isEmailConfirmed: false, isInvited: true, find: async () => known };
  const { user } = await findOrCreateUser(call, invited);
  if (!(await enqueue(call, draft, "invitation", user, email)))
    throw invalidField("email", "is the address of a disabled user");
  call.identity.outbox.wake();
  return toStoredObject(user.object);
}

/** An invitation never changes a user, who may be a stranger that has signed up with the address. */
function checkInvitedAgain(call: IdentityCall, user: User, email: string, fields: Record<string, unknown>): void {
  if (!hasAddress(call, user, email)) throw alreadyExists("login name", email);
  for (const [name, value] of Object.entries(fields)) {
    if (canonicalJson(value) === canonicalJson(member(user.object.fields, name) ?? null)) continue;
    const { metadata } = alreadyExists("user", user.id);
    const message = `the user ${quote(user.id)} has this address, and another ${quote(name)}; invite them without fields`;
    throw new PlinthError("ALREADY_EXISTS", message, metadata);
  }
}

/**
 * Commits a token and its message together, and tells whether it did. A user's mail goes to the stored address, as the
 * typed one may be another mailbox that only collates alike.
 */
async function enqueue(call: IdentityCall, draft: Draft, kind: Kind, user: User | undefined, typed: string) {
  const { userType } = call;
  const fields = user?.object.fields ?? {};
  const email = user ? emailOf(userType, fields) : typed.trim();
  const { token } = newToken();
  const code = kind === "login" ? newCode() : "";
  const expireTime = new Date(Date.now() + lifetimeOf(call, kind));
  const addToOutbox = await draft(email, token, expireTime, { fields, code });
  const mail = await call.database.transaction(async (tx) => {
    const account = user && (await lockAccount(call, tx, user));
    if (user) {
      const current = await loadUser(call, tx, user.key);
      if (!account || account.disabled || emailOf(userType, current?.object.fields ?? {}) !== email) return undefined;
      await chargeUser(call, tx, account, kind, email);
      await audit(call, tx, kind === "login" ? "LOGIN_MAIL_SENT" : "USER_INVITED", user.id);
    } else await chargeMailbox(call, tx, "sign-up", email);
    await storeLoginMail(call, tx, { email, token, code, accountId: account?.id, expireTime });
    return addToOutbox(tx);
  });
  if (mail) call.identity.outbox.committed(mail);
  return !!mail;
}
