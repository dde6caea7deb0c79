// Speaks OpenID Connect and OAuth 2 to providers, with openid-client. Every request goes through the fetch guard.
import * as openid from "openid-client";
import type { LoginProvider } from "#gen/login_methods.js";
import { PlinthError, quote } from "../../../api/errors.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { TtlCache } from "../../../lib/ttl-cache.js";
import type { Fetcher } from "../../../platform/fetch/fetcher.js";
import { appleClientSecret, appleName } from "./apple.js";
import { githubClaims, githubMetadata } from "./github.js";
import { authorityOf, baseOf, type Claims, issuerAt, presetOf } from "./presets.js";
import { claimOf, type Profile, providerFailed, readProfile } from "./profile.js";
import { isSecure } from "./settings.js";

const DISCOVERY_MS = 3_600_000;
const REQUEST_LIMITS = { seconds: 10, maxBytes: 1024 * 1024 };
const CLOCK_TOLERANCE_SECONDS = 30;
const NO_SECRET = '; no client_secret is set for it, so set one with "plinth user-types set-secret" or PutUserType';

/** What a login keeps between sending the visitor to the provider and reading its answer. */
export interface Attempt {
  callbackUrl: string;
  verifier: string;
  nonce: string;
  /** If this is set, the user must have logged in at the provider since then. It is in seconds since 1970. */
  freshSince?: number | undefined;
}

interface Server {
  metadata: openid.ServerMetadata;
  keys?: openid.ExportedJWKSCache | undefined;
}

const isPlainOauth = ({ oauth, preset }: LoginProvider) => !!oauth || preset === "PROVIDER_PRESET_GITHUB";

export class ProviderClient {
  private readonly discovered = new TtlCache<string, Server>(DISCOVERY_MS);

  constructor(private readonly fetcher: Fetcher) {}

  /** Returns the URL that starts the login at the provider. The caller adds the `state`. */
  authorizationUrl(provider: LoginProvider, attempt: Attempt): Promise<URL> {
    return explained(provider, async () => {
      const { metadata } = await this.serverOf(provider);
      return openid.buildAuthorizationUrl(configure(provider, "", metadata, this.fetchFor(provider)), {
        redirect_uri: attempt.callbackUrl,
        code_challenge: await openid.calculatePKCECodeChallenge(attempt.verifier),
        code_challenge_method: "S256",
        ...(provider.scopes.length && { scope: provider.scopes.join(" ") }),
        ...(!isPlainOauth(provider) && { nonce: attempt.nonce }),
        ...(provider.preset === "PROVIDER_PRESET_APPLE" && { response_mode: "form_post" }),
        ...(attempt.freshSince && presetOf(provider).freshLogin),
      });
    });
  }

  /** Redeems the code in the provider's answer, whose `state` the caller has checked, and returns the user. */
  redeem(provider: LoginProvider, secret: string, attempt: Attempt, answer: URLSearchParams, signal: AbortSignal) {
    return explained(provider, async (): Promise<Profile> => {
      const server = await this.serverOf(provider);
      const fetch = this.fetchFor(provider, signal);
      const { config, tokens } = await exchangeCode(provider, secret, server, fetch, attempt, answer);
      if (isPlainOauth(provider))
        return readProfile(provider, baseOf(provider), await oauthClaims(provider, config, tokens.access_token));

      const idToken = tokens.claims() as openid.IDToken;
      const issuer = issuerAt(provider, idToken.iss);
      if (!issuer) throw providerFailed(provider, `gave a token of another issuer, ${quote(idToken.iss)}`);
      checkFreshness(provider, idToken, attempt);
      let claims: Claims = { ...(provider.preset === "PROVIDER_PRESET_APPLE" && appleName(answer)), ...idToken };
      const wanted = ["email", "email_verified", ...Object.values(provider.claimFields)];
      const isIncomplete = wanted.some((name) => claimOf(claims, name) === undefined);
      if (isIncomplete && presetOf(provider).hasUserInfo && server.metadata.userinfo_endpoint) {
        const info = await openid.fetchUserInfo(config, tokens.access_token, idToken.sub);
        // An address and its confirmation must come from the same source.
        const { email, email_verified } = info.email && idToken.email_verified === undefined ? info : idToken;
        claims = { ...info, ...claims, email, email_verified };
      }
      return readProfile(provider, issuer, claims);
    });
  }

