import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";
import { onTestFinished } from "vitest";

const LOGIN_PAGE = `<!doctype html><html lang="en"><title>Local provider</title>
<form method="post"><label>Name <input name="login"></label><button>Log in</button></form>`;

/**
 * Starts a real OpenID Connect provider on loopback. A server needs `host` in PLINTH_FETCH_ALLOW, and a user type needs
 * `provider`. Any name logs in without a password: "bob" is the subject "bob", with the confirmed address
 * bob@example.com, unless `accounts.bob` has other claims. The provider stops with the test, unless `forFile` is set.
 */
export async function startOidc({ callbackUrls = ["https://shop.example/callback"], forFile = false } = {}) {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${server.address().port}`;
  const issuer = `http://${host}`;
  const [clientId, clientSecret] = ["shop", "the shop's secret"];
  const accounts = {};
  const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
  const oidc = new Provider(issuer, {
    clients: [{ client_id: clientId, client_secret: clientSecret, redirect_uris: callbackUrls }],
    jwks: { keys: [key] },
    cookies: { keys: ["for tests only"] },
    claims: { email: ["email", "email_verified"], profile: ["name", "picture"] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({ sub, email: `${sub}@example.com`, email_verified: true, name: sub, ...accounts[sub] }),
    }),
  });

  async function interact(request, response) {
    if (request.method !== "POST") return response.writeHead(200, { "content-type": "text/html" }).end(LOGIN_PAGE);
    const accountId = new URLSearchParams(await text(request)).get("login");
    const grant = new oidc.Grant({ accountId, clientId });
    grant.addOIDCScope("openid email profile");
    await oidc.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }

  const paths = [];
  const serve = oidc.callback();
  server.on("request", (request, response) => {
    paths.push(request.url.split("?")[0]);
    if (!request.url.startsWith("/interaction/")) return serve(request, response);
    interact(request, response).catch((error) => response.writeHead(500).end(String(error)));
  });
  const close = () => server.close().closeAllConnections();
  if (!forFile) onTestFinished(close);

  /** Acts as a browser that opens `url` and logs in. Returns the callback URL that it is sent to, without opening it. */
  async function logIn(url, login, cookies = new Map()) {
    let next = new URL(url);
    while (next.origin === issuer) {
      const form = next.pathname.startsWith("/interaction/") && {
        method: "POST",
        body: new URLSearchParams({ login }),
      };
      const headers = { cookie: [...cookies.values()].join("; ") };
      const response = await fetch(next, { redirect: "manual", headers, ...form });
      const page = await response.text();
      for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
      if (!response.headers.has("location")) throw new Error(`The provider answered ${response.status}: ${page}`);
      next = new URL(response.headers.get("location"), next);
    }
    return next.href;
  }

  const provider = { name: "local", issuer, clientId, clientSecret, trustEmail: true };
  return { issuer, host, provider, accounts, paths, logIn, close };
}
