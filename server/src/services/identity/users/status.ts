// Returns users with the state of their accounts, for administrators.
import type { Account, GetUserRequest, ListUsersRequest, ListUsersResponse } from "#gen/identity.js";
import { SearchRequest, type StoredObject } from "#gen/object_store.js";
import { Path, search, toStoredObject } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { failuresOf } from "../lockout.js";
import { countPasskeys } from "../passkeys/stored.js";
import { parseHash } from "../passwords/stored-hash.js";
import { identitiesOf } from "../providers/links.js";
import { accountsOf, userByIdOrName } from "./accounts.js";
import { isEmailVerified } from "./email.js";

export async function getUser(call: IdentityCall, request: GetUserRequest): Promise<Account> {
  const { object } = await userByIdOrName(call, request.user, true);
  return (await withStatus(call, [toStoredObject(object)]))[0] as Account;
}

export async function listUsers(call: IdentityCall, request: ListUsersRequest): Promise<ListUsersResponse> {
  const { identity, context, userType } = call;
  const { filter, pageSize, pageToken } = request;
  const query = { ...SearchRequest.create(), filter, pageSize, pageToken, ignoreDefaults: true };
  const { objects, nextPageToken } = await search(identity.store, context, userType.collection, query);
  return { accounts: await withStatus(call, objects), nextPageToken };
}

async function withStatus(call: IdentityCall, users: StoredObject[]): Promise<Account[]> {
  const keyOf = ({ path }: StoredObject) => Path.trusted(path).key;
  const keys = users.map(keyOf);
  const accounts = await accountsOf(call, call.sql, keys);
  const failures = await failuresOf(call, keys, accounts);
  const identities = await identitiesOf(call, call.sql, accounts.values());
  const passkeyCounts = await countPasskeys(call, accounts.values());
  return users.map((user) => {
    const account = accounts.get(keyOf(user));
    const hash = account?.password_hash;
    return {
      user,
      providers: [...new Set(identities.get(account?.id)?.flatMap(({ provider }) => provider || []))],
      hasPassword: !!hash,
      passkeyCount: (account && passkeyCounts.get(account.id)) ?? 0,
      hasImportedHash: !!hash && parseHash(hash, call.userType)?.scheme !== "current",
      disabled: !!account?.disabled,
      totpEnabled: !!account?.totp_secret,
      emailVerified: isEmailVerified(call.userType, user.fields ?? {}, account?.verified_email),
      lastLoginTime: account?.last_login_time ?? undefined,
      ...(failures.get(keyOf(user)) ?? { failureCount: 0, lockExpireTime: undefined }),
    };
  });
}
