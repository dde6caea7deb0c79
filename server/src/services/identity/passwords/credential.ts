import type { CreateUserRequest } from "#gen/identity.js";
import { invalidField } from "../../../api/errors.js";
import type { Realm } from "../realm.js";
import { classifyImport, parseHash } from "./stored-hash.js";

type Credential = NonNullable<CreateUserRequest["credential"]>;

/** Checks a `password_hash` from outside, and tells whether it is a password in plain text. */
export function checkGivenHash({ kind, limits, identity }: Realm, text: string): "hash" | "plaintext" {
  const hash = parseHash(text, kind);
  if (hash?.scheme === "current" && !identity.hasher.hasPepper(hash.pepperId))
    throw invalidField(
      "password_hash",
      "was made with a pepper that this server lacks; add it to PLINTH_PASSWORD_PEPPERS",
    );
  return classifyImport(text, kind, limits, "password_hash");
}

/** Returns the hash to store for a credential: a new password's hash, or an imported hash once it is checked. */
export async function hashToStore(realm: Realm, { $case, value }: Credential, names: string[]): Promise<string> {
  const { identity, kind, context } = realm;
  if ($case === "password") return identity.hasher.hashNew(value, kind, names, context);
  return checkGivenHash(realm, value) === "hash" ? value : identity.hasher.hashOld(value, kind, context);
}
