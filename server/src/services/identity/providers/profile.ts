// Reads what a provider says of a user.
import type { LoginProvider } from "#gen/login_methods.js";
import { PlinthError, quote } from "../../../api/errors.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { isAddress } from "../../../lib/text/email-address.js";
import { type Claims, presetOf } from "./presets.js";

export interface Profile {
  issuer: string;
  subject: string;
  /** The address is empty if the provider gave none that mail could go to. */
  email: string;
  /** The provider has confirmed the address, and is trusted for that. */
  isEmailProven: boolean;
  /** The fields that `claim_fields` gives a new user. */
  fields: Record<string, unknown>;
}

export const isSubject = (text: string): boolean => /^[^\p{Cc}\p{Cs}]{1,255}$/u.test(text);

export function providerFailed({ name }: LoginProvider, problem: string, metadata = {}): PlinthError {
  return new PlinthError("LOGIN_FAILED", `the provider ${quote(name)} ${problem}`, { provider: name, ...metadata });
}

/** A claim's own name may have dots, as a URL has. Otherwise they lead into objects. */
export function claimOf(claims: Claims, name: string): unknown {
  const member = (value: unknown, key: string) =>
    isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return member(claims, name) ?? name.split(".").reduce(member, claims) ?? undefined;
}

export function readProfile(provider: LoginProvider, issuer: string, given: Claims): Profile {
  const { subjectClaim = "sub", emailClaim = "email", emailVerifiedClaim = "email_verified" } = provider.oauth ?? {};
  const [id, address] = [claimOf(given, subjectClaim), claimOf(given, emailClaim)];
  // A larger number has been rounded, and could be another user's.
  const subject = typeof id === "string" || Number.isSafeInteger(id) ? String(id) : "";
  if (!isSubject(subject)) throw providerFailed(provider, `gave no usable id in the claim ${quote(subjectClaim)}`);
  const email = typeof address === "string" && isAddress(address) ? address : "";
  const claims = { ...given, email, email_verified: claimOf(given, emailVerifiedClaim) };
  const fields = Object.entries(provider.claimFields).flatMap(([field, name]) => {
    const value = claimOf(given, name);
    if (typeof value === "number" || typeof value === "boolean") return [[field, value]];
    const text = typeof value === "string" ? value.replaceAll("\0", "").toWellFormed().trim() : "";
    return text ? [[field, text]] : [];
  });
  return {
    issuer,
    subject,
    email,
    isEmailProven: !!email && !!provider.trustEmail && presetOf(provider).confirmsEmail(claims),
    fields: Object.fromEntries(fields),
  };
}
