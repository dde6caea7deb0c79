// Apple's client secret is a token that the client signs, and its ID tokens have no name.
import { createPrivateKey, sign } from "node:crypto";
import type { LoginProvider } from "#gen/login_methods.js";
import { baseOf, type Claims } from "./presets.js";

export function isAppleKey(pem: string): boolean {
  try {
    return createPrivateKey(pem).asymmetricKeyDetails?.namedCurve === "prime256v1";
  } catch {
    return false;
  }
}

/** Signs a secret for one request. */
export function appleClientSecret(provider: LoginProvider, key: string): string {
  const iat = Math.floor(Date.now() / 1000);
  const header = { alg: "ES256", kid: provider.keyId };
  const payload = { iss: provider.teamId, sub: provider.clientId, aud: baseOf(provider), iat, exp: iat + 300 };
  const signed = [header, payload].map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  return `${signed}.${sign("sha256", Buffer.from(signed), { key, dsaEncoding: "ieee-p1363" }).toString("base64url")}`;
}

/** Reads the name that comes with a user's first answer only. The browser could alter it, so nothing else is read. */
export function appleName(answer: URLSearchParams): Claims {
  try {
    const { firstName, lastName } = JSON.parse(answer.get("user") ?? "").name;
    const name = [firstName, lastName].filter((part) => typeof part === "string").join(" ");
    return { name, given_name: firstName, family_name: lastName };
  } catch {
    return {};
  }
}
