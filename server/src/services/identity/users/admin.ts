import type { SetPasswordRequest } from "#gen/identity.js";
import { notFound, required } from "../../../api/errors.js";
import { audit } from "../audit.js";
import type { IdentityCall } from "../call.js";
import { unlockCodes, unlockNames } from "../lockout.js";
import { namesOfUser } from "../login-names.js";
import { hashToStore } from "../passwords/credential.js";
import { endAccess, replacePassword, updateAccount, userById, userPath, withAccount } from "./accounts.js";

export async function setPassword(call: IdentityCall, { userId, credential }: SetPasswordRequest): Promise<void> {
  const user = await userById(call, userId);
  const names = (await namesOfUser(call, user.key)).map(({ name }) => name);
  const hash = await hashToStore(call, required(credential, "credential"), names);
  await withAccount(call, user, async (tx, account) => {
    await replacePassword(tx, account, hash);
    await unlockNames(call, tx, user.key);
    await audit(call, tx, "PASSWORD_SET", userId);
  });
}

export async function setUserDisabled(call: IdentityCall, userId: string, disabled: boolean): Promise<void> {
  await withAccount(call, await userById(call, userId), async (tx, account) => {
    await updateAccount(tx, account, { disabled });
    if (disabled) await endAccess(tx, account);
    await audit(call, tx, disabled ? "USER_DISABLED" : "USER_ENABLED", userId);
  });
}

export async function unlockUser(call: IdentityCall, userId: string): Promise<void> {
  const { key, account } = await userById(call, userId);
  await call.database.transaction(async (tx) => {
    await unlockNames(call, tx, key);
    if (account) await unlockCodes(call, tx, account.id);
    await audit(call, tx, "USER_UNLOCKED", userId);
  });
}

export async function deleteUser(call: IdentityCall, userId: string, recursive: boolean): Promise<void> {
  const path = userPath(call, userId);
  await call.write(async (session) => {
    if (!(await session.get(path))) throw notFound("user", userId);
    await session.delete(path, recursive);
  });
}
