import type {
  ConfirmEmailRequest,
  ConfirmEmailResponse,
  CreateEmailTokenRequest,
  CreateEmailTokenResponse,
} from "#gen/identity.js";
import { invalidField } from "../../../api/errors.js";
import type { Tx } from "../../../platform/db/database.js";
import { Path } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { checkPassword } from "../login.js";
import { proveMailbox } from "../logins/ways.js";
import { findSession, insufficient } from "../sessions/live.js";
import { lookUpSessions } from "../sessions/lookup.js";
import { tokenDigest } from "../tokens.js";
import { type Account, reloadAccount, replacePassword, type User, updateAccount } from "./accounts.js";
import { checkEmail, emailOf, isEmailVerified } from "./email.js";
import { consumeToken, findToken, issueToken, mintToken, storeToken, tokenInvalid } from "./mailed-tokens.js";
import { pendingHash } from "./pending-signups.js";
import { type Subject, subjectOf, type TokenOrId, withSubject } from "./subject.js";

export async function createEmailToken(
  call: IdentityCall,
  request: CreateEmailTokenRequest,
): Promise<CreateEmailTokenResponse> {
  const { subject, email } = await addressToVerify(call, request.user, request.newEmail);
  const minted = mintToken(call, "email");
  await withSubject(call, subject, (tx, account) => issueToken(call, tx, subject.user, account, minted, email));
  return { emailToken: minted.token, email, expireTime: minted.expireTime };
}

export async function addressToVerify(
  call: IdentityCall,
  user: TokenOrId,
  newEmail: string,
): Promise<{ subject: Subject; email: string }> {
  if (newEmail) checkEmail(newEmail, "new_email");
  const subject = await subjectOf(call, user, {
    idScope: "identity:recover",
    recent: !!newEmail,
    enrolling: !newEmail,
  });
  const email = newEmail.trim() || emailOf(call.userType, subject.user.object.fields);
  if (!email) throw invalidField("new_email", `is required, as the user has no ${call.userType.settings.emailField}`);
  return { subject, email };
}

/**
 * The link proves only the mailbox, and anyone can have one sent there for an account of their own. So the first
 * confirmation also needs a session or the password of the account. Repeating it changes nothing, and needs neither.
 * Under `require_confirmed_email`, the password of a later sign-up with the address also works, and acts as a reset.
 */
export async function confirmEmail(call: IdentityCall, request: ConfirmEmailRequest): Promise<ConfirmEmailResponse> {
  const { emailToken } = request;
  const { user, email, replaces, expireTime } = await findToken(call, call.sql, "email", emailToken);
  const response = { userId: user.id, email };
  const isDone = ({ object, account }: User) =>
    email === emailOf(call.userType, object.fields) &&
    isEmailVerified(call.userType, object.fields, account?.verified_email);
  if (user.account?.disabled) throw tokenInvalid("email");
  if (isDone(user)) return response;
  const { isStillProven, signUpHash } = await proveAccount(call, user, email, request);

  return call.write(async (session) => {
    const { tx } = session;
    const { user: current } = await findToken(call, tx, "email", emailToken);
    if (isDone(current)) return response;
    const { path, fields } = current.object;
    // The address has been changed in another way since, and this token must not change it back.
    if (replaces !== emailOf(call.userType, fields)) throw tokenInvalid("email");
    const account = await consumeToken(call, tx, current, "email", emailToken);
    if (!(await isStillProven(tx, account))) throw insufficient("session_or_password");
    if (signUpHash) await adoptSignUp(call, tx, current, account, signUpHash);
    else await audit(call, tx, "EMAIL_VERIFIED", user.id);
    if (email !== replaces)
      await session.save(Path.trusted(path), { ...fields, [call.userType.settings.emailField]: email });
    // A change of address deletes the account's tokens at the flush. This one is stored again, for a second click.
    await session.flush();
    await updateAccount(tx, account, { verified_email: email });
    await storeToken(tx, account, { purpose: "email", digest: tokenDigest(emailToken), expireTime }, email, email);
    return response;
  });
}

/** Ends whatever an earlier registration had set up, confirms the address, and sets the password of the later sign-up. */
async function adoptSignUp(call: IdentityCall, tx: Tx, user: User, account: Account, hash: string): Promise<void> {
  await proveMailbox(call, tx, user, account, { isReset: true });
  const proven = await reloadAccount(call, tx, account);
  // The mailbox alone does not confirm an account whose required factor is a passkey.
  if (!isEmailVerified(call.userType, user.object.fields, proven.verified_email))
    throw insufficient("session_or_password");
  await replacePassword(tx, proven, hash);
  await audit(call, tx, "PASSWORD_RESET", user.id);
}

interface AccountProof {
  /** Checks that no reset has voided the proof since. */
  isStillProven(tx: Tx, account: Account): Promise<boolean>;
  /** This is set if the password was not the account's, but that of the latest sign-up with its address. */
  signUpHash?: string;
}

/** Checks the request's session, or else its password. `email` is the address that the link was sent to. */
async function proveAccount(
  call: IdentityCall,
  user: User,
  email: string,
  { token, password }: ConfirmEmailRequest,
): Promise<AccountProof> {
  const session = await findSession(call, token);
  if (session?.user && session.user.account_id === user.account?.id) {
    return {
      isStillProven: async (tx) => !!(await lookUpSessions(tx, [{ siteId: call.siteId, digest: session.digest }]))[0],
    };
  }
  if (!password) throw insufficient("session_or_password");
  const { userType } = call;
  // A link to a new address proves nothing about the account's present one.
  const acceptsSignUp = userType.settings.requireConfirmedEmail && email === emailOf(userType, user.object.fields);
  const hash = acceptsSignUp ? await pendingHash(call, call.sql, userType.nameDigest(email), user.account) : undefined;
  const checked = await checkPassword(call, user, password, hash);
  return {
    isStillProven: async (_, account) => account.password_version === checked.account.password_version,
    signUpHash: checked.isOfSignUp ? hash : undefined,
  };
}
