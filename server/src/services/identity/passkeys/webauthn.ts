// Checks what a browser sends, with @simplewebauthn/server. The library is loaded on first use, as it is slow to load.
//
// Plinth trusts every kind of authenticator, and so has no use for an attestation. Checking one would make the library
// fetch the revocation lists that its certificates name, so the statement is removed before the library sees it.
import type { AuthenticationResponseJSON, RegistrationResponseJSON } from "@simplewebauthn/server";
import { invalidField, required } from "../../../api/errors.js";
import { isRecord } from "../../../lib/json/is-record.js";
import type { ResolvedPasskeyPolicy } from "./policy.js";

const library = () => import("@simplewebauthn/server");
const helpers = () => import("@simplewebauthn/server/helpers");

/** These are the COSE numbers of Ed25519, ES256 and RS256. */
export const ALGORITHMS = [-8, -7, -257];
const MAX_CREDENTIAL_BYTES = 65_536;
const MAX_KEY_BYTES = 2048;
const TRANSPORTS = ["ble", "cable", "hybrid", "internal", "nfc", "smart-card", "usb"];

/** A `Rejection` says why a well-formed credential is not accepted. */
export class Rejection extends Error {}

/** A `BrowserAnswer` is a credential of the right shape, with the challenge that it claims to answer. */
export interface BrowserAnswer<Json> {
  json: Json;
  challenge: string;
  isFramed: boolean;
}

export const readRegistration = (credential: unknown) =>
  readAnswer<RegistrationResponseJSON>(credential, ["attestationObject"]);

export const readAssertion = (credential: unknown) =>
  readAnswer<AuthenticationResponseJSON>(credential, ["authenticatorData", "signature"]);

async function readAnswer<Json>(credential: unknown, fields: string[]): Promise<BrowserAnswer<Json>> {
  const json = required(credential, "credential") as Record<string, unknown>;
  if (Buffer.byteLength(JSON.stringify(json)) > MAX_CREDENTIAL_BYTES)
    throw invalidField("credential", `must have at most ${MAX_CREDENTIAL_BYTES} bytes as JSON`);
  checkCredentialId(json.id, "credential.id");
  const response = isRecord(json.response) ? json.response : {};
  for (const name of ["clientDataJSON", ...fields]) {
    if (!isBase64Url(response[name])) throw invalidField(`credential.response.${name}`, "must be text in base64url");
  }
  const { decodeClientDataJSON } = await helpers();
  try {
    const { challenge, crossOrigin } = decodeClientDataJSON(response.clientDataJSON as string);
    if (isBase64Url(challenge)) return { json: json as Json, challenge, isFramed: !!crossOrigin };
  } catch {
    // The error below covers text that is not JSON.
  }
  throw invalidField("credential.response.clientDataJSON", "must hold the browser's JSON, with a challenge");
}

const isBase64Url = (value: unknown): value is string => typeof value === "string" && /^[\w-]+$/.test(value);

/** An id must be in its one canonical spelling, or two users could hold the same credential. */
export function checkCredentialId(id: unknown, field: string): void {
  const bytes = Buffer.from(isBase64Url(id) ? id : "", "base64url");
  if (!bytes.length || bytes.length > 1023 || bytes.toString("base64url") !== id)
    throw invalidField(field, "must be 1 to 1023 bytes in base64url, without padding");
}

/** Leaves out unknown transports, as WebAuthn tells a browser to do. */
export const knownTransports = (given: unknown): string[] =>
  TRANSPORTS.filter((name) => Array.isArray(given) && given.includes(name));

/** Returns a function that refuses a key which no login could use. */
export async function publicKeyChecker() {
  const { cose, decodeCredentialPublicKey } = await helpers();
  return (key: Uint8Array, field: string): void => {
    try {
      const decoded = key.length <= MAX_KEY_BYTES ? decodeCredentialPublicKey(new Uint8Array(key)) : undefined;
      if (ALGORITHMS.includes(decoded?.get(cose.COSEKEYS.alg) ?? 0)) return;
    } catch {
      // The error below covers bytes that are not a CBOR map.
    }
    throw invalidField(field, `must hold a COSE key for Ed25519, ES256 or RS256, of up to ${MAX_KEY_BYTES} bytes`);
  };
}

/** Returns the new passkey's columns, or throws a `Rejection`. */
export async function verifyRegistration(
  answer: BrowserAnswer<RegistrationResponseJSON>,
  policy: ResolvedPasskeyPolicy,
  requireUserVerification: boolean,
) {
  const [{ verifyRegistrationResponse }, { decodeAttestationObject, isoCBOR }] = [await library(), await helpers()];
  const { json } = answer;
  const { registrationInfo } = await rejecting(answer, () => {
    const given = decodeAttestationObject(new Uint8Array(Buffer.from(json.response.attestationObject, "base64url")));
    const bare = new Map<string, Parameters<typeof isoCBOR.encode>[0]>()
      .set("fmt", "none")
      .set("attStmt", new Map())
      .set("authData", given.get("authData"));
    const attestationObject = Buffer.from(isoCBOR.encode(bare)).toString("base64url");
    return verifyRegistrationResponse({
      ...expected(answer, policy),
      response: { ...json, response: { ...json.response, attestationObject } },
      requireUserVerification,
      supportedAlgorithmIDs: ALGORITHMS,
    });
  });
  if (registrationInfo?.credential.id !== json.id)
    throw new Rejection("its id is not the one in its attestationObject");
  const { credential, userVerified, credentialBackedUp } = registrationInfo;
  const checkKey = await publicKeyChecker();
  checkKey(credential.publicKey, "credential.response.attestationObject");
  return {
    id: credential.id,
    rp_id: policy.rpId,
    public_key: Buffer.from(credential.publicKey),
    sign_count: credential.counter,
    transports: knownTransports(credential.transports),
    user_verified: userVerified,
    backed_up: credentialBackedUp,
  };
}

/** Checks the signature, or throws a `Rejection`. The caller checks the counter, under the account's lock. */
export async function verifyAssertion(
  answer: BrowserAnswer<AuthenticationResponseJSON>,
  policy: ResolvedPasskeyPolicy,
  publicKey: Uint8Array,
) {
  const { verifyAuthenticationResponse } = await library();
  const { verified, authenticationInfo } = await rejecting(answer, () =>
    verifyAuthenticationResponse({
      ...expected(answer, policy),
      response: answer.json,
      credential: { id: answer.json.id, publicKey: new Uint8Array(publicKey), counter: 0 },
      requireUserVerification: false,
    }),
  );
  if (!verified) throw new Rejection("its signature is wrong");
  return authenticationInfo;
}

/** The caller has already spent the answer's challenge, which proves that the server made it. */
const expected = ({ challenge }: BrowserAnswer<unknown>, { origins, rpId }: ResolvedPasskeyPolicy) => ({
  expectedChallenge: challenge,
  expectedOrigin: origins,
  expectedRPID: rpId,
});

/** The library throws plain errors, which name the cause and may quote the browser's text. */
async function rejecting<T>({ isFramed }: BrowserAnswer<unknown>, verify: () => Promise<T>): Promise<T> {
  if (isFramed) throw new Rejection("it was used in a frame on another origin");
  try {
    return await verify();
  } catch (error) {
    throw new Rejection((error as Error).message.slice(0, 300).toWellFormed());
  }
}
