// A user type's passkey settings. A browser refuses a wrong origin or domain with a vague error, so they are checked here.
import { isIP } from "node:net";
import type { PasskeyPolicy } from "#gen/login_methods.js";
import { milliseconds } from "../../../api/duration.js";
import { checkCharacters, invalidField, quote } from "../../../api/errors.js";

const MAX_ORIGINS = 20;

export const withPasskeyDefaults = (policy: PasskeyPolicy) => ({
  ...policy,
  rpId: policy.rpId || (URL.parse(policy.origins[0] ?? "")?.hostname ?? ""),
  challengeFor: policy.challengeFor ?? { seconds: 600, nanos: 0 },
});

export type ResolvedPasskeyPolicy = ReturnType<typeof withPasskeyDefaults>;

export function policyOf({
  name,
  passkeys,
}: {
  name: string;
  passkeys?: ResolvedPasskeyPolicy;
}): ResolvedPasskeyPolicy {
  if (passkeys) return passkeys;
  throw invalidField("user_type", `is ${quote(name)}, which has passkeys turned off; set its passkeys.origins`);
}

export function checkPasskeyPolicy({ origins, rpId, rpName, challengeFor }: ResolvedPasskeyPolicy): void {
  const invalid = (field: string, problem: string) => invalidField(`user_type.passkeys.${field}`, problem);
  if (!origins.length || origins.length > MAX_ORIGINS)
    throw invalid("origins", `must be 1 to ${MAX_ORIGINS}, not ${origins.length}`);
  const hosts = origins.map((origin, at) => hostOf(origin, `user_type.passkeys.origins[${at}]`));
  checkRpId(rpId, "user_type.passkeys.rp_id");
  const outside = hosts.findIndex((host) => !isWithin(host, rpId));
  if (outside >= 0)
    throw invalid(`origins[${outside}]`, `must be on ${quote(rpId)}, which is the rp_id, or on a subdomain of it`);
  checkCharacters(rpName, "user_type.passkeys.rp_name", 100);
  if (milliseconds(challengeFor) < 1000 || milliseconds(challengeFor) > 3_600_000)
    throw invalid("challenge_for", "must be from a second to an hour");
}

export function checkRpId(rpId: string, field: string): void {
  if (rpId.length > 253 || isIP(rpId) || !/^(localhost|[a-z\d_-]+(\.[a-z\d_-]+)+)$/.test(rpId))
    throw invalidField(field, `must be a domain name in lowercase ASCII, such as "example.com", not ${quote(rpId)}`);
}

function hostOf(origin: string, field: string): string {
  const url = URL.parse(origin);
  if (url && (isIP(url.hostname) || url.hostname.startsWith("[")))
    throw invalidField(field, 'must have a domain name or "localhost", as browsers refuse passkeys on an IP address');
  if (!url || !(url.protocol === "https:" || (url.protocol === "http:" && isWithin(url.hostname, "localhost"))))
    throw invalidField(field, `must start with https://, or with http://localhost, and is ${quote(origin)}`);
  if (url.origin !== origin) throw invalidField(field, `must be written ${quote(url.origin)}, not ${quote(origin)}`);
  return url.hostname;
}

const isWithin = (host: string, domain: string) => host === domain || host.endsWith(`.${domain}`);
