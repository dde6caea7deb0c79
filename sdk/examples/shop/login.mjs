// The ways to log in: a password, a provider, a passkey, and a link or code by mail. Each keeps the cart.
import { Hono } from "hono";
import { html } from "hono/html";
import { hasReason } from "plinth-sdk";
import { button, done, email, field, formPage, onward, page, passkeyForm, password } from "./layout.mjs";
import { credentialOf, providers } from "./methods.mjs";
import { explain } from "./refusals.mjs";

export const login = new Hono();

const code = (label) => field(label, "code", { autocomplete: "one-time-code" });
const APP_CODE = "Code from your authenticator app, or a backup code";

/** Runs a login, and leads on, or to the second step if the account has one. */
async function finish(c, logIn) {
  try {
    // Only a login that began at a provider has a `returnUrl` of its own.
    const { returnUrl = "/" } = (await logIn(c.var.visit)) ?? {};
    return done(c, returnUrl === "/" ? onward(c) : returnUrl);
  } catch (error) {
    if (!hasReason(error, "SECOND_FACTOR_REQUIRED")) throw error;
    return done(c, `/login/second-step?next=${onward(c)}`);
  }
}

const otherWays = (c) => html`<div class="card ways"><h2>Or, without a password</h2>
  ${providers.map(({ name, label }) => button(`Continue with ${label}`, `/login/provider?next=${onward(c)}`, { name }))}
  ${passkeyForm("Use a passkey", "get", `/login/passkey?next=${onward(c)}`)}
  <a href="/login/mail?next=${onward(c)}" class="button">E-mail me a link</a></div>`;

const loginPage = (
  c,
  typed = {},
) => html`<div class="pair"><form method="post" action="/login?next=${onward(c)}" class="card">
  ${email(typed.email ?? c.var.visit.session.name, "username webauthn")}${password("current")}
  <label><input type="checkbox" name="remember"> Remember me</label><button>Log in</button>
  <a href="/forgot">Forgot your password?</a><a href="/signup?next=${onward(c)}">Create an account</a></form>${otherWays(c)}</div>`;

/** Shows the login page again, so that the visitor can try another way. */
const refusal = (c, wording) => (error) => {
  const problem = explain(error, wording);
  return problem ? page(c, { title: "Log in", problem, status: 422 }, loginPage(c)) : Promise.reject(error);
};

formPage(login, "/login", "Log in", loginPage, (c, { email, password, remember }) =>
  finish(c, (visit) => visit.login({ name: email, password, extended: Boolean(remember) })),
);

login.post("/login/provider", async (c) => {
  const { name } = await c.req.parseBody();
  return done(c, await c.var.visit.startProviderLogin(name, { returnUrl: onward(c) }));
});

login.get("/login/callback", (c) =>
  finish(c, (visit) => visit.finishProviderLogin(c.req.raw)).catch(refusal(c, "provider")),
);

login.post("/login/passkey/options", async (c) => {
  const { email } = await c.req.parseBody();
  return c.json(await c.var.visit.startPasskeyLogin({ name: email }));
});

login.post("/login/passkey", async (c) => {
  const credential = credentialOf(await c.req.parseBody());
  return finish(c, (visit) => visit.finishPasskeyLogin(credential)).catch(refusal(c, "passkey"));
});

const codeForm = (c, typed) => html`<p>Open the link in our message, or type its code here.</p>
  <form method="post" action="/login/code?next=${onward(c)}" class="card">${email(typed.email)}${code("Code")}
  <button>Log in</button><a href="/login/mail?next=${onward(c)}">Send a new message</a></form>`;

formPage(
  login,
  "/login/mail",
  "Log in by e-mail",
  (c, typed) => html`<p>We send you a link and a code. If you are new here, either one creates your account.</p>
    <form method="post" class="card">${email(typed.email ?? c.var.visit.session.name)}<button>Send</button></form>`,
  async (c, typed) => {
    await c.var.visit.sendLoginMail(typed.email);
    return page(c, { title: "Check your e-mail" }, codeForm(c, typed));
  },
);

formPage(
  login,
  "/login/code",
  "Check your e-mail",
  codeForm,
  (c, { email, code }) => finish(c, (visit) => visit.loginWithMail({ email, code })),
  "code",
);

// Opening the link only shows a button, so that a mail scanner does not use it up.
formPage(
  login,
  "/login/link",
  "Log in",
  () => html`<form method="post" class="card"><button>Log in on this device</button>
    <a href="/login/mail">Send a new link</a></form>`,
  (c) => finish(c, (visit) => visit.loginWithMail({ loginToken: c.req.query("token") })),
  "link",
);

formPage(
  login,
  "/login/second-step",
  "One more step",
  () =>
    html`<form method="post" class="card">${code(APP_CODE)}<button>Log in</button><a href="/login">Start again</a></form>`,
  (c, { code }) => finish(c, (visit) => visit.finishLogin({ oneTimeCode: code })),
  "secondStep",
);
