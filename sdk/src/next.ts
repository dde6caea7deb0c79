// Gives a Next.js app the visitor's session, in the Node.js and edge runtimes alike.
//
// Next lets Server Actions, route handlers and middleware set cookies, but not server components. A check in a server
// component may be the one that Plinth answers with the cookie's renewal, which then cannot be sent. So the cookie is
// always set for as long as browsers allow, and needs no renewal to outlive its session, which the server ends. A call
// that could replace the token is refused there before it is sent, since the browser would keep the dead token.
import { cookies, headers } from "next/headers.js";
import { type NextFetchEvent, type NextRequest, NextResponse } from "next/server.js";
import { cookiesToSet, MAX_COOKIE_AGE_MS } from "./cookies.js";
import { invalidField } from "./error.js";
import { checkOptions } from "./options.js";
import { Visit, type VisitOptions } from "./visit.js";

type Identity = Parameters<typeof Visit.open>[0];
type CookieStore = Awaited<ReturnType<typeof cookies>>;

export interface NextSessionsOptions extends Pick<VisitOptions, "userType" | "cookieName" | "timeoutMs" | "retries"> {
  /**
   * How many proxies, each of which adds to X-Forwarded-For, every request passes before it reaches Next. Plinth then
   * gets the address that the outermost one saw. The default is 0: the header is ignored, as a client can write it.
   */
  trustedProxies?: number;
}

/** Returns the response to send, or nothing to let the request go on. */
export type VisitMiddleware = (
  visit: Visit,
  request: NextRequest,
  event: NextFetchEvent,
) => Response | undefined | Promise<Response | undefined>;

export interface NextSessions {
  /**
   * Returns the visit in a server component, a Server Action or a route handler. The callers within one render, action
   * or handler share one check. Each change sets its cookie at once, so an action may then redirect or throw.
   * In a server component the visit is read-only, but for `takeMessages`, and can list passkeys and identities.
   */
  currentVisit(): Promise<Visit>;
  /** Makes the function for `middleware.ts` or `proxy.ts`. It puts the visit's cookies on whatever is returned. */
  withVisit(middleware: VisitMiddleware): (request: NextRequest, event: NextFetchEvent) => Promise<Response>;
}

/** Binds a client to Next's requests: `export const { currentVisit, withVisit } = nextSessions(plinth)`. */
export function nextSessions(plinth: { identity: Identity }, options: NextSessionsOptions = {}): NextSessions {
  const { trustedProxies = 0, ...visitOptions } = options;
  checkOptions(visitOptions, ["userType", "cookieName", "timeoutMs", "retries"]);
  if (!Number.isInteger(trustedProxies) || trustedProxies < 0)
    throw invalidField("trustedProxies", `must be the number of proxies in front of Next, not ${trustedProxies}`);

  /** Unlike the Cookie header, Next's store also holds what middleware or an action has set during this request. */
  function open(identity: Identity, store: Pick<CookieStore, "getAll">, received: Pick<Headers, "get">) {
    const cookie = store
      .getAll()
      .map(({ name, value }) => `${name}=${encodeURIComponent(value ?? "")}`)
      .join("; ");
    const forwardedFor = trustedProxies ? received.get("x-forwarded-for") : undefined;
    const clientAddress = forwardedFor?.split(",").at(-trustedProxies)?.trim();
    const request = { headers: { cookie, "user-agent": received.get("user-agent") ?? undefined } };
    return Visit.open(identity, request, { ...visitOptions, clientAddress });
  }

  // A request has one store for its action or handler, and another for its render, which so sees the action's changes.
  const visits = new WeakMap<CookieStore, Promise<Visit>>();

  return {
    async currentVisit() {
      const [store, received] = await Promise.all([cookies(), headers()]);
      const visit = visits.get(store) ?? open(settingCookies(plinth.identity, store), store, received);
      visits.set(store, visit);
      return visit;
    },

    withVisit: (middleware) => async (request, event) => {
      const visit = await open(plinth.identity, request.cookies, request.headers);
      const response = (await middleware(visit, request, event)) ?? NextResponse.next();
      if (!visit.setCookies.length) return response;
      // The copy's headers are mutable, and what is set through its `cookies` also reaches the page that follows.
      const copy = new NextResponse(response.body, response);
      setSessionCookies(copy.cookies, visit);
      return copy;
    },
  };
}

const ALLOWED_WHILE_RENDERING: readonly (keyof Identity)[] = [
  "checkSession",
  "takeStatusMessages",
  "listPasskeys",
  "listIdentities",
];

/** Wraps the client, so that each call puts its cookies into the store, and none is sent that could lose one. */
function settingCookies(identity: Identity, store: CookieStore): Identity {
  const wrap =
    (method: keyof Identity) =>
    async (...parameters: unknown[]) => {
      // The store is asked for again, as an action's visit may be used in `after`, when the response has gone.
      if (!ALLOWED_WHILE_RENDERING.includes(method) && !isWritable(await cookies())) {
        throw new Error(
          "The visit is read-only here, since Next.js cannot set cookies in a server component or after the " +
            "response. Nothing was changed. Make this call in a Server Action, a route handler or middleware.",
        );
      }
      const response: { setCookies?: string[] } = await Reflect.apply(identity[method], identity, parameters);
      if (response.setCookies && isWritable(store)) setSessionCookies(store, { setCookies: response.setCookies });
      return response;
    };
  const methods = Object.keys(identity) as (keyof Identity)[];
  return { ...identity, ...Object.fromEntries(methods.map((method) => [method, wrap(method)])) };
}

/**
 * Next has no way to ask this but to set a cookie, which would be sent. Its read-only store is the request's cookies,
 * which have a `size`, and its writable store is the response's, which have none.
 */
const isWritable = (store: CookieStore): boolean => !("size" in store);

function setSessionCookies(store: Pick<CookieStore, "set">, source: { setCookies: string[] }): void {
  for (const { name, value, options } of cookiesToSet(source)) {
    const expires = new Date(value ? Date.now() + MAX_COOKIE_AGE_MS : 0);
    store.set(name, value, { ...options, expires });
  }
}
