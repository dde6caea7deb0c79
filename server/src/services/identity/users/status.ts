// Users as an administrator sees them.
import type { Account, GetUserRequest, ListUsersRequest, ListUsersResponse } from "#gen/identity.js";
import { SearchRequest, type StoredObject } from "#gen/object_store.js";
import { Path, search, toStoredObject } from "../../object-store/index.js";
import { failuresOf } from "../lockout.js";
import { parseHash } from "../passwords/stored-hash.js";
import type { Realm } from "../realm.js";
import { accountsOf, userByIdOrName } from "./accounts.js";
import { isEmailVerified } from "./email.js";

export async function getUser(realm: Realm, request: GetUserRequest): Promise<Account | undefined> {
  const { object } = await userByIdOrName(realm, request.user, true);
  return (await withStatus(realm, [toStoredObject(object)]))[0];
}

export async function listUsers(realm: Realm, request: ListUsersRequest): Promise<ListUsersResponse> {
  const { identity, context, kind } = realm;
  const { filter, pageSize, pageToken } = request;
  const query = { ...SearchRequest.create(), filter, pageSize, pageToken, ignoreDefaults: true };
  const { objects, nextPageToken } = await search(identity.store, context, kind.collection, query);
  return { accounts: await withStatus(realm, objects), nextPageToken };
}

async function withStatus(realm: Realm, users: StoredObject[]): Promise<Account[]> {
  const keyOf = ({ path }: StoredObject) => Path.trusted(path).key;
  const keys = users.map(keyOf);
  const accounts = await accountsOf(realm, realm.sql, keys);
  const failures = await failuresOf(realm, keys, accounts);
  return users.map((user) => {
    const account = accounts.get(keyOf(user));
    const hash = account?.password_hash;
    return {
      user,
      hasPassword: !!hash,
      hasImportedHash: !!hash && parseHash(hash, realm.kind)?.scheme !== "current",
      disabled: !!account?.disabled,
      totpEnabled: !!account?.totp_secret,
      emailVerified: isEmailVerified(realm.kind, user.fields ?? {}, account?.verified_email),
      lastLoginTime: account?.last_login_time ?? undefined,
      ...(failures.get(keyOf(user)) ?? { failureCount: 0, lockExpireTime: undefined }),
    };
  });
}
