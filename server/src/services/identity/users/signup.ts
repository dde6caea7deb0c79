// Under `require_confirmed_email`, a visitor's sign-up must not tell whether its address is taken, and neither may what
// the visitor can try next. So every sign-up is kept in `pending_signups`, by login name and with its password's hash,
// whether or not it has created a user. A login with that password fails with EMAIL_UNCONFIRMED either way, and the
// sign-up's other names are taken either way. The hash never logs anyone in, but together with the verification link it
// can become the account's password (verification.ts).
import { sql } from "kysely";
import { alreadyExists, invalidField, PlinthError } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import { isAddress } from "../../../lib/text/email-address.js";
import type { Sql } from "../../../platform/db/database.js";
import { applyWrites, type CheckedWrite, type Fields, type WriteSession } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { findHolders, type LoginName } from "../login-names.js";
import { type Draft, draftFor } from "../mail/draft.js";
import { ignoreQuotaExceeded } from "../mail/quotas.js";
import { enqueueWithToken, withMinResponseTime } from "../mail/send.js";
import { loadUser, lockAccount, type User, updateAccount } from "./accounts.js";
import { checkEmail, emailOf, isEmailVerified } from "./email.js";
import { pendingHash, recordSignUp } from "./pending-signups.js";

interface SignUp {
  write: CheckedWrite;
  fields: Fields;
  names: LoginName[];
  hash: string;
}

class RolledBack extends Error {}

/** Creates the user unless the address is taken. Mails a verification link while it is unconfirmed, and otherwise a notice. */
export async function signUpUnconfirmed(call: IdentityCall, signUp: SignUp): Promise<void> {
  const { userType } = call;
  const { write, fields, names, hash } = signUp;
  const email = emailOf(userType, fields);
  checkEmail(email, `fields.${userType.settings.emailField}`);
  if (!write.hasNewId && !userType.nameFields.some(({ field }) => field.builtIn))
    requireScope(call.caller, "identity:admin", "choosing a user's id under require_confirmed_email");
  const address = userType.nameDigest(email);
  const otherNames = names.filter(({ digest }) => !digest.equals(address));
  const isLoginName = otherNames.length < names.length;
  const findHolder = async (database: Sql) => {
    const [held] = isLoginName ? await findHolders(database, [call.siteId, userType.name, [address], 1]) : [];
    return held && loadUser(call, database, held.user_key);
  };
  const draft = await draftVerification(call, email);

  await withMinResponseTime(call, async () => {
    await checkNamesFree(call, call.sql, otherNames);
    const isTaken = await rehearse(call, write, isLoginName ? address : undefined);
    const unconfirmed = await call.write(async (session) => {
      const { tx } = session;
      await checkNamesFree(call, tx, otherNames);
      const holder = await findHolder(tx);
      const isNew = !holder && !isTaken;
      const user = isNew ? await store(call, session, write) : holder;
      const account = user && (await lockAccount(call, tx, user));
      const has = (other: string | null) => !!user && isEmailVerified(userType, user.object.fields, other);
      // The holder's own address can differ from the sign-up's, if it only collates alike or the name is another field's.
      const getsLink = account && !account.disabled && has(email) && !has(account.verified_email);
      if (isNew && user && account) {
        await updateAccount(tx, account, { password_hash: hash });
        await audit(call, tx, "USER_CREATED", user.id);
      } else if (!getsLink)
        await call.identity.notices.addForSignUp(call, tx, holder?.key ?? "", holder?.object.fields ?? fields);
      await recordSignUp(call, tx, names, hash, account);
      return getsLink ? user : undefined;
    });
    if (unconfirmed) await mailVerification(call, draft, unconfirmed);
  });
}

/** Does all that the site's mail settings, or the address, can make fail. */
export async function draftVerification(call: IdentityCall, email: string): Promise<Draft> {
  call.identity.outbox.requireServer();
  const draft = await draftFor(call, "email", false);
  await draft(email, "", new Date());
  return draft;
}

/** A mailbox that has had its share of messages gets none. The user can ask again with SendVerificationMail. */
export async function mailVerification(call: IdentityCall, draft: Draft, user: User): Promise<void> {
  const email = emailOf(call.userType, user.object.fields);
  await enqueueWithToken(call, draft, "email", { user, session: undefined }, email).catch(ignoreQuotaExceeded);
}

async function store(call: IdentityCall, session: WriteSession, write: CheckedWrite): Promise<User | undefined> {
  await applyWrites(session, [write]);
  await session.flush();
  return loadUser(call, session.tx, write.path.key);
}

/**
 * Makes the write as if nobody had the address as a login name, and rolls it back, so that a fault in the request gets
 * the same error for every address. Returns true if a unique index of the collection has the address already.
 */
async function rehearse(call: IdentityCall, write: CheckedWrite, address: Buffer | undefined): Promise<boolean> {
  try {
    return await call.write(async (session) => {
      if (address) await sql`delete from login_names where ${call.ownRows} and digest = ${address}`.execute(session.tx);
      await store(call, session, write);
      throw new RolledBack();
    });
  } catch (error) {
    if (error instanceof RolledBack) return false;
    const isDuplicate = error instanceof PlinthError && error.reason === "ALREADY_EXISTS";
    if (isDuplicate && error.metadata.field === `fields.${call.userType.settings.emailField}`) return true;
    throw error;
  }
}

/** Checks the names that a visitor claims besides their address. A sign-up that has created no user holds its names too. */
export async function checkNamesFree(call: IdentityCall, database: Sql, names: LoginName[]): Promise<void> {
  for (const { name, digest, field, user_key } of names) {
    // All login fields share one set of names, so such a name would be a way to ask about an address.
    if (isAddress(name))
      throw invalidField(`fields.${call.userType.settings.loginFields[field]?.field}`, "must not be an e-mail address");
    const holders = await findHolders(database, [call.siteId, call.userType.name, [digest], null]);
    const isPending = await pendingHash(call, database, digest);
    if (isPending || holders.some((holder) => holder.user_key !== user_key)) throw alreadyExists("login name", name);
  }
}