  private async serverOf(provider: LoginProvider): Promise<Server> {
    const { oauth, preset } = provider;
    if (preset === "PROVIDER_PRESET_GITHUB") return { metadata: githubMetadata(baseOf(provider)) };
    if (oauth) {
      const endpoints = { authorization_endpoint: oauth.authorizationUrl, token_endpoint: oauth.tokenUrl };
      return { metadata: { issuer: provider.issuer, ...endpoints, userinfo_endpoint: oauth.userInfoUrl } };
    }
    const url = new URL(`${authorityOf(provider)}/.well-known/openid-configuration`);
    return this.discovered.get(`${preset} ${url}`, async () => {
      const options = { [openid.customFetch]: this.fetchFor(provider), execute: [openid.allowInsecureRequests] };
      const metadata = (await openid.discovery(url, provider.clientId, undefined, undefined, options)).serverMetadata();
      // Given the document's own URL, the library leaves this check to its caller.
      const isTemplate = provider.tenant && metadata.issuer === `${baseOf(provider)}/{tenantid}/v2.0`;
      if (!isTemplate && !issuerAt(provider, metadata.issuer))
        throw providerFailed(
          provider,
          `calls itself ${quote(metadata.issuer)}, which is not its issuer in the user type`,
        );
      for (const name of ["authorization_endpoint", "token_endpoint", "jwks_uri"] as const) {
        const endpoint = URL.parse(String(metadata[name]));
        if (!endpoint || !isSecure(endpoint)) throw providerFailed(provider, `has no https URL as its ${name}`);
      }
      return { metadata };
    });
  }

  private fetchFor(provider: LoginProvider, signal?: AbortSignal): openid.CustomFetch {
    return async (url, { method, headers, body }) => {
      if (!isSecure(new URL(url))) throw providerFailed(provider, `has an endpoint without https, ${quote(url)}`);
      const request = { url, field: "the provider's URL", headers, body: body?.toString(), ...REQUEST_LIMITS };
      const answer = await this.fetcher.callApi({ ...request, method: method === "POST" ? "POST" : "GET" }, signal);
      const init = { status: answer.status, headers: { "content-type": answer.contentType ?? "" } };
      return new Response(new Uint8Array(answer.body), init);
    };
  }
}

function configure(
  provider: LoginProvider,
  secret: string,
  metadata: openid.ServerMetadata,
  fetch: openid.CustomFetch,
) {
  const methods = metadata.token_endpoint_auth_methods_supported;
  const isBasic = provider.basicAuth || (methods && !methods.includes("client_secret_post"));
  const text = secret && provider.preset === "PROVIDER_PRESET_APPLE" ? appleClientSecret(provider, secret) : secret;
  const authentication = text ? (isBasic ? openid.ClientSecretBasic : openid.ClientSecretPost)(text) : openid.None();
  const config = new openid.Configuration(metadata, provider.clientId, undefined, authentication);
  config[openid.customFetch] = fetch;
  // The fetch function insists on TLS itself, except on localhost.
  openid.allowInsecureRequests(config);
  return config;
}

/**
 * The library checks an ID token against one issuer, but Microsoft has one for each tenant, and Google two spellings.
 * So the token endpoint's response is kept, and checked again if it names another of the provider's issuers.
 */
