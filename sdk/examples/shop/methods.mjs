// The page on which users see, add and remove their passkeys and their accounts at providers.
import { Hono } from "hono";
import { html } from "hono/html";
import { hasReason } from "plinth-sdk";
import { button, done, field, page, passkeyForm, utc } from "./layout.mjs";
import { explain } from "./refusals.mjs";

export const methods = new Hono();

/** These are the providers that setup.mjs has configured. There may be none. */
export const providers = (process.env.SHOP_PROVIDERS ?? "")
  .split(",")
  .filter(Boolean)
  .map((label) => ({ label, name: label.toLowerCase() }));

/** Reads what browser.mjs has put into a passkey's form. Plinth refuses the empty one that stands for a broken form. */
export function credentialOf({ credential }) {
  try {
    return JSON.parse(credential);
  } catch {
    return {};
  }
}

const labelOf = (provider) => providers.find(({ name }) => name === provider)?.label ?? provider;

const passkeyRow = ({ id, name, createTime, lastUseTime }) => html`<tr><td>${name}<br>
  <small>${lastUseTime ? `Last used ${utc(lastUseTime)}` : `Added ${utc(createTime)}`}</small>
  <td>${button("Remove", "/logins/passkeys/remove", { id })}`;

const identityRow = ({
  provider,
  email,
  issuer,
  subject,
}) => html`<tr><td>${labelOf(provider)}<br><small>${email}</small>
  <td>${button("Disconnect", "/logins/providers/remove", { issuer, subject })}`;

// Plinth wants a recent login for each change. The page asks for one a little earlier, to leave time for the change.
methods.get("/logins", async (c) => {
  const { visit } = c.var;
  if (!visit.loggedInWithin({ minutes: 5 })) return logInAgain(c);
  const [passkeys, identities] = await Promise.all([visit.listPasskeys(), visit.listIdentities()]);
  const unlinked = providers.filter(({ name }) => !identities.some(({ provider }) => provider === name));
  const connected = html`<h2>Connected accounts</h2><table>${identities.map(identityRow)}</table>
    ${unlinked.map(({ name, label }) => button(`Connect ${label}`, "/logins/providers", { name }))}`;
  const name = field("Name of this device", "name", { value: "My device" });
  return page(
    c,
    { title: "Ways to log in" },
    html`${visit.user.fields.email && html`<p>You can always log in with a link that we send to ${visit.user.fields.email}.</p>`}
    <h2>Passkeys</h2><p>A passkey logs you in with your fingerprint, your face or your screen lock.${!passkeys.length && " You have none yet."}</p>
    <table>${passkeys.map(passkeyRow)}</table>${passkeyForm("Add a passkey", "create", "/logins/passkeys", name)}
    ${providers.length + identities.length > 0 && connected}`,
  );
});

const logInAgain = (c) => done(c, "/login?next=/logins", "Please log in again to see or change your ways to log in.");

/** Serves one of the page's forms, and returns to the page with the outcome. */
function change(path, submit) {
  methods.post(path, async (c) => {
    try {
      const outcome = await submit(c.var.visit, await c.req.parseBody(), c);
      return typeof outcome === "string" ? done(c, "/logins", outcome) : outcome;
    } catch (error) {
      if (hasReason(error, "SESSION_INSUFFICIENT") && error.metadata.needs !== "verified_email") return logInAgain(c);
      const problem = explain(error, "methods");
      if (!problem) throw error;
      return page(c, { title: "That did not work", problem, status: 422 }, html`<a href="/logins">Back</a>`);
    }
  });
}

change("/logins/passkeys/options", async (visit, _, c) => c.json(await visit.startPasskeyRegistration()));

change("/logins/passkeys", async (visit, form) => {
  await visit.finishPasskeyRegistration(credentialOf(form), { name: form.name });
  return "Your passkey is added.";
});

change("/logins/passkeys/remove", async (visit, { id }) => {
  await visit.deletePasskey(id);
  return "That passkey no longer logs you in. You can delete it from your device too.";
});

change("/logins/providers", async (visit, { name }, c) =>
  done(c, await visit.startProviderLogin(name, { link: true, returnUrl: "/logins" })),
);

change("/logins/providers/remove", async (visit, { issuer, subject }) => {
  await visit.unlinkIdentity({ issuer, subject });
  return "That account is disconnected.";
});
