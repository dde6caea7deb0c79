// These tests run a shop of their own, since the one of `npm run example` has no provider.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { afterAll, expect, test } from "vitest";
import { setUp } from "../../sdk/examples/shop/setup.mjs";
import { startTestServer } from "../../server/dist/testing/index.js";
import { turnOnTotp } from "../support/login-flows.ts";
import { startOidc } from "../support/oidc.ts";
import { freePort } from "../support/postgres.mjs";
import { newVisitor, PASSWORD, PHONE } from "./browser.ts";

const PORT = await freePort();
const url = `http://localhost:${PORT}`;
const oidc = await startOidc({ callbackUrls: [`${url}/login/callback`], forFile: true });
const { plinth, mailbox, address, stop } = await startTestServer({ settings: { PLINTH_FETCH_ALLOW: oidc.host } });
const settings = await setUp(plinth, url, { Acme: oidc.provider });
await plinth
  .collection("/Products")
  .put("mug", { name: "Mug", description: "", kind: "mug", glaze: "ash", cents: 900 });
const env = { ...settings, PORT, PLINTH_GRPC_ADDRESS: address };
const shop = spawn(process.execPath, ["sdk/examples/shop/server.mjs"], { env, stdio: ["ignore", "pipe", "inherit"] });
await once(shop.stdout, "data");
afterAll(() => {
  shop.kill();
  oidc.close();
  return stop();
});

const newName = () => `u${randomUUID().slice(0, 8)}`;

async function newShopper(device = { viewport: { width: 1000, height: 700 } }) {
  const visitor = await newVisitor({ ...device, baseURL: url, javaScriptEnabled: true });
  const { page, submit } = visitor;
  const sees = (selector) =>
    expect.poll(async () =>
      (
        await page
          .locator(selector)
          .allInnerTexts()
          .catch(() => [])
      ).join("|"),
    );
  return {
    ...visitor,
    sees,
    /** Puts a mug into the cart, and goes to the checkout, which asks for a login. */
    async fillCart() {
      await page.goto("/products/mug");
      await submit("Add to cart");
      await page.goto("/checkout");
    },
    isAtCheckout: () => sees("h1, td:first-child").toBe("Check out|1 × Mug"),
    async atProvider(subject) {
      await page.locator("input[name=login]").fill(subject);
      await page.getByRole("button").click();
    },
    async forget() {
      await page.goto("/account");
      await submit("Log out and forget me");
    },
    visit: async () =>
      plinth.visit(
        `plinth_user=${(await page.context().cookies(url)).find(({ name }) => name === "plinth_user").value}`,
      ),
  };
}

/** Gives the browser a virtual authenticator. It answers autofill by itself, so that is hidden from pages unless asked for. */
async function addAuthenticator({ page }, { autofill = false } = {}) {
  if (!autofill) await page.addInitScript("PublicKeyCredential.isConditionalMediationAvailable = async () => false");
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("WebAuthn.enable");
  const options = {
    protocol: "ctap2",
    transport: "internal",
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
  };
  await devTools.send("WebAuthn.addVirtualAuthenticator", { options });
}

async function mailTo(email) {
  const { text, links } = await mailbox.waitFor(email);
  return { link: links[0], code: /^\d{8}$/m.exec(text)?.[0] };
}

/** Logs a new user in by mail, adds a passkey, and returns the address. */
async function withPasskey({ page, submit, sees }) {
  const email = `${newName()}@example.com`;
  await page.goto("/login/mail?next=/logins");
  await submit("Send", { "E-mail": email });
  await submit("Log in", { Code: (await mailTo(email)).code });
  await submit("Add a passkey", { "Name of this device": "<b>Laptop</b>" });
  await sees("[role=status], td:first-child").toMatch(/^Your passkey is added.\|<b>Laptop<\/b>/);
  return email;
}

test("a provider logs a new user in with their cart, and asks for their second factor the next time", async () => {
  const { page, submit, sees, fillCart, atProvider, isAtCheckout, forget, visit, checkLayout } = await newShopper();
  const subject = newName();
  await fillCart();
  await checkLayout("login-ways");
  await submit("Continue with Acme");
  await atProvider(subject);
  await isAtCheckout();
  await sees("nav").toContain(`${subject}@example.com`);

  const [backupCode] = await turnOnTotp(plinth.identity, (await visit()).ref);
  await forget();
  await page.context().clearCookies();
  await fillCart();
  await submit("Continue with Acme");
  await atProvider(subject);
  await sees("h1").toBe("One more step");
  expect((await visit()).user).toBeUndefined();
  await submit("Log in", { Code: "000000" });
  await sees("[role=alert]").toBe("That code is wrong, or has been used.");
  await checkLayout("second-step");
  await submit("Log in", { Code: backupCode });
  await isAtCheckout();
});

test("a provider's answer that is posted from another site logs in, and only once", async () => {
  const { page, sees, fillCart, isAtCheckout } = await newShopper();
  await fillCart();
  const start = { form: { name: "acme" }, headers: { origin: url }, maxRedirects: 0 };
  const { location } = (await page.request.post("/login/provider?next=/checkout", start)).headers();
  const answer = new URL(await oidc.logIn(location, newName()));
  const inputs = [...answer.searchParams].map(([name, value]) => `<input name="${name}" value="${value}">`);
  // The provider is on 127.0.0.1 and the shop on localhost, which are different sites.
  await page.goto(`${oidc.issuer}/.well-known/openid-configuration`);
  await page.setContent(
    `<form method="post" action="${url}/login/callback">${inputs.join("")}<button>Go</button></form>`,
  );
  const [post] = await Promise.all([page.waitForRequest(`${url}/login/callback`), page.getByRole("button").click()]);
  await isAtCheckout();
  expect(await post.allHeaders()).toMatchObject({ "sec-fetch-site": "cross-site" });
  expect(await post.headerValue("cookie")).toBeNull();
  await page.goto(answer.href);
  await sees("main > [role=alert]").toContain("Please start again.");
});