async function exchangeCode(
  provider: LoginProvider,
  secret: string,
  server: Server,
  fetch: openid.CustomFetch,
  { callbackUrl, verifier, nonce }: Attempt,
  answer: URLSearchParams,
) {
  let tokenResponse: Response | undefined;
  let body: Claims = {};
  const fetchOnce: openid.CustomFetch = async (url, options) => {
    if (options.method !== "POST") return fetch(url, options);
    if (!tokenResponse) {
      const response = await fetch(url, options);
      body = Object(await response.json().catch(() => undefined));
      // GitHub reports errors with the status 200.
      if (body.error) {
        const lacksSecret = !secret && (body.error === "invalid_client" || response.status === 401);
        throw refusal(provider, body.error, body.error_description, lacksSecret ? NO_SECRET : "");
      }
      // A plain OAuth provider's ID token cannot be checked, and is not used.
      tokenResponse = Response.json(isPlainOauth(provider) ? { ...body, id_token: undefined } : body, response);
    }
    return tokenResponse.clone();
  };

  async function grantAs(issuer: string) {
    const config = configure(provider, secret, { ...server.metadata, issuer }, fetchOnce);
    openid.enableNonRepudiationChecks(config);
    if (server.keys) openid.setJwksCache(config, server.keys);
    const url = new URL(`${callbackUrl}?${answer}`);
    if (issuerAt(provider, answer.get("iss") ?? "")) url.searchParams.set("iss", issuer);
    const tokens = await openid.authorizationCodeGrant(config, url, {
      expectedState: answer.get("state") ?? "",
      pkceCodeVerifier: verifier,
      ...(!isPlainOauth(provider) && { expectedNonce: nonce, idTokenExpected: true }),
    });
    server.keys = openid.getJwksCache(config);
    return { config, tokens };
  }

  return grantAs(server.metadata.issuer).catch((error) => {
    const iss = claimedIssuer(body.id_token);
    return iss !== server.metadata.issuer && issuerAt(provider, iss) ? grantAs(iss) : Promise.reject(error);
  });
}

/** Reads a token's issuer, and checks nothing. */
function claimedIssuer(token: unknown): string {
  try {
    return String(JSON.parse(Buffer.from(String(token).split(".")[1] ?? "", "base64url").toString()).iss);
  } catch {
    return "";
  }
}

async function oauthClaims(provider: LoginProvider, config: openid.Configuration, token: string): Promise<Claims> {
  async function read(url: string): Promise<unknown> {
    const headers = new Headers({ accept: "application/json" });
    const response = await openid.fetchProtectedResource(config, token, new URL(url), "GET", undefined, headers);
    return response.ok ? response.json().catch(() => undefined) : undefined;
  }
  const url = config.serverMetadata().userinfo_endpoint as string;
  const user = await read(url);
  if (!isRecord(user)) throw providerFailed(provider, `did not return the user as JSON at ${quote(url)}`);
  if (provider.oauth) return user;
  const asksForEmails = provider.scopes.some((scope) => scope === "user" || scope === "user:email");
  const emails = asksForEmails ? await read(`${url}/emails?per_page=100`) : [];
  if (!Array.isArray(emails))
    throw providerFailed(provider, "did not list the user's addresses; a GitHub App needs the permission to read them");
  return githubClaims(user, emails);
}

/** The visitor could have removed the request for a fresh login from the URL. */
function checkFreshness(provider: LoginProvider, { auth_time }: openid.IDToken, { freshSince }: Attempt): void {
  const { freshLogin, reportsAuthTime } = presetOf(provider);
  if (!freshSince || !freshLogin.max_age || (auth_time === undefined && !reportsAuthTime)) return;
  if (Number(auth_time) >= freshSince - CLOCK_TOLERANCE_SECONDS) return;
  throw providerFailed(provider, "did not confirm a fresh login in auth_time");
}

function refusal(provider: LoginProvider, error: unknown, description: unknown, advice = ""): PlinthError {
  const code = /^[\w.-]{1,100}$/.test(String(error)) ? String(error) : "unknown_error";
  const problem = `refused the login with ${code}${description ? `: ${quote(description)}` : ""}${advice}`;
  return providerFailed(provider, problem, { provider_error: code });
}

/** Turns the library's errors into Plinth's. Their causes are left out, as they may hold tokens. */
async function explained<T>(provider: LoginProvider, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof openid.AuthorizationResponseError || error instanceof openid.ResponseBodyError)
      throw refusal(provider, error.error, error.error_description);
    if (!(error instanceof openid.ClientError)) throw error;
    const { cause } = error;
    // An error without a code wraps one that the fetch function threw.
    if (cause instanceof PlinthError || (cause instanceof Error && cause.name === "AbortError")) throw cause;
    const problem = error.code && cause instanceof Error ? cause.message : error.message;
    const status = cause instanceof Response ? ` (status ${cause.status})` : "";
    throw providerFailed(provider, `gave an answer that cannot be accepted: ${problem}${status}`);
  }
}
