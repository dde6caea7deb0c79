// Parses the password hashes of Django, WordPress, Firebase and better-auth.
import type { LegacyHash, Normalization } from "./types.js";

export const PHPASS_ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

const DJANGO_PBKDF2 = /^pbkdf2_(sha256|sha1)\$([1-9]\d{0,9})\$([^$]{1,200})\$([A-Za-z\d+/]{27}|[A-Za-z\d+/]{43})=$/;
const DJANGO_SCRYPT = /^scrypt\$(\d{1,10})\$([^$]{1,200})\$(\d{1,3})\$(\d{1,10})\$([A-Za-z\d+/]{86}==)$/;
const DJANGO_DIGEST = /^(md5|sha1)\$([^$]{0,200})\$([\da-f]{32}|[\da-f]{40})$/;
/** These are hashes in a standard form, behind a prefix. */
const WRAPPED = /^(argon2|bcrypt\$|bcrypt_sha256\$|\$wp)(\$.+)$/;
const PHPASS = /^\$[PH]\$([5-9A-S])([./A-Za-z\d]{8})([./A-Za-z\d]{21}[./01])$/;
const BETTER_AUTH = /^([\da-f]{32}):([\da-f]{128})$/;
/** `plinth users import` writes this form: the salt with the project's separator, and the SHA-256 of the key stream. */
const FIREBASE = /^\$firebase\$n=(\d{1,2}),r=(\d{1,3})\$([A-Za-z\d+/=]{1,400})\$([A-Za-z\d+/]{43}=)$/;
/** WordPress trims a password, and its login form puts a backslash before each quote and backslash. */
const WORDPRESS: Normalization[] = ["slashed", "trim"];
const DIGEST_BYTES = { md5: 16, sha1: 20, sha256: 32 };

/** `parseStandard` reads a plain bcrypt or Argon2 hash. */
export function parseFrameworkHash(
  text: string,
  parseStandard: (text: string) => LegacyHash | undefined,
): LegacyHash | undefined {
  const [, prefix, inner] = WRAPPED.exec(text) ?? [];
  if (!inner) return parseDjango(text) ?? parsePhpass(text) ?? parseBetterAuth(text) ?? parseFirebase(text);
  const hash = parseStandard(inner);
  if (hash?.scheme !== (prefix === "argon2" ? "argon2" : "bcrypt")) return undefined;
  if (hash.scheme !== "bcrypt" || prefix === "bcrypt$") return hash;
  return prefix === "$wp"
    ? { ...hash, prehash: "wordpress", normalizations: WORDPRESS }
    : { ...hash, prehash: "django" };
}

function parseDjango(text: string): LegacyHash | undefined {
  const normalizations: Normalization[] = ["none"];
  const pbkdf2 = DJANGO_PBKDF2.exec(text);
  if (pbkdf2) {
    const [, name, iterations, salt = "", encoded = ""] = pbkdf2;
    const [algorithm, key] = [name as "sha1" | "sha256", Buffer.from(encoded, "base64")];
    if (key.length !== DIGEST_BYTES[algorithm]) return undefined;
    return { scheme: "pbkdf2", algorithm, iterations: Number(iterations), salt, key, normalizations };
  }
  const scrypt = DJANGO_SCRYPT.exec(text);
  if (scrypt) {
    const [, N, salt = "", r, p, key = ""] = scrypt;
    const parameters = { N: Number(N), r: Number(r), p: Number(p) };
    return scryptHash("scrypt", parameters, Buffer.from(salt), Buffer.from(key, "base64"), "none");
  }
  const [, name, salt = "", hex = ""] = DJANGO_DIGEST.exec(text) ?? [];
  const scheme = name as "md5" | "sha1";
  if (hex.length !== DIGEST_BYTES[scheme] * 2) return undefined;
  return { scheme, salt, digest: hexToBase64(hex), normalizations };
}

function parsePhpass(text: string): LegacyHash | undefined {
  const [, power = "", salt = "", digest] = PHPASS.exec(text) ?? [];
  const rounds = 2 ** PHPASS_ALPHABET.indexOf(power);
  return digest ? { scheme: "phpass", rounds, salt, digest, normalizations: WORDPRESS } : undefined;
}

/** better-auth salts with the hex text, and not with the bytes that it spells. */
function parseBetterAuth(text: string): LegacyHash | undefined {
  const [, salt = "", key] = BETTER_AUTH.exec(text) ?? [];
  if (!key) return undefined;
  return scryptHash("scrypt", { N: 16_384, r: 16, p: 1 }, Buffer.from(salt), Buffer.from(key, "hex"), "kc");
}

function parseFirebase(text: string): LegacyHash | undefined {
  const [, power, r, salt = "", key] = FIREBASE.exec(text) ?? [];
  if (!key) return undefined;
  const parameters = { N: 2 ** Number(power), r: Number(r), p: 1 };
  return scryptHash("firebase", parameters, Buffer.from(salt, "base64"), Buffer.from(key, "base64"), "none");
}

/** Returns undefined for parameters that RFC 7914 forbids. */
function scryptHash(
  scheme: "scrypt" | "firebase",
  { N, r, p }: { N: number; r: number; p: number },
  salt: Buffer,
  key: Buffer,
  normalization: Normalization,
): LegacyHash | undefined {
  const isValid = N > 1 && Number.isInteger(Math.log2(N)) && N < 2 ** (16 * r) && p > 0;
  return isValid ? { scheme, N, r, p, salt, key, normalizations: [normalization] } : undefined;
}

/** The result has no padding. */
export const hexToBase64 = (hex: string): string => Buffer.from(hex, "hex").toString("base64").replace(/=+$/, "");
