// Verifies passwords against hashes that were imported from other systems.
import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import { saslprep } from "@mongodb-js/saslprep";
import bcrypt from "bcrypt";
import crypt from "unix-crypt-td-js";
import { digest } from "../../../lib/digest.js";
import { deriveKey, phpassDigest, workOf } from "./derive.js";
import type { LegacyHash, Normalization, Truncation } from "./types.js";

const CRYPT_BYTES = 8;
/** These schemes read only the first bytes of a password. */
const READ_BYTES: Partial<Record<LegacyHash["scheme"], number>> = { crypt: CRYPT_BYTES, bcrypt: 72 };

/** These systems give bcrypt a digest, so that all of a long password counts. */
const PREHASHES = {
  django: (input: Buffer) => createHash("sha256").update(input).digest("hex"),
  wordpress: (input: Buffer) => createHmac("sha384", "wp-sha384").update(input).digest("base64"),
};

export interface LegacyOutcome {
  matches: boolean;
  /** This is set on a match if the hash ignores some of what was typed: a tail, high bits, or what SASLprep or trimming drops. */
  truncation?: Truncation;
  /** The work is counted in bcrypt rounds. Argon2 and the fast digests count as none. */
  work: number;
}

const trimAsPhp = (text: string) => text.replace(/^[ \t\n\r\v\0]+|(?<![ \t\n\r\v\0])[ \t\n\r\v\0]+$/g, "");

/** Returns undefined if SASLprep forbids the password, which then cannot be the one that was hashed. */
export function normalize(password: string, normalization: Normalization): Buffer | undefined {
  if (normalization === "trim") return Buffer.from(trimAsPhp(password));
  if (normalization === "slashed") return Buffer.from(trimAsPhp(password).replace(/['"\\]/g, "\\$&"));
  try {
    if (normalization === "sp") return Buffer.from(saslprep(password, { allowUnassigned: true }));
    return Buffer.from(normalization === "kc" ? password.normalize("NFKC") : password);
  } catch {
    return undefined;
  }
}

/** Returns the bytes that remain under a truncation. crypt pads with zeros, and reads seven bits of each byte. */
export function applyTruncation(password: string, truncation: Truncation): Uint8Array | undefined {
  const bytes = normalize(password, truncation.normalization)?.subarray(0, truncation.bytes);
  if (!bytes || truncation.bytes !== CRYPT_BYTES) return bytes;
  return Uint8Array.from({ length: CRYPT_BYTES }, (_, at) => (bytes[at] ?? 0) & 0x7f);
}

export async function verifyLegacy(password: string, hash: LegacyHash, peppers: string[]): Promise<LegacyOutcome> {
  const readBytes = "prehash" in hash ? Infinity : (READ_BYTES[hash.scheme] ?? Infinity);
  const tried = new Set<string>();
  let work = 0;
  for (const normalization of hash.normalizations) {
    const bytes = normalize(password, normalization);
    if (!bytes || tried.has(bytes.toString())) continue;
    tried.add(bytes.toString());
    for (const pepper of peppers.length ? peppers : [""]) {
      work += workOf(hash);
      if (await matchesHash(Buffer.concat([bytes, Buffer.from(pepper)]).subarray(0, readBytes), hash)) {
        if (normalization === "trim" || normalization === "slashed") {
          const truncation = { normalization: "trim", bytes: Infinity } as const;
          return { matches: true, truncation: trimAsPhp(password) === password ? undefined : truncation, work };
        }
        // Even a short ASCII password may be the look-alike of one whose top bits crypt dropped.
        const isAmbiguous = hash.scheme === "crypt" || bytes.length >= readBytes;
        const truncation = { normalization, bytes: isAmbiguous ? readBytes : Infinity };
        return { matches: true, truncation: isAmbiguous || normalization === "sp" ? truncation : undefined, work };
      }
    }
  }
  return { matches: false, work };
}

async function matchesHash(input: Buffer, hash: LegacyHash): Promise<boolean> {
  if (hash.scheme === "bcrypt")
    return bcrypt.compare(hash.prehash ? PREHASHES[hash.prehash](input) : input, hash.bcrypt);
  if (hash.scheme === "phpass") return sameText(await phpassDigest(input, hash.salt, hash.rounds), hash.digest);
  if ("key" in hash) return timingSafeEqual(await deriveKey(input, hash), hash.key);
  if (hash.scheme === "crypt") return sameText(crypt([...input], hash.encoded.slice(0, 2)), hash.encoded);
  if (hash.scheme === "argon2") {
    const { verify } = await import("@node-rs/argon2");
    // The library throws on parameters that no real hash has.
    return verify(hash.encoded, input).catch(() => false);
  }
  const encoded = createHash(hash.scheme).update(hash.salt).update(input).digest("base64");
  return sameText(encoded.replace(/=+$/, ""), hash.digest);
}

const sameText = (a: string, b: string) => timingSafeEqual(digest(a), digest(b));
