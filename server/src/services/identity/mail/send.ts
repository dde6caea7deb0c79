// Plinth mails recovery and verification links itself, so that the caller never holds the token.
import { setTimeout as sleep } from "node:timers/promises";
import type { SendVerificationMailRequest } from "#gen/identity.js";
import { invalidField, quote } from "../../../api/errors.js";
import { isAddress } from "../../../lib/text/email-address.js";
import type { IdentityCall } from "../call.js";
import { userByName } from "../users/accounts.js";
import { emailOf, isEmailVerified } from "../users/email.js";
import { issueToken, mintToken, type Purpose } from "../users/mailed-tokens.js";
import { type Subject, withSubject } from "../users/subject.js";
import { addressToVerify } from "../users/verification.js";
import { type Draft, draftFor } from "./draft.js";
import { chargeUser, ignoreQuotaExceeded } from "./quotas.js";

/** A call by name takes at least this long, far more than its work, so that its time does not reveal an account. */
const MIN_RESPONSE_MS = 250;

/** Runs work that may queue mail for an account. The mail is sent only after the wait, which its sending would lengthen. */
export async function withMinResponseTime(call: IdentityCall, work: () => Promise<void>): Promise<void> {
  const minResponseTime = sleep(MIN_RESPONSE_MS);
  await work().finally(() => minResponseTime);
  call.identity.outbox.wake();
}

export const sendRecoveryMail = (call: IdentityCall, name: string): Promise<void> => sendByName(call, "recovery", name);

export async function sendVerificationMail(
  call: IdentityCall,
  { user, newEmail }: SendVerificationMailRequest,
): Promise<void> {
  const { outbox } = call.identity;
  if (user?.$case === "name") {
    if (newEmail) throw invalidField("new_email", "cannot be given with name");
    return sendByName(call, "email", user.value);
  }
  outbox.requireServer();
  const { subject, email } = await addressToVerify(call, user, newEmail);
  if (!isAddress(email))
    throw invalidField("new_email", `is required, as mail cannot go to the user's ${quote(email)}`);
  const isChange = email !== emailOf(call.userType, subject.user.object.fields);
  await enqueueWithToken(call, await draftFor(call, "email", isChange), "email", subject, email);
  outbox.wake();
}

/**
 * Everything that the site's settings can make fail happens before the look-up, so that no error reveals an account.
 */
async function sendByName(call: IdentityCall, purpose: Purpose, name: string): Promise<void> {
  call.identity.outbox.requireServer();
  const draft = await draftFor(call, purpose, false);
  await withMinResponseTime(call, async () => {
    const user = await userByName(call, name);
    if (!user) return;
    const { fields } = user.object;
    const email = emailOf(call.userType, fields);
    const isAlreadyVerified =
      purpose === "email" && isEmailVerified(call.userType, fields, user.account?.verified_email);
    if (isAddress(email) && !user.account?.disabled && !isAlreadyVerified) {
      await enqueueWithToken(call, draft, purpose, { user, session: undefined }, email).catch(ignoreQuotaExceeded);
    }
  });
}

/** Commits the token and its message together. If a quota is exceeded, the earlier token stays valid. */
export async function enqueueWithToken(
  call: IdentityCall,
  draft: Draft,
  purpose: Purpose,
  subject: Subject,
  email: string,
): Promise<void> {
  const minted = mintToken(call, purpose);
  const enqueue = await draft(email, minted.token, minted.expireTime, { fields: subject.user.object.fields });
  const mail = await withSubject(call, subject, async (tx, account) => {
    await chargeUser(call, tx, account, purpose, email, email !== emailOf(call.userType, subject.user.object.fields));
    await issueToken(call, tx, subject.user, account, minted, email);
    return enqueue(tx);
  });
  call.identity.outbox.committed(mail);
}
