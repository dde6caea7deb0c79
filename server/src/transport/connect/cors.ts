// CORS for the API address. Every call has a content type and a key that a browser sends across origins only after a
// preflight, and no call is authorised by a cookie, so a page on an origin that is not listed can make none.
import type { ServerResponse } from "node:http";
import { quote } from "../../api/errors.js";
import type { SettingsReader } from "../../platform/settings/reader.js";

const EXPOSED = "x-request-id, retry-after, trailer-x-request-id, trailer-plinth-started";
/** Chromium keeps a preflight's answer no longer than this. */
const MAX_AGE_SECONDS = "7200";

export function readCorsOrigins(reader: SettingsReader): string[] {
  const entries = reader.text("PLINTH_CORS_ORIGINS")?.split(/[\s,]+/) ?? [];
  return entries.filter(Boolean).flatMap((entry) => {
    const url = URL.canParse(entry) && !entry.includes("*") ? new URL(entry) : undefined;
    if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
    reader.problems.push(`PLINTH_CORS_ORIGINS must list origins such as https://example.com, not ${quote(entry)}`);
    return [];
  });
}

/** Lets a page on `origin` read the response. */
export function allowOrigin(response: ServerResponse, origin: string): void {
  response.setHeader("access-control-allow-origin", origin);
  response.setHeader("access-control-expose-headers", EXPOSED);
}

/** Answers the preflight of a listed origin, whose pages may send any header. */
export function answerPreflight(response: ServerResponse): void {
  response.writeHead(204, {
    "access-control-allow-methods": "GET, POST",
    "access-control-allow-headers": response.req.headers["access-control-request-headers"] ?? "",
    "access-control-max-age": MAX_AGE_SECONDS,
  });
  response.end();
}
