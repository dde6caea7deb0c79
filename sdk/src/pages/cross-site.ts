// Tells the requests that the site's own pages made from those that another site made the browser send.
// Browsers send Sec-Fetch-Site to HTTPS and loopback addresses only. Elsewhere Origin or Referer says the same.

/** A GET for anything else, such as an image, may come from a text that a stranger put on the site. */
const DELIBERATE_DESTINATIONS = ["document", "frame", "iframe", "empty"];

/** A POST with neither header comes from no browser, so it carries nobody else's cookies. */
export function isCrossSitePost({ headers }: Request, url: URL, trustedOrigins: string[]): boolean {
  const [site, origin] = [headers.get("sec-fetch-site"), headers.get("origin")];
  if (origin && trustedOrigins.includes(origin)) return false;
  if (site) return site !== "same-origin" && site !== "none";
  return origin !== null && !isOwn(origin, url);
}

/**
 * Tells whether the visitor made this GET on one of the site's pages. A typed address does not count, as browsers
 * send a link in a mail program in the same way. A redirect keeps the headers of the request that led to it.
 */
export function isSameOriginGet({ method, headers }: Request, url: URL): boolean {
  const isPrefetch = ["sec-purpose", "purpose", "x-purpose", "x-moz"].some((name) => headers.has(name));
  if (method !== "GET" || isPrefetch) return false;
  const site = headers.get("sec-fetch-site");
  if (site) return site === "same-origin" && DELIBERATE_DESTINATIONS.includes(headers.get("sec-fetch-dest") ?? "empty");
  // Without Sec-Fetch-Dest, Accept tells a page from an image.
  return isOwn(headers.get("referer") ?? "", url) && /\btext\/html\b/.test(headers.get("accept") ?? "");
}

/** HTTPS counts even if `url` has HTTP, since a proxy may have ended the TLS connection. */
function isOwn(address: string, url: URL): boolean {
  if (!URL.canParse(address)) return false;
  const { host, protocol } = new URL(address);
  return host === url.host && (protocol === "https:" || protocol === url.protocol);
}
