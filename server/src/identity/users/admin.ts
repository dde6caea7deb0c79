import type { Account, CreateUserRequest, GetUserRequest, SetPasswordRequest } from "#gen/identity.js";
import { invalidField, notFound } from "../../errors.js";
import { toStoredObject } from "../../store/index.js";
import { audit } from "../audit.js";
import { failuresOf, unlock, unlockCodes } from "../lockout.js";
import { namesOfUser } from "../login-names.js";
import { classifyImport, parseHash } from "../passwords/stored-hash.js";
import type { Realm } from "../realm.js";
import {
  endAccess,
  isEmailVerified,
  replacePassword,
  updateAccount,
  userById,
  userByIdOrName,
  userPath,
  withAccount,
} from "./accounts.js";

/** A new password's hash, or a hash from outside once it is checked. */
export async function hashToStore(
  realm: Realm,
  { $case, value }: NonNullable<CreateUserRequest["credential"]>,
  names: string[],
): Promise<string> {
  const { identity, kind, context, limits } = realm;
  if ($case === "password") return identity.hasher.hashNew(value, kind, names, context);
  return classifyImport(value, kind, limits, "password_hash") === "hash"
    ? value
    : identity.hasher.hashOld(value, kind, context);
}

export async function getUser(realm: Realm, request: GetUserRequest): Promise<Account> {
  const { key, object, account } = await userByIdOrName(realm, request, true);
  const hash = account?.password_hash;
  return {
    user: toStoredObject(object),
    hasPassword: !!hash,
    hasImportedHash: !!hash && parseHash(hash, realm.kind)?.scheme !== "current",
    disabled: !!account?.disabled,
    totpEnabled: !!account?.totp_secret,
    emailVerified: isEmailVerified(realm.kind, object.fields, account?.verified_email),
    lastLoginTime: account?.last_login_time ?? undefined,
    ...(await failuresOf(realm, key, account?.id)),
  };
}

export async function setPassword(realm: Realm, { userId, password, passwordHash }: SetPasswordRequest): Promise<void> {
  if (password && passwordHash) throw invalidField("password_hash", "must be empty if a password is given");
  const user = await userById(realm, userId);
  const names = (await namesOfUser(realm, realm.sql, user.key)).map(({ name }) => name);
  const hash = await hashToStore(
    realm,
    passwordHash ? { $case: "passwordHash", value: passwordHash } : { $case: "password", value: password },
    names,
  );
  await withAccount(realm, user, async (tx, account) => {
    await replacePassword(tx, account, hash);
    await unlock(realm, tx, user.key);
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
    await unlock(realm, tx, key);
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
