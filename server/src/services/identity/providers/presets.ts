// What differs between providers, as data. client.ts speaks the protocols.
import type { LoginProvider, ProviderPreset } from "#gen/login_methods.js";

export type Claims = Record<string, unknown>;

interface Preset {
  /** The provider's own host, which a provider's `issuer` replaces. */
  host: string;
  scopes: string[];
  /** The default of `trust_email` at the provider's own host. */
  trustsEmail: boolean;
  /** These parameters ask the provider for a fresh login, or come as near to that as it allows. */
  freshLogin: Record<string, string>;
  /** The provider must then report the login's time in `auth_time`. */
  reportsAuthTime: boolean;
  /** Its UserInfo endpoint may have claims that the ID token lacks. */
  hasUserInfo: boolean;
  confirmsEmail(claims: Claims): boolean;
}

/** Apple, among others, may send a boolean as text. */
const isTrue = (value: unknown) => value === true || value === "true";

const STANDARD: Preset = {
  host: "",
  scopes: ["openid", "email", "profile"],
  trustsEmail: false,
  freshLogin: { prompt: "login", max_age: "0" },
  reportsAuthTime: true,
  hasUserInfo: true,
  confirmsEmail: (claims) => isTrue(claims.email_verified),
};

const PLAIN_OAUTH: Preset = { ...STANDARD, scopes: [], freshLogin: {}, reportsAuthTime: false };

const PRESETS: Partial<Record<ProviderPreset, Preset>> = {
  PROVIDER_PRESET_GOOGLE: {
    ...STANDARD,
    host: "https://accounts.google.com",
    trustsEmail: true,
    freshLogin: { prompt: "select_account" },
    reportsAuthTime: false,
    // Google vouches only for the mailboxes that it hosts. Any other may have changed hands since Google checked it.
    confirmsEmail: ({ email, email_verified, hd }) =>
      isTrue(email_verified) && (!!hd || /@(gmail|googlemail)\.com$/i.test(String(email))),
  },
  PROVIDER_PRESET_GITHUB: {
    ...PLAIN_OAUTH,
    host: "https://github.com",
    scopes: ["user:email"],
    trustsEmail: true,
    freshLogin: { prompt: "select_account" },
  },
  PROVIDER_PRESET_APPLE: {
    ...PLAIN_OAUTH,
    host: "https://appleid.apple.com",
    scopes: ["openid", "name", "email"],
    trustsEmail: true,
    hasUserInfo: false,
  },
  PROVIDER_PRESET_MICROSOFT: {
    ...STANDARD,
    host: "https://login.microsoftonline.com",
    reportsAuthTime: false,
    hasUserInfo: false,
    // A tenant's administrator can give a user any address. This optional claim says that the tenant owns its domain.
    confirmsEmail: (claims) => isTrue(claims.xms_edov),
  },
  PROVIDER_PRESET_GITLAB: { ...STANDARD, host: "https://gitlab.com", trustsEmail: true },
};

export const presetOf = ({ preset, oauth }: LoginProvider): Preset =>
  PRESETS[preset] ?? (oauth ? PLAIN_OAUTH : STANDARD);

/** Returns the provider's URL without a final slash, which is the issuer of its identities except at Microsoft. */
export const baseOf = (provider: LoginProvider): string =>
  (provider.issuer || presetOf(provider).host).replace(/\/$/, "");

export function withProviderDefaults(provider: LoginProvider): LoginProvider {
  const preset = presetOf(provider);
  const { oauth } = provider;
  return {
    ...provider,
    scopes: provider.scopes.length ? provider.scopes : preset.scopes,
    trustEmail: provider.trustEmail ?? (preset.trustsEmail && baseOf(provider) === preset.host),
    tenant: provider.tenant.toLowerCase() || (provider.preset === "PROVIDER_PRESET_MICROSOFT" ? "common" : ""),
    oauth: oauth && {
      ...oauth,
      subjectClaim: oauth.subjectClaim || "id",
      emailClaim: oauth.emailClaim || "email",
      emailVerifiedClaim: oauth.emailVerifiedClaim || "email_verified",
    },
  };
}

export const TENANT_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
/** Microsoft keeps all personal accounts in this tenant. */
const CONSUMERS = "9188040d-6c67-4c5b-b112-36a304b66dad";

/** Returns the URL at which the provider is discovered. */
export const authorityOf = (provider: LoginProvider): string =>
  provider.tenant ? `${baseOf(provider)}/${provider.tenant}/v2.0` : baseOf(provider);

/** Returns the issuer as identities store it, or undefined if `iss` is not one of the provider's. */
export function issuerAt(provider: LoginProvider, iss: string): string | undefined {
  const base = baseOf(provider);
  const issuer = iss.replace(/\/$/, "");
  if (!provider.tenant) {
    // Google's tokens may leave out the scheme.
    const isShort = provider.preset === "PROVIDER_PRESET_GOOGLE" && issuer === new URL(base).host;
    return issuer === base || isShort ? base : undefined;
  }
  const tenant = issuer.slice(base.length + 1, -"/v2.0".length);
  if (issuer !== `${base}/${tenant}/v2.0` || !TENANT_ID.test(tenant)) return undefined;
  const accepting = ["common", tenant, tenant === CONSUMERS ? "consumers" : "organizations"];
  return accepting.includes(provider.tenant) ? issuer : undefined;
}

/** Returns the first provider through which an identity of this issuer can log in. */
export const providerOfIssuer = (providers: LoginProvider[], issuer: string): LoginProvider | undefined =>
  providers.find((provider) => issuerAt(provider, issuer));
