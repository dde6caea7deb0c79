import type { ResolvedUserType } from "../user-type.js";

export function setCookie({ settings: { session } }: ResolvedUserType, token: string, lifetimeMs: number): string {
  const domain = session.cookieDomain && `; Domain=${session.cookieDomain}`;
  return `${session.cookieName}=${token}; Max-Age=${Math.ceil(lifetimeMs / 1000)}${domain}; Path=/; HttpOnly; Secure; SameSite=Lax`;
}

export const clearCookie = (userType: ResolvedUserType): string => setCookie(userType, "", 0);
