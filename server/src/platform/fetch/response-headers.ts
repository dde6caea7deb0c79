export type ResponseHeaders = Record<string, string | string[] | undefined>;

/** HTTP caches treat any greater number of seconds as this one. */
const MAX_SECONDS = 2 ** 31;

/**
 * Returns a header's first value. It has a character for each byte, so `trim` would take the last byte of "à" for a
 * space.
 */
export const first = (value: ResponseHeaders[string]) =>
  [value].flat()[0]?.replace(/(?<![ \t])[ \t]+$/, "") || undefined;

/** Returns the elements of a comma-separated header, in lowercase. */
export function elements(value: ResponseHeaders[string]): string[] {
  const all = [value ?? []].flat().join().toLowerCase().split(",");
  return all.map((element) => element.trim()).filter(Boolean);
}

function seconds(text = ""): number | undefined {
  return /^\d+$/.test(text) ? Math.min(Number(text), MAX_SECONDS) : undefined;
}

/** Date.parse alone would read "0" as a year, and a date with no zone as local. */
export function httpTime(text = ""): number | undefined {
  if (!/\d\d:\d\d:\d\d/.test(text)) return undefined;
  const parsed = Date.parse(/:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(parsed) ? undefined : parsed;
}

/** Returns how much longer a shared cache may use the response, by RFC 9111, or undefined if the origin does not say. */
export function freshSeconds(headers: ResponseHeaders, now: number): number | undefined {
  const directives = elements(headers["cache-control"]);
  if (directives.includes("no-store") || directives.includes("no-cache")) return 0;
  const stated = (name: string) => {
    const directive = directives.find((text) => text.startsWith(`${name}=`));
    return directive === undefined ? undefined : (seconds(directive.slice(name.length + 1).replaceAll('"', "")) ?? 0);
  };
  let lifetime = stated("s-maxage") ?? stated("max-age");
  if (lifetime === undefined) {
    if (headers.expires === undefined) return undefined;
    // The expiry is compared with the origin's own clock, which may be wrong.
    lifetime = ((httpTime(first(headers.expires)) ?? 0) - (httpTime(first(headers.date)) ?? now)) / 1000;
  }
  return Math.max(0, Math.floor(lifetime - (seconds(first(headers.age)) ?? 0)));
}

export function retryAfterMs(headers: ResponseHeaders, now: number): number | undefined {
  const text = first(headers["retry-after"]);
  const until = httpTime(text);
  if (until !== undefined) return Math.max(0, until - (httpTime(first(headers.date)) ?? now));
  const wait = seconds(text);
  return wait === undefined ? undefined : wait * 1000;
}

/** Returns a Content-Type without its parameters. */
export const mimeTypeOf = (contentType = ""): string => contentType.replace(/;.*/s, "").trim().toLowerCase();
