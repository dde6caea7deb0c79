import type { CreateUserRequest } from "#gen/identity.js";
import { invalidField } from "../../../api/errors.js";
import type { IdentityCall } from "../call.js";
import { classifyImport, parseHash } from "./stored-hash.js";

type Credential = NonNullable<CreateUserRequest["credential"]>;

/** Checks an imported `password_hash`, and tells whether it is a password in plain text. */
export function checkImportedHash({ userType, limits, identity }: IdentityCall, text: string): "hash" | "plaintext" {
  const hash = parseHash(text, userType);
  if (hash?.scheme === "current" && !identity.hasher.hasPepper(hash.pepperId))
    throw invalidField(
      "password_hash",
      "was made with a pepper that this server lacks; add it to PLINTH_PASSWORD_PEPPERS",
    );
  return classifyImport(text, userType, limits, "password_hash");
}

/** Returns the hash to store for a credential: a new password's hash, or an imported hash once it is checked. */
export async function hashToStore(call: IdentityCall, { $case, value }: Credential, names: string[]): Promise<string> {
  const { identity, userType, context } = call;
  if ($case === "password") return identity.hasher.hashNew(value, userType, names, context);
  return checkImportedHash(call, value) === "hash" ? value : identity.hasher.hashExisting(value, userType, context);
}
