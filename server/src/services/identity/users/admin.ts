import type { SetPasswordRequest } from "#gen/identity.js";
import { notFound, required } from "../../../api/errors.js";
import { audit } from "../audit.js";
import { unlockCodes, unlockNames } from "../lockout.js";
import { namesOfUser } from "../login-names.js";
import { hashToStore } from "../passwords/credential.js";
import type { Realm } from "../realm.js";
import { endAccess, replacePassword, updateAccount, userById, userPath, withAccount } from "./accounts.js";

export async function setPassword(realm: Realm, { userId, credential }: SetPasswordRequest): Promise<void> {
  const user = await userById(realm, userId);
  const names = (await namesOfUser(realm, user.key)).map(({ name }) => name);
  const hash = await hashToStore(realm, required(credential, "credential"), names);
  await withAccount(realm, user, async (tx, account) => {
    await replacePassword(tx, account, hash);
    await unlockNames(realm, tx, user.key);
    await audit(realm, tx, "PASSWORD_SET", userId);
  });
}

export async function setUserDisabled(realm: Realm, userId: string, disabled: boolean): Promise<void> {
  await withAccount(realm, await userById(realm, userId), async (tx, account) => {
    await updateAccount(tx, account, { disabled });
    if (disabled) await endAccess(tx, account);
    await audit(realm, tx, disabled ? "USER_DISABLED" : "USER_ENABLED", userId);
  });
}

export async function unlockUser(realm: Realm, userId: string): Promise<void> {
  const { key, account } = await userById(realm, userId);
  await realm.database.transaction(async (tx) => {
    await unlockNames(realm, tx, key);
    if (account) await unlockCodes(realm, tx, account.id);
    await audit(realm, tx, "USER_UNLOCKED", userId);
  });
}

export async function deleteUser(realm: Realm, userId: string, recursive: boolean): Promise<void> {
  const path = userPath(realm, userId);
  await realm.write(async (session) => {
    if (!(await session.get(path))) throw notFound("user", userId);
    await session.delete(path, recursive);
  });
}
