// This is the shop's web server. Its settings are in README.md.
import { readFile } from "node:fs/promises";
import { serve } from "@hono/node-server";
import { getConnInfo } from "@hono/node-server/conninfo";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { csrf } from "hono/csrf";
import { html } from "hono/html";
import { HTTPException } from "hono/http-exception";
import { secureHeaders } from "hono/secure-headers";
import { connect, redirectProviderPost, withCookies } from "plinth-sdk";
import { account } from "./account.mjs";
import { cart } from "./cart.mjs";
import { catalog } from "./catalog.mjs";
import { editor, editorsView } from "./editor.mjs";
import { page } from "./layout.mjs";
import { login } from "./login.mjs";
import { methods } from "./methods.mjs";
import { explain } from "./refusals.mjs";

const { PLINTH_GRPC_ADDRESS: address, SHOP_KEY, SHOP_EDITOR_KEY, PORT = 3000 } = process.env;
const plinth = connect({ address, key: SHOP_KEY, timeoutMs: 30_000 });
const backOffice = connect({ address, key: SHOP_EDITOR_KEY, timeoutMs: 30_000 });
const FILES = [
  ["/style.css", "text/css", "./style.css"],
  ["/browser.mjs", "text/javascript", "./browser.mjs"],
  ["/passkeys.js", "text/javascript", "plinth-sdk/passkeys"],
];

const app = new Hono();
// Apple answers with a post from its own site, so this route comes before the check against those.
app.post("/login/callback", (c) => redirectProviderPost(c.req.raw));
app.use(csrf(), secureHeaders({ referrerPolicy: "same-origin", contentSecurityPolicy: { scriptSrc: ["'self'"] } }));
app.use(bodyLimit({ maxSize: 25e6, onError: (c) => c.text("A photo or a form may have at most 25 MB.", 413) }));
app.post("*", async (c, next) =>
  (await c.req.parseBody().catch(() => false)) ? next() : c.text("That form is cut short.", 400),
);
for (const [path, type, source] of FILES) {
  const content = await readFile(new URL(import.meta.resolve(source)));
  app.get(path, (c) => c.body(content, 200, { "content-type": type }));
}

app.use(async (c, next) => {
  const visit = await plinth.visit(c.req.raw, { clientAddress: getConnInfo(c).remote.address });
  c.set("plinth", plinth);
  c.set("visit", visit);
  // The pages reach objects only as the visitor, so the rules in setup.mjs decide what each one gets.
  c.set("products", plinth.collection("/Products").as(visit));
  c.set("orders", plinth.collection("/Orders").as(visit));
  const view = editorsView(c);
  // Only an editor's pages are read with the key that can see drafts.
  c.set("texts", (names) => (view ? backOffice : plinth).texts(names, view));
  c.set("view", view);
  c.header("cache-control", "private, no-cache");
  await next();
  withCookies(c.res, visit);
});
for (const routes of [catalog, cart, login, account, methods]) app.route("/", routes);
app.route("/edit", editor(backOffice));

app.notFound((c) => page(c, { title: "Not found", status: 404 }, html`<p>There is no such page.</p>`));
app.onError((error, c) => {
  if (error instanceof HTTPException) return error.getResponse();
  const problem = explain(error);
  if (problem && c.var.visit) return page(c, { title: "That did not work", status: 422, problem });
  console.error(error);
  return c.text("The shop is out of order. Please try again in a moment.", 503);
});

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(PORT) }, ({ port }) => console.log(`Serving on ${port}`));
