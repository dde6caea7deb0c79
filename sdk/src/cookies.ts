type NodeHeaders = { cookie?: string | undefined; "user-agent"?: string | undefined };
type FetchHeaders = { get(name: string): string | null };
type Append = (name: string, value: string) => unknown;
type CookieTarget = { append: Append } | { headers: { append: Append } } | { appendHeader: Append };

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
    const [, name = "", value = ""] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    const key = name.trim();
    if (key && key !== "__proto__" && !cookies.has(key))
      cookies.set(key, decoded(value.trim().replace(/^"(.*)"$/, "$1")));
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
 * Adds the `setCookies` of a visit or a response to Fetch Headers, a Fetch Response or a node:http response, and
 * returns it.
 */
export function withCookies<Target extends CookieTarget>(
  target: Target,
  { setCookies }: { setCookies: string[] },
): Target {
  const known: CookieTarget = target;
  for (const value of setCookies) {
    if ("appendHeader" in known) known.appendHeader("set-cookie", value);
    else ("append" in known ? known : known.headers).append("set-cookie", value);
  }
  return target;
}
