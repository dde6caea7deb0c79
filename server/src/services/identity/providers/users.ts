// Decides whose login a provider's answer is: the linked user's, that of the user with the same confirmed address, or a
// new user's.
import { sql } from "kysely";
import type { LoginResponse } from "#gen/identity.js";
import { PlinthError } from "../../../api/errors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";
import { findHolders } from "../login-names.js";
import { completeLogin, recordFailedLogin } from "../logins/complete.js";
import { findOrCreateUser } from "../logins/first-login.js";
import { loadUser, type User } from "../users/accounts.js";
import { isEmailVerified } from "../users/email.js";
import { checkJoin, mustLink } from "./join.js";
import { holderOf, insertLinks, touchLink } from "./links.js";
import type { Profile } from "./profile.js";

export const METHOD = "LOGIN_METHOD_PROVIDER";

interface Wanted {
  token: string;
  extended: boolean;
  reauthenticate: boolean;
  returnUrl: string;
}

const notLinked = () => new PlinthError("LOGIN_FAILED", "the provider's account is not linked to the user");

export async function logInByProfile(
  call: IdentityCall,
  profile: Profile,
  wanted: Wanted,
): Promise<LoginResponse & { isNewUser: boolean }> {
  const linked = await linkedUser(call, call.sql, profile);
  if (!linked && wanted.reauthenticate) {
    await recordFailedLogin(call, call.sql, METHOD);
    throw notLinked();
  }
  const { user, isNew } = linked ? { user: linked, isNew: false } : await firstLogin(call, profile);
  const { issuer, subject, email, isEmailProven } = profile;
  const response = await completeLogin(call, user, {
    ...wanted,
    method: METHOD,
    joining: linked || isNew ? undefined : { issuer, subject, email, isEmailProven },
    async underLock(tx, account) {
      if (await touchLink(call, tx, account, profile)) return;
      // The link has been removed since it was read.
      if (linked || isNew) throw notLinked();
      await checkJoin(call, tx, user, account, profile);
    },
  });
  return { ...response, isNewUser: isNew };
}

async function linkedUser(call: IdentityCall, database: Sql, profile: Profile): Promise<User | undefined> {
  const holder = await holderOf(call, database, profile);
  return holder && loadUser(call, database, holder.object_key);
}

function firstLogin(call: IdentityCall, profile: Profile) {
  const { email, isEmailProven, fields } = profile;
  return findOrCreateUser(call, {
    email,
    isEmailConfirmed: isEmailProven,
    fields,
    find: async (tx) => (await linkedUser(call, tx, profile)) ?? userWithAddress(call, tx, profile),
    onCreated: (tx, user) => insertLinks(call, tx, [linkOf(profile, user)]),
  });
}

export const linkOf = ({ issuer, subject, email }: Profile, user: User) => ({
  issuer,
  subject,
  email,
  objectKey: user.key,
});

/** Returns the one user who has confirmed the address that the provider has proved. Fails if any other has it. */
async function userWithAddress(call: IdentityCall, tx: Tx, profile: Profile): Promise<User | undefined> {
  const { userType, siteId } = call;
  const { email, isEmailProven } = profile;
  // With this policy, someone who has not proved an address must not learn whether it is taken.
  if (!email || (!isEmailProven && userType.settings.requireConfirmedEmail)) return undefined;
  const { rows } = await sql<{ object_key: string }>`
    select object_key from accounts where ${call.ownRows} and verified_email is not null
      and lower(verified_email collate "C") = lower(${email}::text collate "C") limit 100
  `.execute(tx);
  const owners: User[] = [];
  for (const { object_key } of rows) {
    const user = await loadUser(call, tx, object_key);
    if (user && isEmailVerified(userType, user.object.fields, email)) owners.push(user);
  }
  if (isEmailProven && owners.length === 1) return owners[0];
  const namesakes = await findHolders(tx, [siteId, userType.name, [userType.nameDigest(email)], 1]);
  if (owners.length || namesakes.length) throw mustLink(call, profile);
  return undefined;
}
