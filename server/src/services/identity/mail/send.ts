// Recovery and verification by Plinth's own mail, so that the caller never holds the token.
import { setTimeout as sleep } from "node:timers/promises";
import type { SendVerificationMailRequest } from "#gen/identity.js";
import { invalidField, quote } from "../../../api/errors.js";
import { isAddress } from "../../mail/index.js";
import type { Realm } from "../realm.js";
import { userByName } from "../users/accounts.js";
import { emailOf, isEmailVerified } from "../users/email.js";
import { issue, mint, type Purpose } from "../users/mailed-tokens.js";
import { type Subject, withSubject } from "../users/subject.js";
import { addressToVerify } from "../users/verification.js";
import { type Draft, draftFor } from "./draft.js";
import { chargeUser, QuotaSpent } from "./quotas.js";

/** Many times what finding a user and committing a message take. */
const ANSWER_MS = 250;

export const sendRecoveryMail = (realm: Realm, name: string): Promise<void> => sendByName(realm, "recovery", name);

export async function sendVerificationMail(
  realm: Realm,
  { user, newEmail }: SendVerificationMailRequest,
): Promise<void> {
  const { outbox } = realm.identity;
  if (user?.$case === "name") {
    if (newEmail) throw invalidField("new_email", "cannot be given with name");
    return sendByName(realm, "email", user.value);
  }
  outbox.requireServer();
  const { subject, email } = await addressToVerify(realm, user, newEmail);
  if (!isAddress(email))
    throw invalidField("new_email", `is required, as mail cannot go to the user's ${quote(email)}`);
  const isChange = email !== emailOf(realm.kind, subject.user.object.fields);
  await post(realm, await draftFor(realm, "email", isChange), "email", subject, email);
  outbox.wake();
}

/** All that can fail for a reason of the site's comes before the name is looked up. */
async function sendByName(realm: Realm, purpose: Purpose, name: string): Promise<void> {
  const { outbox } = realm.identity;
  outbox.requireServer();
  const draft = await draftFor(realm, purpose, false);
  const answerTime = sleep(ANSWER_MS);
  const user = await userByName(realm, name);
  if (user) {
    const { fields } = user.object;
    const email = emailOf(realm.kind, fields);
    const isNeedless = purpose === "email" && isEmailVerified(realm.kind, fields, user.account?.verified_email);
    if (isAddress(email) && !user.account?.disabled && !isNeedless) {
      await post(realm, draft, purpose, { user, session: undefined }, email).catch((error) => {
        if (!(error instanceof QuotaSpent)) throw error;
      });
    }
  }
  await answerTime;
  outbox.wake();
}

/** The token and its message are committed together. Past a quota, the earlier token stays good. */
async function post(realm: Realm, draft: Draft, purpose: Purpose, subject: Subject, email: string): Promise<void> {
  const minted = mint(realm, purpose);
  const enqueue = await draft(email, minted.token, minted.expireTime);
  await withSubject(realm, subject, async (tx, account) => {
    await chargeUser(realm, tx, account, purpose, email);
    await issue(realm, tx, subject.user, account, minted, email);
    await enqueue(tx);
  });
}
