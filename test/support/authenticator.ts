// A software authenticator together with the browser's part of WebAuthn. It takes and returns the JSON forms.
import { createHash, generateKeyPairSync, randomBytes, sign } from "node:crypto";

const sha256 = (data) => createHash("sha256").update(data).digest();
const text = (bytes) => Buffer.from(bytes).toString("base64url");
const bytes = (base64url) => Buffer.from(base64url, "base64url");

/** Encodes integers, text, bytes, arrays and maps as CBOR, with lengths below 65,536. */
function cbor(value) {
  const head = (major, n) =>
    Buffer.from(n < 24 ? [(major << 5) | n] : n < 256 ? [(major << 5) | 24, n] : [(major << 5) | 25, n >> 8, n & 255]);
  if (typeof value === "number") return value < 0 ? head(1, -1 - value) : head(0, value);
  if (typeof value === "string") return Buffer.concat([head(3, Buffer.byteLength(value)), Buffer.from(value)]);
  if (value instanceof Uint8Array) return Buffer.concat([head(2, value.length), value]);
  if (Array.isArray(value)) return Buffer.concat([head(4, value.length), ...value.map(cbor)]);
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Buffer.concat([head(5, entries.length), ...entries.flat().map(cbor)]);
}

/** For each algorithm: how to make a key, and the COSE key's values for the labels 1, 3, -1, -2 and -3. */
const KEYS = {
  ES256: [() => generateKeyPairSync("ec", { namedCurve: "P-256" }), ({ x, y }) => [2, -7, 1, bytes(x), bytes(y)]],
  Ed25519: [() => generateKeyPairSync("ed25519"), ({ x }) => [1, -8, 6, bytes(x)]],
  RS256: [() => generateKeyPairSync("rsa", { modulusLength: 2048 }), ({ n, e }) => [3, -257, bytes(n), bytes(e)]],
};

/** It holds one passkey. The second argument of `create` and `get` overrides what a real device would send. */
export class Authenticator {
  id = text(randomBytes(20));
  userHandle = "";
  counter = 0;
  settings;
  keys;

  constructor(origin, { algorithm = "ES256", verifies = true, counts = true, synced = false } = {}) {
    this.settings = { origin, algorithm, verifies, counts, synced };
    this.keys = KEYS[algorithm][0]();
  }

  get publicKey() {
    const values = KEYS[this.settings.algorithm][1](this.keys.publicKey.export({ format: "jwk" }));
    return cbor(new Map(values.map((value, at) => [[1, 3, -1, -2, -3][at], value])));
  }

  create(options, overrides = {}) {
    const { fmt = "none", attStmt = {}, ...more } = overrides;
    this.userHandle = options.user.id;
    const [id, key] = [bytes(this.id), this.publicKey];
    const { data, client } = this.begin("webauthn.create", options.challenge, { rpId: options.rp.id, ...more });
    data[32] |= 0x40;
    const authData = Buffer.concat([data, Buffer.alloc(16), Buffer.from([id.length >> 8, id.length & 255]), id, key]);
    const attestationObject = text(cbor({ fmt, attStmt, authData }));
    return this.answer({ clientDataJSON: text(client), attestationObject, transports: ["internal"] });
  }

  get(options, overrides = {}) {
    if (this.settings.counts) this.counter++;
    const { data, client } = this.begin("webauthn.get", options.challenge, { rpId: options.rpId, ...overrides });
    const hash = this.settings.algorithm === "Ed25519" ? null : "sha256";
    const signature = text(sign(hash, Buffer.concat([data, sha256(client)]), this.keys.privateKey));
    const { userHandle } = this;
    return this.answer({ clientDataJSON: text(client), authenticatorData: text(data), signature, userHandle });
  }

  begin(type, challenge, overrides) {
    const given = { present: true, counter: this.counter, ...this.settings, ...overrides };
    const flags = (given.present ? 1 : 0) | (given.verifies ? 4 : 0) | (given.synced ? 0x18 : 0);
    const data = Buffer.concat([sha256(given.rpId), Buffer.from([flags, 0, 0, 0, 0])]);
    data.writeUInt32BE(given.counter, 33);
    return { data, client: Buffer.from(JSON.stringify({ type, challenge, origin: given.origin, ...given.client })) };
  }

  answer(response) {
    return { id: this.id, rawId: this.id, type: "public-key", response };
  }
}

/** Returns a new PortablePasskey in its JSON form. */
export function passkeyJson() {
  const { id, publicKey } = new Authenticator("https://shop.example");
  return { passkey: { id, rpId: "shop.example" }, publicKey: publicKey.toString("base64"), userHandle: "AQID" };
}
