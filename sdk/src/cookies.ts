import type {
  CheckSessionResponse,
  IdentityClient,
  LoginRequest,
  LoginResponse,
  LogoutResponse,
} from "./gen/plinth/v1/identity.js";
import type { Options } from "./iterate.js";
import type { Patience } from "./transport/line.js";

type NodeHeaders = { cookie?: string | undefined; "user-agent"?: string | undefined };
type FetchHeaders = { get(name: string): string | null };
type Append = (name: string, value: string) => unknown;
type CookieTarget = { append: Append } | { headers: { append: Append } } | { appendHeader: Append };

/** A Cookie header's value; a Fetch Request or its Headers; or a request of node:http, Express or Fastify. */
export type WebRequest = string | null | undefined | FetchHeaders | { headers: FetchHeaders | NodeHeaders };

export interface SessionOptions {
  /** Default "user". */
  userType?: string;
  /** If the user type has one of its own. */
  cookieName?: string;
}

function headerOf(request: WebRequest, name: keyof NodeHeaders): string {
  if (!request || typeof request === "string") return (name === "cookie" && request) || "";
  const headers = "headers" in request ? request.headers : request;
  return (
    (typeof (headers as FetchHeaders).get === "function"
      ? (headers as FetchHeaders).get(name)
      : (headers as NodeHeaders)[name]) ?? ""
  );
}

/** Decoded, as RenderPage takes them. Of two with one name the first counts, which a browser sends for the longer path. */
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

/** Adds an answer's `setCookies` to Fetch Headers, a Fetch Response or a response of node:http, and returns that. */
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

/** Identity's session calls, with the token taken from the browser's cookie. Send each answer's `setCookies` back. */
export class Sessions {
  private readonly userType: string;
  private readonly cookieName: string;

  constructor(
    private readonly identity: IdentityClient<Patience>,
    { userType = "user", cookieName = `plinth_${userType}` }: SessionOptions = {},
  ) {
    this.userType = userType;
    this.cookieName = cookieName;
  }

  /** For Identity's other calls: `plinth.identity.updateProfile({ ...sessions.of(request), fields })`. */
  of(request: WebRequest): { userType: string; token: string } {
    const cookies = cookiesOf(request);
    const token = Object.hasOwn(cookies, this.cookieName) ? (cookies[this.cookieName] as string) : "";
    // A mangled cookie is no session, rather than a request that is refused.
    return { userType: this.userType, token: /^[!-~]{1,200}$/.test(token) ? token : "" };
  }

  check(request: WebRequest, options?: Options): Promise<CheckSessionResponse> {
    return this.identity.checkSession(this.of(request), options);
  }

  /** The data of the session so far, such as a cart, carries over. Give `clientAddress`, so that guessing is slowed. */
  login(
    request: WebRequest,
    credentials: Partial<Omit<LoginRequest, "userType" | "previousToken">>,
    options?: Options,
  ): Promise<LoginResponse> {
    const { userType, token: previousToken } = this.of(request);
    return this.identity.login(
      { userAgent: headerOf(request, "user-agent"), ...credentials, userType, previousToken },
      options,
    );
  }

  logout(request: WebRequest, { soft, ...options }: Options & { soft?: boolean } = {}): Promise<LogoutResponse> {
    return this.identity.logout({ ...this.of(request), soft }, options);
  }
}
