// Checks a user type's providers, and decides which of their secrets stay when the type is replaced.
import type { LoginProvider } from "#gen/login_methods.js";
import { checkCharacters, checkIdentifier, invalidField, quote, required } from "../../../api/errors.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import type { ResolvedUserType } from "../user-type.js";
import { isAppleKey } from "./apple.js";
import { baseOf, TENANT_ID, withProviderDefaults } from "./presets.js";

const MAX_PROVIDERS = 20;
const MAX_CLAIM_FIELDS = 20;

export function checkProviders(userType: ResolvedUserType, input: LoginProvider[]): void {
  if (input.length > MAX_PROVIDERS)
    throw invalidField("user_type.providers", `must be at most ${MAX_PROVIDERS}, not ${input.length}`);
  for (const [at, provider] of input.map(withProviderDefaults).entries()) {
    const where = `user_type.providers[${at}]`;
    checkIdentifier(provider.name, `${where}.name`);
    if (input.findIndex(({ name }) => name === provider.name) < at)
      throw invalidField(`${where}.name`, `is ${quote(provider.name)}, as is another provider's`);
    checkCharacters(required(provider.clientId, `${where}.client_id`), `${where}.client_id`, 500);
    if (/\s/.test(provider.clientId)) throw invalidField(`${where}.client_id`, "must have no spaces");
    checkCharacters(provider.clientSecret, `${where}.client_secret`, 4096);
    checkEndpoints(provider, where);
    checkPresetFields(provider, where);
    checkClaimFields(userType, provider, `${where}.claim_fields`);
  }
}

function checkEndpoints({ preset, issuer, oauth, scopes }: LoginProvider, where: string): void {
  const hasPreset = preset !== "PROVIDER_PRESET_UNSPECIFIED";
  if (issuer || !hasPreset) checkEndpoint(issuer, `${where}.issuer`);
  if (/\?|\/\.well-known\//.test(issuer))
    throw invalidField(`${where}.issuer`, 'must be the issuer itself, without a query or "/.well-known/…"');
  if (oauth && hasPreset) throw invalidField(`${where}.oauth`, "cannot go with a preset");
  if (oauth) {
    checkEndpoint(oauth.authorizationUrl, `${where}.oauth.authorization_url`);
    checkEndpoint(oauth.tokenUrl, `${where}.oauth.token_url`);
    checkEndpoint(oauth.userInfoUrl, `${where}.oauth.user_info_url`);
  }
  if (!scopes.every((scope) => /^[!#-[\]-~]{1,200}$/.test(scope)))
    throw invalidField(`${where}.scopes`, "must each be one scope, without spaces");
  if (!oauth && preset !== "PROVIDER_PRESET_GITHUB" && !scopes.includes("openid"))
    throw invalidField(`${where}.scopes`, 'must include "openid"');
}

/** Secrets and tokens travel to these URLs, so only this machine is reached without TLS. */
export const isSecure = ({ protocol, hostname }: URL): boolean =>
  protocol === "https:" || (protocol === "http:" && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));

function checkEndpoint(text: string, field: string): void {
  checkCharacters(required(text, field), field, 500);
  const url = /^https?:\/\/[!-~]+$/.test(text) && !text.includes("#") ? URL.parse(text) : null;
  if (!url || !isSecure(url) || url.username || url.password)
    throw invalidField(field, "must be an https URL, or an http URL on localhost, without a user or a fragment");
}

function checkPresetFields({ preset, tenant, teamId, keyId, clientSecret }: LoginProvider, where: string): void {
  if (tenant && preset !== "PROVIDER_PRESET_MICROSOFT") throw invalidField(`${where}.tenant`, "is only for Microsoft");
  if (!["", "common", "organizations", "consumers"].includes(tenant) && !TENANT_ID.test(tenant)) {
    const problem = `must be a tenant's id (a GUID), "organizations", "consumers" or "common", not ${quote(tenant)}`;
    throw invalidField(`${where}.tenant`, problem);
  }
  const isApple = preset === "PROVIDER_PRESET_APPLE";
  for (const [field, value] of Object.entries({ team_id: teamId, key_id: keyId }))
    if (isApple !== !!value) throw invalidField(`${where}.${field}`, isApple ? "is required" : "is only for Apple");
  if (isApple && clientSecret && !isAppleKey(clientSecret.trim()))
    throw invalidField(`${where}.client_secret`, "must be the text of Apple's .p8 file, a P-256 private key in PEM");
}

function checkClaimFields(userType: ResolvedUserType, { claimFields }: LoginProvider, where: string) {
  const entries = Object.entries(claimFields);
  if (entries.length > MAX_CLAIM_FIELDS)
    throw invalidField(where, `must be at most ${MAX_CLAIM_FIELDS}, not ${entries.length}`);
  for (const [field, claim] of entries) {
    if (!field || !claim) throw invalidField(where, "must each have a field and a claim");
    if (field === userType.settings.emailField || userType.ownNameFields.includes(field))
      throw invalidField(where, `has ${quote(field)}, which is a login field or the address`);
    if (!userType.settings.selfServiceFields.includes(field))
      throw invalidField(
        where,
        `has ${quote(field)}, which must be in self_service_fields too, as users choose their claims`,
      );
  }
}

/** Serialises the settings that decide who is sent the secret. */
const recipientOf = (provider: LoginProvider) =>
  canonicalJson([provider.preset, baseOf(provider), provider.oauth?.tokenUrl]);

/** A stored secret never goes to a new recipient, or whoever may change the type could read it that way. */
export function clientSecretsAfter(old: ResolvedUserType | undefined, input: LoginProvider[]): Map<string, string> {
  const secrets = new Map<string, string>();
  for (const [at, provider] of input.entries()) {
    const given = provider.clientSecret.trim();
    const secret = given || old?.clientSecrets.get(provider.name);
    if (!secret) continue;
    const before = old?.settings.providers.find(({ name }) => name === provider.name);
    if (!given && before && recipientOf(before) !== recipientOf(provider)) {
      const problem = "must be given again, as the provider's preset, issuer or token URL has changed";
      throw invalidField(`user_type.providers[${at}].client_secret`, problem);
    }
    secrets.set(provider.name, secret);
  }
  return secrets;
}
