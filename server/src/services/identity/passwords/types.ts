export type Normalization = "none" | "kc" | "sp" | "trim" | "slashed";

/** An imported hash covered only the first `bytes` of the normalised password. A length of 8 means crypt's rules. */
export interface Truncation {
  normalization: Normalization;
  bytes: number;
}

/** The `normalizations` of a legacy hash are tried in order. */
export type StoredHash =
  | { scheme: "current"; bcrypt: string; cost: number; pepperId: string; truncation: Truncation | undefined }
  | LegacyHash;

export type LegacyHash = { normalizations: Normalization[] } & (
  | { scheme: "bcrypt"; bcrypt: string; cost: number; prehash?: "django" | "wordpress" }
  | { scheme: "argon2"; encoded: string; kilobytes: number; passes: number; lanes: number }
  | { scheme: "md5" | "sha1" | "sha256" | "sha512"; salt: string; digest: string }
  | { scheme: "pbkdf2"; algorithm: "sha1" | "sha256"; iterations: number; salt: string; key: Buffer }
  | { scheme: "scrypt" | "firebase"; N: number; r: number; p: number; salt: Buffer; key: Buffer }
  | { scheme: "phpass"; rounds: number; salt: string; digest: string }
  | { scheme: "crypt"; encoded: string }
);
