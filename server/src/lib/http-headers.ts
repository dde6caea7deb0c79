// Reads the headers of an HTTP request for content negotiation, caching and ranges.
import type { IncomingHttpHeaders } from "node:http";

/** Whether an Accept header names the type itself. Browsers send wildcards for formats that they cannot show. */
export const namesType = (accept: string | undefined, type: string): boolean => verdictOn(accept, type) ?? false;

/** Whether an Accept header allows the type, by the most specific of its entries that covers it. */
export const allowsType = (accept: string | undefined, type: string): boolean =>
  verdictOn(accept, type) ?? verdictOn(accept, type.replace(/\/.*/, "/*")) ?? verdictOn(accept, "*/*") ?? false;

/** Returns undefined if the header has no entry for the media range, and false if the entry has a weight of 0. */
function verdictOn(accept: string | undefined, range: string): boolean | undefined {
  for (const entry of (accept ?? "").split(",")) {
    const [name, ...parameters] = entry.split(";").map((part) => part.trim().toLowerCase());
    if (name === range) return !parameters.some((parameter) => /^q\s*=\s*0(\.0*)?$/.test(parameter));
  }
  return undefined;
}

/** Evaluates If-None-Match, in which a proxy may have made the tag weak. */
export function matchesEtag(header: string | undefined, etag: string): boolean {
  return (header ?? "").split(",").some((tag) => ["*", etag, `W/${etag}`].includes(tag.trim()));
}

/** Evaluates If-Match, which a weak tag never meets. A request without the header passes. */
export function meetsIfMatch(header: string | undefined, etag: string): boolean {
  return (header ?? "*").split(",").some((tag) => ["*", etag].includes(tag.trim()));
}

/**
 * Whether the request shows that a CDN or another shared cache forwarded it. Cloudflare and Fastly send CDN-Loop,
 * CloudFront sends X-Amz-Cf-Id, and HTTP asks every proxy to add itself to Via. Caddy does so, but has no cache.
 */
export function isFromSharedCache(headers: IncomingHttpHeaders): boolean {
  if (headers["cdn-loop"] || headers["x-amz-cf-id"]) return true;
  return headers.via?.split(",").some((hop) => !hop.endsWith(" Caddy")) ?? false;
}

/**
 * Returns the one range that is asked for, with an exclusive end. Undefined means the whole file, as for several
 * ranges.
 */
export function byteRange(
  header: string | undefined,
  size: number,
): { start: number; end: number } | "outside" | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header?.trim() ?? "") ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  return start < end ? { start, end } : "outside";
}
