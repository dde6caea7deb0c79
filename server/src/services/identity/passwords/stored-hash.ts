// Parses and formats the password hashes that an account can hold: Plinth's own, and those of other systems.
import type { PasswordNormalization, PasswordScheme } from "#gen/identity.js";
import { invalidField } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import type { ResolvedUserType } from "../user-type.js";
import { hexToBase64, parseFrameworkHash } from "./framework-hashes.js";
import { hashShapeOf } from "./hash-shapes.js";
import type { LegacyHash, Normalization, StoredHash, Truncation } from "./types.js";

const BCRYPT = String.raw`\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53}`;
const CURRENT = new RegExp(
  String.raw`^\$plinth\$v=1(?:,pepper=([\da-f]{8}))?(?:,cut=(none|kc|sp|trim):(8|72|Infinity))?(${BCRYPT})$`,
);
const STANDARD_BCRYPT = new RegExp(`^${BCRYPT}$`);
const ARGON2 =
  /^\$argon2(?:id|i|d)\$(?:v=(?:16|19)\$)?((?:[mtp]=\d{1,10},?){3})\$[A-Za-z\d+/]{11,200}\$[A-Za-z\d+/]{16,200}$/;
const XAO = /^\$(\w+)(?:-(\w+))?\$([^$]{0,200})\$(.+)$/s;
const DIGEST_LENGTHS = { md5: 22, sha1: 27, sha256: 43, sha512: 86 };
/** XAO wrote the long tags on hashes of passwords that it had not normalised after all. */
const XAO_TAGS = new Map<string, Normalization[]>([
  ["", ["none"]],
  ["kc", ["kc"]],
  ["sp", ["sp"]],
  ["nfkc", ["none", "kc"]],
  ["saslprep", ["none", "sp"]],
]);

const CONFIGURED: Partial<Record<PasswordNormalization, Normalization[]>> = {
  PASSWORD_NORMALIZATION_NFKC: ["kc", "none"],
  PASSWORD_NORMALIZATION_SASLPREP: ["sp", "none"],
};

export function formatCurrent(bcrypt: string, pepperId: string, truncation: Truncation | undefined): string {
  return `$plinth$v=1${pepperId && `,pepper=${pepperId}`}${truncation ? `,cut=${truncation.normalization}:${truncation.bytes}` : ""}${bcrypt}`;
}

/** Returns undefined if the text neither names its scheme nor has the shape of one of the type's `legacy_schemes`. */
export function parseHash(text: string, { settings: { password: policy } }: ResolvedUserType): StoredHash | undefined {
  const [, pepperId = "", normalization, bytes, bcrypt, cost] = CURRENT.exec(text) ?? [];
  if (bcrypt) {
    const truncation = bytes ? { normalization: normalization as Normalization, bytes: Number(bytes) } : undefined;
    return { scheme: "current", bcrypt, cost: Number(cost), pepperId, truncation };
  }
  const normalizations = CONFIGURED[policy.legacyNormalization] ?? ["none"];
  return (
    parseStandard(text, normalizations) ??
    parseFrameworkHash(text, (inner) => parseStandard(inner, normalizations)) ??
    parseXao(text) ??
    parseBare(text, policy.legacySchemes, normalizations)
  );
}

function parseStandard(text: string, normalizations: Normalization[]): LegacyHash | undefined {
  const [, cost] = STANDARD_BCRYPT.exec(text) ?? [];
  // The three prefixes name one algorithm, but the library treats only "$2b" correctly at every password length.
  if (cost) return { scheme: "bcrypt", bcrypt: `$2b${text.slice(3)}`, cost: Number(cost), normalizations };
  const [, parameters] = ARGON2.exec(text) ?? [];
  const parameter = (name: string) => Number(new RegExp(`${name}=(\\d+)`).exec(parameters ?? "")?.[1] ?? 0);
  const [kilobytes, passes, lanes] = [parameter("m"), parameter("t"), parameter("p")];
  return passes && lanes && kilobytes >= 8 * lanes
    ? { scheme: "argon2", encoded: text, kilobytes, passes, lanes, normalizations }
    : undefined;
}

