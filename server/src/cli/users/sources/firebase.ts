// Firebase's hash is the project's signer key, encrypted by AES-CTR under a key that scrypt derives from the password.
// XOR with the signer key leaves the cipher's key stream, which depends on the password and the salt alone. Only a digest
// of that stream is sent, so the signer key is never stored, and cannot be worked out from what is.
import { createHash } from "node:crypto";
import { FileError } from "../../records/index.js";
import { UsageError } from "../../shell/failures.js";
import type { FirebaseConfig, Source } from "./source.js";

const STREAM_BYTES = 32;
/** Firebase exports this word in place of the hash to a caller who may not read hashes. */
const REDACTED = Buffer.from("REDACTED").toString("base64");

/** This reads the JSON of `firebase auth:export`. */
export const FIREBASE: Source = {
  title: "Firebase",
  recognizes: (row) => row.has("localId"),
  dropped: /^(validsince|passwordupdatedat|version)$/,
  read(row, _, { firebase, count }) {
    const [hash, salt] = [row.take("passwordHash"), row.take("salt")];
    if (hash === REDACTED)
      throw new FileError("Firebase has redacted the hash. Export with a role that may read hashes");
    if (hash && !firebase)
      throw new FileError(
        "Firebase's hashes need the project's password hash parameters. Save them from its console, and pass that file as --firebase-config",
      );
    if (row.takeRows("mfaInfo").length) count("The second factor is not imported for %, who must set one up again.");
    return {
      id: row.take("localId"),
      email: row.take("email"),
      hash: hash && firebase && withoutSignerKey(String(hash), String(salt ?? ""), firebase),
      disabled: row.takeFlag("disabled"),
      emailVerified: row.takeFlag("emailVerified"),
      links: row
        .takeRows("providerUserInfo")
        .map((one) => ({ provider: one.get("providerId"), subject: one.get("rawId"), email: one.get("email") })),
      fields: { customAttributes: row.takeJson("customAttributes") },
    };
  },
};

export function withoutSignerKey(hash: string, salt: string, config: FirebaseConfig): string {
  const { signerKey, saltSeparator, memoryCost, rounds } = config;
  const encrypted = Buffer.from(hash, "base64");
  if (!salt) throw new FileError("the Firebase hash has no salt");
  if (encrypted.length !== signerKey.length || signerKey.length < STREAM_BYTES)
    throw new FileError(`the Firebase hash has ${encrypted.length} bytes, and its signer key has ${signerKey.length}`);
  const stream = encrypted.subarray(0, STREAM_BYTES).map((byte, at) => byte ^ (signerKey[at] as number));
  const fullSalt = Buffer.concat([Buffer.from(salt, "base64"), saltSeparator]).toString("base64");
  return `$firebase$n=${memoryCost},r=${rounds}$${fullSalt}$${createHash("sha256").update(stream).digest("base64")}`;
}

/** Reads the parameters as Firebase's console shows them, or as JSON. No error repeats a value. */
export function parseFirebaseConfig(text: string): FirebaseConfig {
  const read = (name: string, spelling: string, value: string) => {
    const [, found] =
      new RegExp(`${spelling}["']?\\s*[:=][ \\t]*["']?(${value})["']?\\s*(?:[,}\\r\\n]|$)`, "i").exec(text) ?? [];
    if (found === undefined) throw new UsageError(`The file of --firebase-config has no valid ${name}.`);
    return found;
  };
  return {
    signerKey: Buffer.from(read("base64_signer_key", "signer_?key", "[\\w+/=-]+"), "base64"),
    saltSeparator: Buffer.from(read("base64_salt_separator", "salt_?separator", "[\\w+/=-]*"), "base64"),
    rounds: Number(read("rounds", "rounds", "[1-9]\\d{0,2}")),
    memoryCost: Number(read("mem_cost", "mem(?:ory)?_?cost", "[1-9]\\d?")),
  };
}
