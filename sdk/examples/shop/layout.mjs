// `html` escapes whatever is put into it, so what people type stays text.
import { html, raw } from "hono/html";
import { explain } from "./refusals.mjs";

export const money = (cents) => (cents / 100).toLocaleString("en", { style: "currency", currency: "EUR" });
export const utc = (date) => `${date.toISOString().slice(0, 19).replace("T", " ")} UTC`;
/** Plinth has escaped these attributes. */
export const img = (set) => (set.error ? "" : html`<img ${raw(set.htmlAttributes)}>`);

export const field = (label, name, { type = "text", value = "", autocomplete = "off" } = {}) =>
  html`<label>${label} <input name="${name}" type="${type}" value="${value}" autocomplete="${autocomplete}" required></label>`;

export const email = (value, autocomplete = "username") =>
  field("E-mail", "email", { type: "email", value, autocomplete });
export const password = (age) => field("Password", "password", { type: "password", autocomplete: `${age}-password` });

/** Only a path on this site is accepted, so that a link cannot send people elsewhere after they log in. */
export const onward = (c) => /^\/[a-z]+$/.exec(c.req.query("next"))?.[0] ?? "/";

/** browser.mjs shows this form where passkeys work. `kind` is "create" or "get". */
export const passkeyForm = (
  label,
  kind,
  action,
  fields,
) => html`<form method="post" action="${action}" data-passkey="${kind}"
  class="${fields ? "card" : "inline"}" hidden><p data-problem hidden></p>${fields}
  <input type="hidden" name="credential"><button>${label}</button></form><script type="module" src="/browser.mjs"></script>`;

export const button = (label, action, values = {}) => html`<form method="post" action="${action}" class="inline">
  ${Object.entries(values).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`)}
  <button>${label}</button></form>`;

/** Ends a POST, with a message for the page that follows. */
export async function done(c, path, message) {
  if (message) await c.var.visit.addMessage(message);
  return c.redirect(path, 303);
}

/** Serves a form. If Plinth refuses it, or `submit` returns an error text, it is shown again with what was typed. */
export function formPage(routes, path, title, show, submit, wording) {
  routes.get(path, async (c) => page(c, { title }, await show(c, {})));
  routes.post(path, async (c) => {
    const typed = await c.req.parseBody();
    const outcome = await submit(c, typed).catch((error) => explain(error, wording) ?? Promise.reject(error));
    if (typeof outcome !== "string") return outcome;
    return page(c, { title, problem: outcome, status: 422 }, await show(c, typed));
  });
}

/** Sends visitors who fail the check to the login. If their session expired while they were typing, their form is kept. */
export const loginUnless = (passes, back, problem) => async (c, next) => {
  if (passes(c.var.visit)) return next();
  if (c.req.method !== "POST") return done(c, `/login?next=${back}`, problem);
  const body = html`<p>What you typed is kept here. <a href="/login" target="_blank">Log in in a new tab</a>, and come back.</p>
    ${button("Send it again", c.req.path + new URL(c.req.url).search, await c.req.parseBody())}`;
  return page(c, { title: "Not done yet", problem, status: 403 }, body);
};

export async function page(c, { title, head, problem, status = 200 }, body) {
  const { visit, view, texts } = c.var;
  const [messages, { banner, footer }] = await Promise.all([visit.takeMessages(), texts(["banner", "footer"])]);
  const inCart = Object.values(visit.session.data ?? {}).reduce((sum, count) => sum + count, 0);
  return c.html(
    html`<!doctype html><html lang="en"><meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title} · Kiln</title><link rel="stylesheet" href="/style.css"><link rel="icon" href="data:,">${head}
    ${view && html`<aside class="view">${view.asOf ? `As of ${utc(view.asOf)}` : "Previewing drafts"} ${button("Back to live", "/edit/view")}</aside>`}
    ${banner && html`<aside class="banner">${banner}</aside>`}
    <header><a href="/" class="logo">Kiln</a><nav>
      ${visit.user?.fields.editor && html`<a href="/edit">Edit</a>`}
      ${visit.user ? html`<a href="/account">Hello, ${visit.user.fields.name ?? visit.session.name}</a>` : html`<a href="/login">Log in</a>`}
      <a href="/cart">Cart (${inCart})</a></nav></header>
    <main>${messages.map((message) => html`<p role="status">${message}</p>`)}<h1>${title}</h1>
      ${problem && html`<p role="alert">${problem}</p>`}${body}</main>
    <footer>${footer}</footer></html>`,
    status,
  );
}
