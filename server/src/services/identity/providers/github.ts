// GitHub is a plain OAuth 2 provider whose confirmed addresses take a second call.
import type { ServerMetadata } from "openid-client";
import { isRecord } from "../../../lib/json/is-record.js";
import type { Claims } from "./presets.js";

export function githubMetadata(base: string): ServerMetadata {
  const { host } = new URL(base);
  // GitHub Enterprise Server has its API on the same host.
  const api = /^github\.com$|\.ghe\.com$/.test(host) ? `https://api.${host}` : `${base}/api/v3`;
  return {
    issuer: `${base}/login/oauth`,
    authorization_endpoint: `${base}/login/oauth/authorize`,
    token_endpoint: `${base}/login/oauth/access_token`,
    userinfo_endpoint: `${api}/user`,
  };
}

/** Gives a user the standard claims. */
export function githubClaims(user: Claims, emails: unknown[]): Claims {
  const listed = emails.filter(isRecord);
  const confirmed = listed.filter(({ verified }) => verified === true);
  const chosen = confirmed.find(({ primary }) => primary) ?? confirmed[0] ?? listed.find(({ primary }) => primary);
  return {
    ...user,
    sub: user.id,
    picture: user.avatar_url,
    preferred_username: user.login,
    email: chosen?.email ?? user.email,
    email_verified: chosen?.verified === true,
  };
}
