// To seal a value is to encrypt and authenticate it with AES-256-GCM, under a key that is derived from a secret for one
// purpose. A sealed value is base64url text: a header that names the secret, the nonce, the ciphertext and the tag.
import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";
import { canonicalJson } from "../../lib/json/canonical.js";

const FORMAT = 1;
const HEADER_BYTES = 4;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** One secret, and the key that it gives for each purpose. */
export class Secret {
  /** The fingerprint identifies the secret without revealing it. */
  readonly fingerprint: string;
  /** The header starts every sealed value, and holds the format and the secret's id. */
  readonly header: Buffer;
  /** The time at which this process last opened a value with the secret, in milliseconds. */
  openedAt: number | undefined;
  private readonly keys = new Map<string, Buffer>();

  constructor(readonly text: string) {
    this.fingerprint = this.key("fingerprint").toString("hex");
    this.header = Buffer.from([FORMAT, ...Buffer.from(secretId(this.fingerprint), "hex")]);
  }

  key(purpose: string): Buffer {
    let key = this.keys.get(purpose);
    if (!key) {
      key = Buffer.from(hkdfSync("sha256", this.text, "plinth", purpose, 32));
      this.keys.set(purpose, key);
    }
    return key;
  }
}

/** Returns the short id by which sealed values and messages name a secret. */
export const secretId = (fingerprint: string): string => fingerprint.slice(0, 2 * (HEADER_BYTES - 1));

/** Seals values under the server's current secret, and opens those of its other secrets too. */
export class Keyring {
  readonly sealing: Secret;
  /** The sealing secret comes first. */
  readonly secrets: Secret[];

  constructor(secret: string, others: string[] = []) {
    this.sealing = new Secret(secret);
    this.secrets = [this.sealing, ...[...new Set(others)].flatMap((text) => (text === secret ? [] : new Secret(text)))];
  }

  get fingerprints(): string[] {
    return this.secrets.map(({ fingerprint }) => fingerprint);
  }

  /** Returns URL-safe text that `open` reads only with the same purpose and `boundTo`. */
  seal(purpose: string, value: unknown, boundTo: unknown): string {
    return encrypt(this.sealing, purpose, randomBytes(NONCE_BYTES), Buffer.from(JSON.stringify(value)), boundTo);
  }

  /** Returns undefined if the text was altered, or sealed for something else. */
  open<T>(purpose: string, sealed: string, boundTo: unknown): T | undefined {
    const bytes = this.openBytes(purpose, sealed, boundTo);
    return bytes && JSON.parse(bytes.toString());
  }

  /**
   * Seals with a nonce that is derived from the bytes, so equal bytes give equal text, and nothing else is revealed. That
   * holds only under one secret, so a search for such text must try each of `secrets`.
   */
  sealDeterministic(purpose: string, bytes: Uint8Array, secret = this.sealing): string {
    const nonce = createHmac("sha256", secret.key(`${purpose} nonce`))
      .update(bytes)
      .digest()
      .subarray(0, NONCE_BYTES);
    return encrypt(secret, purpose, nonce, bytes, null);
  }

  openBytes(purpose: string, sealed: string, boundTo: unknown = null): Buffer | undefined {
    const opened = this.decrypt(purpose, sealed, boundTo);
    if (opened) opened.secret.openedAt = Date.now();
    return opened?.plain;
  }

  /** Returns the value under the sealing secret, or undefined if it cannot be opened. Without `boundTo` it is deterministic. */
  reseal(purpose: string, sealed: string, boundTo?: unknown): string | undefined {
    const plain = this.decrypt(purpose, sealed, boundTo ?? null)?.plain;
    if (!plain) return undefined;
    return boundTo === undefined
      ? this.sealDeterministic(purpose, plain)
      : encrypt(this.sealing, purpose, randomBytes(NONCE_BYTES), plain, boundTo);
  }

  private decrypt(purpose: string, sealed: string, boundTo: unknown): { secret: Secret; plain: Buffer } | undefined {
    const bytes = Buffer.from(sealed, "base64url");
    const bodyStart = HEADER_BYTES + NONCE_BYTES;
    // The decoder skips stray characters and spare bits, so the text must be the canonical one.
    if (bytes.toString("base64url") !== sealed || bytes.length < bodyStart + TAG_BYTES) return undefined;
    const secret = this.secrets.find(({ header }) => !header.compare(bytes, 0, HEADER_BYTES));
    if (!secret) return undefined;
    const decipher = createDecipheriv("aes-256-gcm", secret.key(purpose), bytes.subarray(HEADER_BYTES, bodyStart));
    decipher.setAAD(Buffer.from(canonicalJson(boundTo))).setAuthTag(bytes.subarray(-TAG_BYTES));
    try {
      const plain = Buffer.concat([decipher.update(bytes.subarray(bodyStart, -TAG_BYTES)), decipher.final()]);
      return { secret, plain };
    } catch {
      return undefined;
    }
  }
}

function encrypt(secret: Secret, purpose: string, nonce: Buffer, bytes: Uint8Array, boundTo: unknown): string {
  const cipher = createCipheriv("aes-256-gcm", secret.key(purpose), nonce).setAAD(Buffer.from(canonicalJson(boundTo)));
  const body = [cipher.update(bytes), cipher.final()];
  return Buffer.concat([secret.header, nonce, ...body, cipher.getAuthTag()]).toString("base64url");
}
