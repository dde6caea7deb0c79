import type { ConfirmEmailResponse, CreateEmailTokenRequest, CreateEmailTokenResponse } from "#gen/identity.js";
import { invalidField } from "../../errors.js";
import { Path, unblamed } from "../../store/index.js";
import { audit } from "../audit.js";
import type { Realm } from "../realm.js";
import { updateAccount } from "./accounts.js";
import { checkEmail, emailOf } from "./email.js";
import { holderOf, issue, mint, spend, tokenInvalid } from "./mailed-tokens.js";
import { type Subject, subjectOf, type TokenOrId, withSubject } from "./subject.js";

export async function createEmailToken(
  realm: Realm,
  request: CreateEmailTokenRequest,
): Promise<CreateEmailTokenResponse> {
  const { subject, email } = await addressToVerify(realm, request.user, request.newEmail);
  const minted = mint(realm, "email");
  await withSubject(realm, subject, (tx, account) => issue(realm, tx, subject.user, account, minted, email));
  return { emailToken: minted.token, email, expireTime: minted.expireTime };
}

export async function addressToVerify(
  realm: Realm,
  user: TokenOrId,
  newEmail: string,
): Promise<{ subject: Subject; email: string }> {
  if (newEmail) checkEmail(realm, newEmail, "new_email");
  const subject = await subjectOf(realm, user, { idScope: "identity:recover", recent: !!newEmail });
  const email = newEmail.trim() || emailOf(realm.kind, subject.user.object.fields);
  if (!email) throw invalidField("new_email", `is required, as the user has no ${realm.kind.settings.emailField}`);
  return { subject, email };
}

export function confirmEmail(realm: Realm, token: string): Promise<ConfirmEmailResponse> {
  return realm.write(async (session) => {
    const { tx } = session;
    const { user, email, replaces } = await holderOf(realm, tx, "email", token);
    const { path, fields } = user.object;
    // The address has been changed in another way since, and this token must not change it back.
    if (replaces !== emailOf(realm.kind, fields)) throw tokenInvalid("email");
    await updateAccount(tx, await spend(realm, tx, user, "email", token), { verified_email: email });
    if (email !== replaces)
      await session.save(Path.trusted(path), { ...fields, [realm.kind.settings.emailField]: email }, unblamed);
    await audit(realm, tx, "EMAIL_VERIFIED", user.id);
    return { userId: user.id, email };
  });
}