function parseXao(text: string): LegacyHash | undefined {
  const [, name = "", tag = "", salt = "", digest = ""] = XAO.exec(text) ?? [];
  const normalizations = XAO_TAGS.get(tag.toLowerCase());
  const scheme = name.toLowerCase();
  if (!normalizations || !/^[A-Za-z\d+/]+$/.test(digest)) return undefined;
  if (scheme === "md5" || scheme === "sha1" || scheme === "sha256" || scheme === "sha512") {
    return digest.length === DIGEST_LENGTHS[scheme] ? { scheme, salt, digest, normalizations } : undefined;
  }
  const [, cost, rawSalt] = /^(\d\d?)-([A-Za-z\d+/]{22})$/.exec(salt) ?? [];
  if (scheme !== "bcrypt" || !cost || !rawSalt || digest.length !== 31) return undefined;
  const bcrypt = `$2b$${cost.padStart(2, "0")}$${toBcryptBase64(rawSalt)}${toBcryptBase64(digest)}`;
  return { scheme, bcrypt, cost: Number(cost), normalizations };
}

function parseBare(text: string, schemes: PasswordScheme[], normalizations: Normalization[]): LegacyHash | undefined {
  const isListed = (scheme: string) => schemes.includes(`PASSWORD_SCHEME_${scheme.toUpperCase()}` as PasswordScheme);
  if (isListed("crypt") && /^[./A-Za-z\d]{13}$/.test(text)) return { scheme: "crypt", encoded: text, normalizations };
  // Other systems pad their base64.
  const [, base64 = ""] = /^([A-Za-z\d+/]+)={0,2}$/.exec(text) ?? [];
  const digest = hexSchemeOf(text) ? hexToBase64(text) : base64;
  const scheme = (["md5", "sha1", "sha256", "sha512"] as const).find(
    (name) => isListed(name) && digest.length === DIGEST_LENGTHS[name],
  );
  return scheme && { scheme, salt: "", digest, normalizations };
}

const HEX_SCHEMES: Record<number, string> = { 32: "md5", 40: "sha1", 64: "sha256", 128: "sha512" };

/** Names the usual digest of this length, if the text is hex. */
export const hexSchemeOf = (text: string): string | undefined =>
  /^[\da-f]+$/i.test(text) ? HEX_SCHEMES[text.length] : undefined;

/** bcrypt's alphabet has the same characters in another order, with "." for "+". */
function toBcryptBase64(standard: string): string {
  const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
  return standard.replace(/./g, (character) => `./${letters}`.charAt(`${letters}+/`.indexOf(character)));
}

/** Checks an imported hash, and tells whether it is a password in plain text. No message repeats the text. */
export function classifyImport(
  text: string,
  userType: ResolvedUserType,
  limits: Limits,
  field: string,
): "hash" | "plaintext" {
  const schemes = userType.settings.password.legacySchemes;
  const hash = parseHash(text, userType);
  if (!hash) {
    const hex = hexSchemeOf(text)?.toUpperCase();
    if (hex)
      throw invalidField(
        field,
        `looks like a hex hash, which this user type cannot check. If it is the password's ${hex} with no salt, add PASSWORD_SCHEME_${hex} to the type's legacy_schemes`,
      );
    const shape = hashShapeOf(text);
    if (shape) {
      const advice =
        "Leave it out and let the user recover the account or, if it is a password, give it to SetPassword as one";
      throw invalidField(field, `looks like ${shape}, which this user type cannot check. ${advice}`);
    }
    // If the old site also stored hashes, a text in XAO's format is a damaged hash and not a password.
    const mayBeHash = schemes.length > 1 && XAO.test(text);
    if (text && schemes.includes("PASSWORD_SCHEME_PLAINTEXT") && !mayBeHash) return "plaintext";
    throw invalidField(field, "is in no known form, nor shaped like a hash of one of the type's legacy_schemes");
  }
  if ("cost" in hash) {
    if (hash.cost < 4) throw invalidField(field, "has a bcrypt cost below 4");
    checkLimit(limits, "bcrypt_cost", hash.cost, `the cost of ${field}`);
  }
  if (hash.scheme === "argon2") {
    checkLimit(limits, "argon2_kilobytes", hash.kilobytes, `the memory of ${field}`);
    checkLimit(limits, "argon2_passes", hash.passes, `the number of passes of ${field}`);
  }
  if (hash.scheme === "pbkdf2")
    checkLimit(limits, "pbkdf2_iterations", hash.iterations, `the number of iterations of ${field}`);
  if (hash.scheme === "phpass") checkLimit(limits, "phpass_rounds", hash.rounds, `the number of rounds of ${field}`);
  if ("N" in hash) {
    checkLimit(limits, "scrypt_kilobytes", Math.ceil((hash.N * hash.r) / 8), `the memory of ${field}`);
    checkLimit(limits, "scrypt_parallelism", hash.p, `the parallelism of ${field}`);
  }
  return "hash";
}
