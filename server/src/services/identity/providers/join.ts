// An identity that is not linked yet may join the account that has confirmed its address. The link is stored only when
// the login finishes, so a login that waits for its second factor carries the identity along.
import { PlinthError, quote } from "../../../api/errors.js";
import type { Tx } from "../../../platform/db/database.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { type Account, loadUser, type User } from "../users/accounts.js";
import { isEmailVerified } from "../users/email.js";
import { identitiesOfAccount, insertLinks, touchLink } from "./links.js";
import type { Profile } from "./profile.js";

export type JoiningIdentity = Pick<Profile, "issuer" | "subject" | "email" | "isEmailProven">;

/** The advice depends only on the user type, so that it tells nothing more about the account. */
export function mustLink({ userType }: IdentityCall, { email }: JoiningIdentity): PlinthError {
  const ways = userType.settings.mailLogin ? "by mail or in another way" : "in another way";
  const advice = `log in to it ${ways}, and then link this provider. If you were invited, open the link in the invitation first`;
  const message = `an account with the address ${quote(email)} exists; ${advice}`;
  return new PlinthError("ALREADY_EXISTS", message, { kind: "account", name: email });
}

/** Fails unless the identity may join the account, which must be locked. */
export async function checkJoin(
  call: IdentityCall,
  tx: Tx,
  { key }: User,
  account: Account,
  identity: JoiningIdentity,
) {
  const user = await loadUser(call, tx, key);
  const isConfirmed = (email: string | null) => user && isEmailVerified(call.userType, user.object.fields, email);
  const isProven = identity.isEmailProven && isConfirmed(identity.email) && isConfirmed(account.verified_email);
  // If the user has another account at this issuer, the issuer may have given the address to someone new.
  const hasIssuer = (await identitiesOfAccount(call, tx, account)).some(({ issuer }) => issuer === identity.issuer);
  const wasUnlinked = await tx
    .selectFrom("unlinked_issuers")
    .select("issuer")
    .where((row) => row.and({ site_id: call.siteId, account_id: account.id, issuer: identity.issuer }))
    .executeTakeFirst();
  if (!isProven || hasIssuer || wasUnlinked) throw mustLink(call, identity);
}

/** Stores the link. It checks again, as the account may have changed while the login waited. */
export async function join(call: IdentityCall, tx: Tx, user: User, account: Account, identity: JoiningIdentity) {
  if (await touchLink(call, tx, account, identity)) return;
  await checkJoin(call, tx, user, account, identity);
  await insertLinks(call, tx, [{ ...identity, objectKey: user.key }]);
  await audit(call, tx, "IDENTITY_LINKED", user.id);
}

/** Keeps the issuer's identities from joining the account from now on. An explicit link still works. */
export async function rememberUnlink(call: IdentityCall, tx: Tx, account: Account, issuer: string): Promise<void> {
  await tx
    .insertInto("unlinked_issuers")
    .values({ site_id: call.siteId, account_id: account.id, issuer })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
