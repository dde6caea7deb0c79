// Builds the handler's HTTP responses.
import { withCookies } from "../cookies.js";
import type { RenderPageResponse } from "../gen/plinth/v1/pages.js";

const NOSNIFF = { "x-content-type-options": "nosniff" };
const STATUSES_WITHOUT_BODY = [204, 205, 304];

/** The request is wrong. The message is for the visitor. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

function respond(text: string, status: number, headers: Record<string, string>): Response {
  if (STATUSES_WITHOUT_BODY.includes(status)) return new Response(null, { status, headers });
  const body = new TextEncoder().encode(text);
  return new Response(body, { status, headers: { ...NOSNIFF, ...headers, "content-length": String(body.length) } });
}

export const plainResponse = (status: number, message: string, headers: Record<string, string> = {}): Response =>
  respond(`${message}\n`, status, {
    "content-type": "text/plain; charset=utf-8",
    "cache-control": "no-store",
    ...headers,
  });

/** The text is sent as UTF-8, whatever charset the template has named. */
export function pageResponse(page: RenderPageResponse): Response {
  const type = `${page.mimeType.replace(/;\s*charset=[^;]*/gi, "")}; charset=utf-8`;
  const headers = { ...page.headers, "content-type": type, ...(page.redirectUrl && { location: page.redirectUrl }) };
  return withCookies(respond(page.text, page.httpStatus, headers), page);
}

/** Following the link is a request from the site itself. No other site may frame the page to get it clicked. */
export function confirmationResponse(url: URL, page: RenderPageResponse): Response {
  const escaped = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  const text = `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width">
<title>Continue?</title>
<h1>Continue?</h1>
<p>This address logs you in or out, or changes something on this site. You did not come from one of the site's pages,
so nothing has been done yet. Continue only if you meant to.</p>
<p><a href="${escaped(ownPath(url) + url.search)}">Continue to ${escaped(url.pathname + url.search)}</a></p>
`;
  const response = respond(text, 403, {
    "content-type": "text/html; charset=utf-8",
    "cache-control": "no-store",
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
    "referrer-policy": "same-origin",
  });
  return withCookies(response, page);
}

/** Returns the URL's path for a link, where two leading slashes would name another host. */
export const ownPath = (url: URL): string => url.pathname.replace(/\/+/g, "/");

export function fileResponse(file: Response, page: RenderPageResponse): Response {
  const response = new Response(file.body, { status: file.status, headers: file.headers });
  const { headers } = response;
  const type = headers.get("content-type") ?? "";
  if (page.file?.charset && /^text\/[^;]*$/.test(type))
    headers.set("content-type", `${type}; charset=${page.file.charset}`);
  // Without this, a browser guesses how long the file stays fresh.
  if (!headers.has("cache-control")) headers.set("cache-control", "no-cache");
  for (const [name, value] of Object.entries({ ...NOSNIFF, ...(file.status < 400 && page.headers) }))
    headers.set(name, value);
  return response;
}
