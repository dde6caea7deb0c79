import { Hono } from "hono";
import { html } from "hono/html";
import { button, done, email, field, formPage, money, onward, page, password, utc } from "./layout.mjs";

export const account = new Hono();

formPage(
  account,
  "/signup",
  "Create an account",
  (
    _,
    typed,
  ) => html`<form method="post" class="card">${field("Name", "name", { value: typed.name, autocomplete: "name" })}
    ${email(typed.email)}${password("new")}<button>Sign up</button></form>`,
  async (c, { name, email, password }) => {
    const { needsConfirmation, loginError } = await c.var.visit.signUp({ fields: { name, email }, password });
    // This applies once setup.mjs sets `requireConfirmedEmail`.
    if (needsConfirmation) return done(c, "/login", "Please open the link that we have sent you, and then log in.");
    // The account exists, so nothing from here on may look like a failed sign-up.
    if (loginError)
      return page(c, { title: "Your account is ready" }, html`<a href="/login?next=${onward(c)}">Log in</a>`);
    await c.var.visit.addMessage("Your account is ready.").catch(console.error);
    return done(c, onward(c));
  },
);

formPage(
  account,
  "/forgot",
  "Forgotten password",
  (_, typed) => html`<form method="post" class="card">${email(typed.email)}<button>Send a link</button></form>`,
  async (c, { email }) => {
    await c.var.visit.sendRecoveryMail(email);
    return done(c, "/login", "If that address has an account, a link is on its way.");
  },
);

formPage(
  account,
  "/reset",
  "Choose a new password",
  () => html`<form method="post" class="card">${password("new")}<button>Save</button></form>`,
  async (c, { password }) => {
    await c.var.visit.resetPassword(c.req.query("token"), password);
    return done(c, "/login", "Your password is changed.");
  },
);

// The link alone confirms nothing: whoever made the account may not be the address's owner.
formPage(
  account,
  "/confirm",
  "Confirm your address",
  (c, typed) => html`<form method="post" class="card">
    ${(!c.var.visit.user || typed.tried) && password("current")}<input type="hidden" name="tried" value="yes">
    <button>Confirm</button><a href="/forgot">Forgot your password, or never chose one?</a></form>`,
  async (c, { password }) => {
    const { email } = await c.var.visit.confirmEmail(c.req.query("token"), { password });
    return done(c, "/", `${email} is confirmed.`);
  },
);

account.post("/logout", async (c) => {
  await c.var.visit.logout({ soft: Boolean((await c.req.parseBody()).soft) });
  return done(c, "/");
});

/** A line links to its product for as long as that is sold. */
const orderLine = ({ count, name, product }) =>
  html`<div>${count} × ${product ? html`<a href="/products/${encodeURIComponent(product)}">${name}</a>` : name}</div>`;
const orderRow = ({ createTime, fields }) =>
  html`<tr><td>${utc(createTime)}<td>${fields.lines.map(orderLine)}<td>${fields.address}<td>${money(fields.cents)}`;

account.use("/account/*", (c, next) => (c.var.visit.isVerified ? next() : done(c, "/login?next=/account")));

account.post("/account/confirm", async (c) => {
  await c.var.visit.sendVerificationMail();
  return done(c, "/account", "A link is on its way.");
});

formPage(
  account,
  "/account",
  "Your account",
  async ({ var: { plinth, orders, visit } }) => {
    const { avatar } = visit.user.fields;
    const { docs } = await orders.page({ orderBy: ["-#create_time"] });
    return html`<form method="post" enctype="multipart/form-data" class="card">
      ${avatar && html`<img class="avatar" alt="You" width="128" height="128" src="${await plinth.picture(avatar).toUrl()}">`}
      <label>Your photo <input type="file" name="photo" accept="image/*" required></label><button>Upload</button></form>
      ${!visit.session.emailVerified && button("Confirm my address", "/account/confirm")}
      <p><a href="/logins">Passkeys and other ways to log in</a></p>
      <h2>Orders (${docs.length})</h2><table>${docs.map(orderRow)}</table>
      <p class="note">Unless you come back, you stay logged in until ${utc(visit.session.verifiedUntil)}.</p>
      ${button("Log out", "/logout", { soft: "yes" })} ${button("Log out and forget me", "/logout")}`;
  },
  async (c, { photo }) => {
    const { plinth, visit } = c.var;
    if (!(photo instanceof File)) return done(c, "/account", "Please choose a photo.");
    const old = visit.user.fields.avatar;
    // Only the small result is kept: it is upright, and has no GPS location.
    const { imageId } = await plinth
      .picture(photo)
      .resize({ width: 256, height: 256, fit: "FIT_COVER" })
      .output("webp")
      .store();
    await visit.updateProfile({ avatar: { imageId } });
    if (old) await plinth.imageCache.deleteImage(old);
    return done(c, "/account", "Your photo is saved.");
  },
);
