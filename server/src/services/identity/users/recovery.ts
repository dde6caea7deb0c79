import type { CreateRecoveryTokenResponse, ResetPasswordRequest } from "#gen/identity.js";
import { toStoredObject } from "../../object-store/index.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { unlockNames } from "../lockout.js";
import { namesOfUser } from "../login-names.js";
import { proveMailbox } from "../logins/ways.js";
import { replacePassword, userByName, withAccount } from "./accounts.js";
import { emailOf } from "./email.js";
import { consumeToken, findToken, issueToken, mintToken, tokenInvalid } from "./mailed-tokens.js";

export async function createRecoveryToken(
  call: IdentityCall,
  name: string,
): Promise<Partial<CreateRecoveryTokenResponse>> {
  const user = await userByName(call, name);
  if (!user) return {};
  return withAccount(call, user, async (tx, account) => {
    if (account.disabled) return {};
    const minted = mintToken(call, "recovery");
    await issueToken(call, tx, user, account, minted, emailOf(call.userType, user.object.fields));
    return { recoveryToken: minted.token, expireTime: minted.expireTime, user: toStoredObject(user.object) };
  });
}

export async function resetPassword(
  call: IdentityCall,
  { recoveryToken, newPassword }: ResetPasswordRequest,
): Promise<string> {
  const { user, email } = await findToken(call, call.sql, "recovery", recoveryToken);
  // The token was sent to an address that is no longer the user's.
  if (email !== emailOf(call.userType, user.object.fields)) throw tokenInvalid("recovery");
  // The password is checked before the token is consumed, so that a weak one leaves the token for another attempt.
  const names = (await namesOfUser(call, user.key)).map(({ name }) => name);
  const hash = await call.identity.hasher.hashNew(newPassword, call.userType, names, call.context);
  await call.database.transaction(async (tx) => {
    const account = await consumeToken(call, tx, user, "recovery", recoveryToken);
    await proveMailbox(call, tx, user, account, { isReset: true });
    await replacePassword(tx, account, hash);
    await unlockNames(call, tx, user.key);
    await audit(call, tx, "PASSWORD_RESET", user.id);
  });
  return user.id;
}
