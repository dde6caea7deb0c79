import type { CreateRecoveryTokenResponse, ResetPasswordRequest } from "#gen/identity.js";
import { toStoredObject } from "../../object-store/index.js";
import { audit } from "../audit.js";
import { unlockNames } from "../lockout.js";
import { namesOfUser } from "../login-names.js";
import type { Realm } from "../realm.js";
import { replacePassword, userByName, withAccount } from "./accounts.js";
import { emailOf } from "./email.js";
import { holderOf, issue, mint, spend, tokenInvalid } from "./mailed-tokens.js";

export async function createRecoveryToken(realm: Realm, name: string): Promise<Partial<CreateRecoveryTokenResponse>> {
  const user = await userByName(realm, name);
  if (!user) return {};
  return withAccount(realm, user, async (tx, account) => {
    if (account.disabled) return {};
    const minted = mint(realm, "recovery");
    await issue(realm, tx, user, account, minted, emailOf(realm.kind, user.object.fields));
    return { recoveryToken: minted.token, expireTime: minted.expireTime, user: toStoredObject(user.object) };
  });
}

export async function resetPassword(
  realm: Realm,
  { recoveryToken, newPassword }: ResetPasswordRequest,
): Promise<string> {
  const { user, email } = await holderOf(realm, realm.sql, "recovery", recoveryToken);
  // It was sent to an address that is no longer the user's.
  if (email !== emailOf(realm.kind, user.object.fields)) throw tokenInvalid("recovery");
  // Before the token is spent, so that a weak password leaves it for another try.
  const names = (await namesOfUser(realm, user.key)).map(({ name }) => name);
  const hash = await realm.identity.hasher.hashNew(newPassword, realm.kind, names, realm.context);
  await realm.database.transaction(async (tx) => {
    await replacePassword(tx, await spend(realm, tx, user, "recovery", recoveryToken), hash);
    await unlockNames(realm, tx, user.key);
    await audit(realm, tx, "PASSWORD_RESET", user.id);
  });
  return user.id;
}