test("a provider does not open an unconfirmed account, whose user can connect and disconnect it", async () => {
  const { page, submit, follow, sees, signUp, atProvider, forget, checkLayout } = await newShopper(PHONE);
  const email = await signUp();
  const subject = email.split("@")[0];
  await forget();
  await page.goto("/login");
  await submit("Continue with Acme");
  await atProvider(subject);
  await sees("main > [role=alert]").toContain("Log in the way you did before");
  await checkLayout("login-ways");
  await page.context().clearCookies();
  await submit("Log in", { "E-mail": email, Password: PASSWORD });
  await follow("Hello");
  await follow("Passkeys and other ways");
  await submit("Connect Acme");
  await atProvider(subject);
  await sees("td:first-child").toBe(`Acme\n${email}`);
  await checkLayout("ways-to-log-in");
  await submit("Disconnect");
  await sees("[role=status], td").toBe("That account is disconnected.");
});

test("a passkey logs in with a name and without one, until it is removed", async () => {
  const shopper = await newShopper();
  const { page, submit, sees, fillCart, isAtCheckout, forget, checkLayout } = shopper;
  await addAuthenticator(shopper);
  const email = await withPasskey(shopper);
  await page.getByRole("button", { name: "Add a passkey" }).click();
  await sees("[data-problem]").toBe("This device has a passkey for your account already.");
  await checkLayout("ways-to-log-in");

  await forget();
  await page.goto("/login");
  await submit("Use a passkey", { "E-mail": "someone-else@example.com" });
  await sees("main > [role=alert]").toContain("That passkey does not work for this account.");
  for (const typed of [email, ""]) {
    await page.context().clearCookies();
    await fillCart();
    await submit("Use a passkey", { "E-mail": typed });
    await isAtCheckout();
    await sees("nav").toContain(email);
  }

  await page.goto("/logins");
  await sees("td:first-child").toContain("Last used");
  await submit("Remove");
  await sees("main").toContain("You have none yet.");
  await forget();
  await page.goto("/login");
  await submit("Use a passkey");
  await sees("main > [role=alert]").toContain("That passkey does not work");
});

test("a passkey logs in by autofill", async () => {
  const shopper = await newShopper();
  await addAuthenticator(shopper, { autofill: true });
  await withPasskey(shopper);
  await shopper.forget();
  await shopper.fillCart();
  await shopper.isAtCheckout();
  expect((await shopper.visit()).session.loginMethod).toBe("LOGIN_METHOD_PASSKEY");
});

test("a mailed link logs in once, after a scanner has opened it", async () => {
  const { page, submit, follow, sees, fillCart, checkLayout } = await newShopper(PHONE);
  const email = `${newName()}@example.com`;
  await fillCart();
  await follow("E-mail me a link");
  await checkLayout("login-mail");
  await submit("Send", { "E-mail": email });
  const { link } = await mailTo(email);
  const scanned = await fetch(link);
  expect([scanned.status, scanned.headers.get("set-cookie")]).toEqual([200, null]);

  await page.goto(link);
  await checkLayout("login-link");
  await submit("Log in on this device");
  await sees("nav").toMatch(new RegExp(`Hello, ${email}\\s+Cart \\(1\\)`));
  await page.goto(link);
  await submit("Log in on this device");
  await sees("[role=alert]").toBe("That link has expired, or has been used.");
});

test("a mailed code logs in, after a wrong one", async () => {
  const { submit, follow, sees, fillCart, isAtCheckout, checkLayout } = await newShopper();
  const email = `${newName()}@example.com`;
  await fillCart();
  await follow("E-mail me a link");
  await submit("Send", { "E-mail": email });
  const { code } = await mailTo(email);
  await submit("Log in", { Code: `${(Number(code[0]) + 1) % 10}${code.slice(1)}` });
  await sees("[role=alert]").toBe("That code is wrong, has expired, or has been used.");
  await checkLayout("login-code");
  await submit("Log in", { Code: code });
  await isAtCheckout();
});

test("a password's login asks for the second factor too", async () => {
  const { page, submit, sees, signUp, forget, visit } = await newShopper();
  const email = await signUp();
  await page.goto("/account");
  await submit("Confirm my address");
  await page.goto((await mailTo(email)).link);
  await submit("Confirm");
  const [backupCode] = await turnOnTotp(plinth.identity, (await visit()).ref);
  await forget();
  await page.goto("/login");
  await submit("Log in", { "E-mail": email, Password: PASSWORD });
  await submit("Log in", { Code: backupCode });
  await sees("nav").toContain("Hello, Tester");
});

test("a shop without providers offers none, and no passkey without JavaScript", async () => {
  const { page } = await newVisitor();
  await page.goto("/login");
  expect((await page.locator(".ways").innerText()).split(/\n+/)).toEqual([
    "Or, without a password",
    "E-mail me a link",
  ]);
});
