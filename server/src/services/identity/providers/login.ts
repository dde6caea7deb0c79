// A login through a provider takes two calls. Between them, a challenge of the browser's session holds the PKCE verifier,
// the nonce and what the visitor asked for, and its secret travels as the `state`.
import { randomNonce, randomPKCECodeVerifier } from "openid-client";
import type {
  FinishProviderLoginRequest,
  FinishProviderLoginResponse,
  StartProviderLoginRequest,
  StartProviderLoginResponse,
} from "#gen/identity.js";
import { checkCharacters, invalidField, notFound, PlinthError, quote, required } from "../../../api/errors.js";
import type { IdentityCall } from "../call.js";
import { challengeInvalid, ensureSession, issueChallenge, spendChallenge } from "../logins/challenges.js";
import { recordFailedLogin, sessionToReauthenticate } from "../logins/complete.js";
import { checkSession } from "../sessions/sessions.js";
import { subjectByToken } from "../users/subject.js";
import type { Attempt } from "./client.js";
import { linkIdentity } from "./manage.js";
import { authorityOf } from "./presets.js";
import { callbackUrlOf, returnUrlOf } from "./redirects.js";
import { logInByProfile, METHOD } from "./users.js";

const MAX_ANSWER_CHARACTERS = 16_384;

interface StartedLogin extends Attempt {
  provider: string;
  authority: string;
  returnUrl: string;
  extended: boolean;
  reauthenticate: boolean;
  link: boolean;
}

function providerNamed({ userType }: IdentityCall, name: string) {
  const provider = userType.settings.providers.find((one) => one.name === name);
  if (!provider) throw notFound("provider", name);
  const secret = userType.clientSecrets.get(name) ?? "";
  if (!secret && provider.preset !== "PROVIDER_PRESET_UNSPECIFIED")
    throw invalidField("provider", `is ${quote(name)}, which has no client_secret in the user type yet`);
  return { provider, secret };
}

export async function startProviderLogin(
  call: IdentityCall,
  request: StartProviderLoginRequest,
): Promise<StartProviderLoginResponse> {
  const { extended, reauthenticate, link } = request;
  const { redirects } = call.userType.settings;
  const { provider } = providerNamed(call, required(request.provider, "provider"));
  if (link && (reauthenticate || extended))
    throw invalidField("link", "cannot go with reauthenticate or extended, as it logs nobody in");
  const started: StartedLogin = {
    provider: provider.name,
    authority: authorityOf(provider),
    callbackUrl: callbackUrlOf(redirects, request.callbackUrl),
    returnUrl: returnUrlOf(redirects, request.returnUrl),
    verifier: randomPKCECodeVerifier(),
    nonce: randomNonce(),
    freshSince: reauthenticate ? Math.floor(Date.now() / 1000) : undefined,
    extended,
    reauthenticate,
    link,
  };
  if (link) await subjectByToken(call, request.token, { recent: true });
  if (reauthenticate) await sessionToReauthenticate(call, request.token);
  const url = await call.identity.providerClient.authorizationUrl(provider, started);
  const { token, setCookies } = await ensureSession(call, request.token);
  url.searchParams.set("state", await issueChallenge(call, { kind: "provider", token, data: started }));
  // Apple does not read "+" as a space.
  url.search = url.search.replaceAll("+", "%20");
  return { url: url.href, token, setCookies };
}

export async function finishProviderLogin(
  call: IdentityCall,
  { token, url }: FinishProviderLoginRequest,
): Promise<FinishProviderLoginResponse> {
  checkCharacters(required(url, "url"), "url", MAX_ANSWER_CHARACTERS);
  const answer = new URLSearchParams(url.replace(/^(https?:\/\/|\/)[^?]*/i, "").replace(/#.*/s, ""));
  const state = answer.get("state");
  if (!state) throw invalidField("url", "has no state, so it is not a provider's answer");
  const started = await spendChallenge<StartedLogin>(call, "provider", token, state);
  const { provider, secret } = providerNamed(call, started.provider);
  // The code is only for the issuer that gave it.
  if (authorityOf(provider) !== started.authority) throw challengeInvalid();

  const { returnUrl, extended, reauthenticate } = started;
  const profile = await call.identity.providerClient
    .redeem(provider, secret, started, answer, call.context.signal)
    .catch(async (error) => {
      if (error instanceof PlinthError && error.reason === "LOGIN_FAILED")
        await recordFailedLogin(call, call.sql, METHOD);
      throw error;
    });
  if (!started.link)
    return { ...(await logInByProfile(call, profile, { token, extended, reauthenticate, returnUrl })), returnUrl };
  await linkIdentity(call, await subjectByToken(call, token), profile);
  return { ...(await checkSession(call, token)), token, returnUrl, isNewUser: false };
}
