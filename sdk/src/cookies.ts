type NodeHeaders = { cookie?: string | undefined; "user-agent"?: string | undefined };
type FetchHeaders = { get(name: string): string | null };
type Append = (name: string, value: string) => unknown;
/** `getAll` tells a store from other things that have a `set`, such as Hono's context. */
type CookieStore = { getAll(): unknown; set(name: string, value: string, options: CookieToSet["options"]): unknown };
type CookieTarget = { append: Append } | { headers: { append: Append } } | { appendHeader: Append } | CookieStore;

/** Browsers keep no cookie for longer than 400 days, and Hono refuses to set one that asks for more. */
export const MAX_COOKIE_AGE_MS = 400 * 86_400_000;

/** A cookie in the form that web frameworks take. Its value is decoded, since they encode it. */
export interface CookieToSet {
  name: string;
  value: string;
  /** The lifetime is always given as `expires`, since `maxAge` means milliseconds to Express and seconds to others. */
  options: {
    path: string;
    domain?: string;
    expires?: Date;
    httpOnly: boolean;
    secure: boolean;
    sameSite?: "strict" | "lax" | "none";
  };
}

/** A Cookie header's value; a Fetch Request or its Headers; or a request of node:http, Express or Fastify. */
export type WebRequest = string | null | undefined | FetchHeaders | { headers: FetchHeaders | NodeHeaders };

export function headerOf(request: WebRequest, name: keyof NodeHeaders): string {
  if (!request || typeof request === "string") return (name === "cookie" && request) || "";
  const headers = "headers" in request ? request.headers : request;
  return (
    (typeof (headers as FetchHeaders).get === "function"
      ? (headers as FetchHeaders).get(name)
      : (headers as NodeHeaders)[name]) ?? ""
  );
}

/**
 * Returns a request's cookies, decoded, as RenderPage takes them. If two have the same name, the first wins, since a
 * browser sends the one with the longer path first.
 */
export function cookiesOf(request: WebRequest): Record<string, string> {
  const cookies = new Map<string, string>();
  for (const pair of headerOf(request, "cookie").split(";")) {
    const [name, value] = splitPair(pair);
    if (name && pair.includes("=") && name !== "__proto__" && !cookies.has(name))
      cookies.set(name, decoded(value.replace(/^"(.*)"$/, "$1")));
  }
  return Object.fromEntries(cookies);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Parses the `setCookies` of a visit or a response, for a framework's own way to set cookies:
 * `for (const { name, value, options } of cookiesToSet(visit)) response.cookie(name, value, options)`.
 */
export function cookiesToSet({ setCookies }: { setCookies: string[] }): CookieToSet[] {
  return setCookies.map((header) => {
    const [[name, value] = ["", ""], ...rest] = header.split(";").map(splitPair);
    const attributes = new Map(rest.map(([key, text]) => [key.toLowerCase(), text]));
    const [domain, expires] = [attributes.get("domain"), expiryOf(attributes)];
    const sameSite = attributes.get("samesite")?.toLowerCase() as CookieToSet["options"]["sameSite"];
    const options = {
      path: attributes.get("path") ?? "/",
      httpOnly: attributes.has("httponly"),
      secure: attributes.has("secure"),
      ...(domain && { domain }),
      ...(expires && { expires }),
      ...(sameSite && { sameSite }),
    };
    return { name, value: decoded(value), options };
  });
}

function splitPair(pair: string): [name: string, value: string] {
  const [name = "", ...value] = pair.split("=");
  return [name.trim(), value.join("=").trim()];
}

function expiryOf(attributes: Map<string, string>): Date | undefined {
  const [maxAge, expires, now] = [attributes.get("max-age"), attributes.get("expires"), Date.now()];
  const time = maxAge ? now + Number(maxAge) * 1000 : Date.parse(expires ?? "");
  if (Number.isNaN(time)) return undefined;
  // A cookie that is to be deleted gets the earliest date, which has passed even if the browser's clock is slow.
  return new Date(time <= now ? 0 : Math.min(time, now + MAX_COOKIE_AGE_MS));
}

/**
 * Adds the `setCookies` of a visit or a response to Fetch Headers, a Fetch Response, a node:http response or a cookie
 * store such as SvelteKit's, and returns it. Send what it returns: a Response whose headers are immutable, as from
 * `Response.redirect` or `fetch`, is replaced by a copy.
 */
export function withCookies<Target extends CookieTarget>(target: Target, source: { setCookies: string[] }): Target {
  const known: CookieTarget = target;
  const appendAll = (append: Append) => {
    for (const value of source.setCookies) append("set-cookie", value);
  };
  if ("appendHeader" in known) appendAll(known.appendHeader.bind(known));
  else if ("append" in known) appendAll(known.append.bind(known));
  else if ("headers" in known) {
    try {
      withCookies(known.headers, source);
    } catch (error) {
      // Fetch has no way to ask whether headers are immutable.
      if (!("body" in known)) throw error;
      const { body, status, statusText, headers } = known as Response;
      const copy = new Response(body, { status, statusText, headers: withCookies(new Headers(headers), source) });
      return copy as CookieTarget as Target;
    }
  } else if ("getAll" in known) {
    for (const { name, value, options } of cookiesToSet(source)) known.set(name, value, options);
  } else
    throw new TypeError("withCookies takes a response, its headers or a cookie store; for others, see cookiesToSet");
  return target;
}
