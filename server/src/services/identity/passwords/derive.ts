// Computes the slow hashes of other systems, none of them on the main thread.
import { createCipheriv, createHash, pbkdf2, scrypt } from "node:crypto";
import { once } from "node:events";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";
import { PHPASS_ALPHABET } from "./framework-hashes.js";
import type { LegacyHash } from "./types.js";

/** Node has no asynchronous MD5, so phpass's rounds get a thread of their own. */
const PHPASS_THREAD = `
  const { hash } = require("node:crypto");
  const { parentPort, workerData: { salt, password, rounds } } = require("node:worker_threads");
  let state = Buffer.from(salt);
  for (let round = 0; round <= rounds; round++) state = hash("md5", Buffer.concat([state, password]), "buffer");
  parentPort.postMessage(state);
`;

export async function phpassDigest(password: Buffer, salt: string, rounds: number): Promise<string> {
  const thread = new Worker(PHPASS_THREAD, { eval: true, execArgv: [], workerData: { salt, password, rounds } });
  const [state] = (await once(thread, "message")) as [Uint8Array];
  // phpass writes six bits at a time, from the lowest bit of the first byte.
  const bits = BigInt(`0x${Buffer.from(state).reverse().toString("hex")}`);
  return Array.from({ length: 22 }, (_, at) => PHPASS_ALPHABET[Number((bits >> BigInt(6 * at)) & 63n)]).join("");
}

/** Returns what the hash's `key` would be for this password. */
export async function deriveKey(password: Buffer, hash: Extract<LegacyHash, { key: Buffer }>): Promise<Buffer> {
  if (hash.scheme === "pbkdf2")
    return promisify(pbkdf2)(password, hash.salt, hash.iterations, hash.key.length, hash.algorithm);
  const { N, r, p } = hash;
  const key = await new Promise<Buffer>((resolve, reject) =>
    scrypt(password, hash.salt, hash.key.length, { N, r, p, maxmem: 128 * r * (N + p + 2) }, (error, derived) =>
      error ? reject(error) : resolve(derived),
    ),
  );
  if (hash.scheme === "scrypt") return key;
  // Firebase encrypts its signer key with this stream. The import has taken the signer key out again.
  const stream = createCipheriv("aes-256-ctr", key, Buffer.alloc(16)).update(Buffer.alloc(32));
  return createHash("sha256").update(stream).digest();
}

/** Estimates a hash's time in bcrypt rounds, so that a failed login can be padded to the time of any other. */
export function workOf(hash: LegacyHash): number {
  if (hash.scheme === "bcrypt") return 2 ** hash.cost;
  if (hash.scheme === "pbkdf2") return hash.iterations / 250;
  if (hash.scheme === "phpass") return 500 + hash.rounds / 30;
  return "N" in hash ? (hash.N * hash.r * hash.p) / 160 : 0;
}
