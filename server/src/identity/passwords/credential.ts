import type { CreateUserRequest } from "#gen/identity.js";
import type { Realm } from "../realm.js";
import { classifyImport } from "./stored-hash.js";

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
