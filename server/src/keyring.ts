import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";
import { canonicalJson } from "./canonical.js";

const FORMAT = 1;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts and authenticates values under the server's secret, with a key of its own for each purpose. */
export class Keyring {
  /** Tells one secret from another, and reveals nothing of it. */
  readonly fingerprint: string;
  /** Starts every sealed value: the format, and an id of the secret, so that it can be rotated. */
  private readonly header: Buffer;
  private readonly keys = new Map<string, Buffer>();

  constructor(private readonly secret: string) {
    const fingerprint = this.key("fingerprint");
    this.fingerprint = fingerprint.toString("hex");
    this.header = Buffer.from([FORMAT, ...fingerprint.subarray(0, 3)]);
  }

  /** URL-safe text that `open` reads only with the same purpose and `boundTo`. */
  seal(purpose: string, value: unknown, boundTo: unknown): string {
    return this.encrypt(purpose, randomBytes(NONCE_BYTES), Buffer.from(JSON.stringify(value)), boundTo);
  }

  /** Undefined if the text was altered, or sealed for something else. */
  open<T>(purpose: string, sealed: string, boundTo: unknown): T | undefined {
    const bytes = this.openBytes(purpose, sealed, boundTo);
    return bytes && JSON.parse(bytes.toString());
  }

  /** Equal bytes give equal text, which is all that it reveals: the nonce is made from them. */
  sealAlike(purpose: string, bytes: Uint8Array): string {
    const nonce = createHmac("sha256", this.key(`${purpose} nonce`))
      .update(bytes)
      .digest()
      .subarray(0, NONCE_BYTES);
    return this.encrypt(purpose, nonce, bytes, null);
  }

  openBytes(purpose: string, sealed: string, boundTo: unknown = null): Buffer | undefined {
    const bytes = Buffer.from(sealed, "base64url");
    // The decoder skips stray characters and spare bits.
    if (bytes.toString("base64url") !== sealed) return undefined;
    const bodyStart = this.header.length + NONCE_BYTES;
    if (bytes.length < bodyStart + TAG_BYTES || this.header.compare(bytes, 0, this.header.length)) return undefined;
    const decipher = createDecipheriv("aes-256-gcm", this.key(purpose), bytes.subarray(this.header.length, bodyStart));
    decipher.setAAD(Buffer.from(canonicalJson(boundTo))).setAuthTag(bytes.subarray(-TAG_BYTES));
    try {
      return Buffer.concat([decipher.update(bytes.subarray(bodyStart, -TAG_BYTES)), decipher.final()]);
    } catch {
      return undefined;
    }
  }

  private encrypt(purpose: string, nonce: Buffer, bytes: Uint8Array, boundTo: unknown): string {
    const cipher = createCipheriv("aes-256-gcm", this.key(purpose), nonce).setAAD(Buffer.from(canonicalJson(boundTo)));
    const body = [cipher.update(bytes), cipher.final()];
    return Buffer.concat([this.header, nonce, ...body, cipher.getAuthTag()]).toString("base64url");
  }

  private key(purpose: string): Buffer {
    let key = this.keys.get(purpose);
    if (!key) {
      key = Buffer.from(hkdfSync("sha256", this.secret, "plinth", purpose, 32));
      this.keys.set(purpose, key);
    }
    return key;
  }
}
