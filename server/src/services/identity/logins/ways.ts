// Tells which ways in and which second factors a user has. Removals check the answer after their change and under the
// account's lock, so that two of them cannot each leave the last one to the other.
import { PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { PASSKEYS } from "../passkeys/stored.js";
import { LINKED_IDENTITIES } from "../providers/links.js";
import { type Account, endAccess, reloadAccount, type User, updateAccount } from "../users/accounts.js";
import { emailOf, isEmailVerified } from "../users/email.js";

type AccountKey = Pick<Account, "site_id" | "id">;

/** A login method that keeps its credentials in a table of its own answers these questions about an account. */
export interface CredentialTable {
  /** Tells whether the account has a credential that works under the type's present settings. */
  isWayIn(call: IdentityCall, database: Sql, account: AccountKey): Promise<boolean>;
  /** Tells whether such a credential satisfies the second factor. Only passkeys can. */
  isSecondFactor?(call: IdentityCall, database: Sql, account: AccountKey): Promise<boolean>;
  clear(call: IdentityCall, tx: Tx, account: AccountKey): Promise<unknown>;
}

const CREDENTIAL_TABLES: CredentialTable[] = [LINKED_IDENTITIES, PASSKEYS];

/** Fails, and so rolls back a removal, if the user can no longer log in. */
export async function requireWayIn(call: IdentityCall, tx: Tx, user: User, account: Account): Promise<void> {
  const { userType } = call;
  if (account.password_hash || (userType.settings.mailLogin && emailOf(userType, user.object.fields))) return;
  for (const table of CREDENTIAL_TABLES) if (await table.isWayIn(call, tx, account)) return;
  throw new PlinthError("LAST_CREDENTIAL", "this is the user's last way to log in; add another first", {
    kind: "way_in",
  });
}

export async function secondFactorsOf(
  call: IdentityCall,
  database: Sql,
  account: AccountKey,
): Promise<("totp" | "passkey")[]> {
  const { site_id, id } = account;
  const query = database.selectFrom("accounts").select("id").where("totp_secret", "is not", null);
  const hasTotp = await query.where((row) => row.and({ site_id, id })).executeTakeFirst();
  const factors: ("totp" | "passkey")[] = hasTotp ? ["totp"] : [];
  for (const table of CREDENTIAL_TABLES)
    if (await table.isSecondFactor?.(call, database, account)) factors.push("passkey");
  return factors;
}

/** Fails if a user has removed their last required factor. An administrator may, for a user who has lost it. */
export async function requireSecondFactorLeft(
  call: IdentityCall,
  tx: Tx,
  { session }: { session: object | undefined },
  account: Account,
): Promise<void> {
  if (!session || !call.userType.settings.requireSecondFactor) return;
  if ((await secondFactorsOf(call, tx, account)).length) return;
  const message = "the user type requires a second factor, and this is the user's last; add another first";
  throw new PlinthError("LAST_CREDENTIAL", message, { kind: "second_factor" });
}

interface MailboxProof {
  /** The visitor also has a session of the account, so the registration is their own. */
  holdsAccount?: boolean;
  /** The proof is a recovery token. The caller replaces the password. */
  isReset?: boolean;
}

/**
 * Confirms the user's present address for someone who has proved the mailbox. Anyone may have registered an address that
 * was unconfirmed, so the first proof ends every way in.
 *
 * The mailbox alone must never defeat a second factor. An authenticator app therefore stays, and lets nobody in. A passkey
 * that is the required factor does let its holder in, who may be a stranger, so that account is left as it is, unconfirmed.
 *
 * A reset confirms only where the type requires that, because UpdateProfile cannot change a confirmed address, and a site
 * that sends no verification mail would have no way left to do so.
 */
export async function proveMailbox(
  call: IdentityCall,
  tx: Tx,
  { id, object }: User,
  locked: Account,
  { holdsAccount, isReset }: MailboxProof = {},
): Promise<void> {
  const { userType } = call;
  const account = await reloadAccount(call, tx, locked);
  const email = emailOf(userType, object.fields);
  if (!email || isEmailVerified(userType, object.fields, account.verified_email)) return;
  if (!holdsAccount && !isEmailVerified(userType, object.fields, account.proven_email)) {
    const factors = userType.settings.requireSecondFactor ? await secondFactorsOf(call, tx, account) : [];
    if (factors.length && !account.totp_secret) return;
    let hadCredentials = !isReset && !!account.password_hash;
    for (const table of CREDENTIAL_TABLES) {
      hadCredentials ||= await table.isWayIn(call, tx, account);
      await table.clear(call, tx, account);
    }
    const password = { password_hash: null, password_version: account.password_version + 1 };
    await updateAccount(tx, account, { ...password, proven_email: email });
    await endAccess(tx, account);
    if (hadCredentials) await audit(call, tx, "CREDENTIALS_CLEARED", id);
  }
  if (isReset && !userType.settings.requireConfirmedEmail) return;
  await updateAccount(tx, account, { verified_email: email });
  await audit(call, tx, "EMAIL_VERIFIED", id);
}
