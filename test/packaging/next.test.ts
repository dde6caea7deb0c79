import { randomUUID } from "node:crypto";
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { blocksOf } from "../docs/markdown.ts";
import { checkLayout, launchChromium, PHONE } from "../support/chromium.ts";
import { PASSWORD, seconds } from "../support/identity.ts";
import { checkLoginFlows } from "../support/login-flows.ts";
import { installExample, QUICK_START, serve } from "./next-app.ts";

const DAY_MS = 86_400_000;
const browser = await launchChromium();
let [app, site, server] = [];

beforeAll(async () => {
  ({ app, site } = await installExample());
  await setSessionPolicy({});
});

function setSessionPolicy(session) {
  const userType = { openSignup: true, password: { bcryptCost: 4 }, session };
  return site.identity.putUserType({ userType, replace: true });
}

/** Creates a user through the SDK, and returns their visit, with its Cookie header and credentials. */
async function newUser() {
  const [name, visit] = [`${randomUUID()}@example.com`, await site.visit("")];
  await visit.signUp({ fields: { email: name }, password: PASSWORD });
  return { visit, cookie: `plinth_user=${visit.ref.token}`, credentials: { name, password: PASSWORD } };
}

const get = (path, cookie = "") => fetch(server.url + path, { headers: { cookie }, redirect: "manual" });

async function newVisitor(options = {}) {
  const viewport = { width: 900, height: 620 };
  const context = await browser.newContext({ viewport, ...options, baseURL: server.url });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const open = (path) => page.goto(path, { waitUntil: "networkidle" });
  const sees = (selector) => expect.poll(async () => (await page.locator(selector).allInnerTexts()).join("|"));
  async function submit(name, fields = {}) {
    for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value);
    await page.getByRole("button", { name, exact: true }).click();
  }
  return {
    page,
    open,
    sees,
    submit,
    cookie: async () => (await context.cookies()).find(({ name }) => name === "plinth_user"),
    async signUp(email = `${randomUUID()}@example.com`) {
      await open("/signup");
      await submit("Sign up", { "E-mail": email, Password: PASSWORD });
      await sees("h1").toBe("Your notes");
      return email;
    },
  };
}

test("the quick start's code is the example's", () => {
  const blocks = blocksOf(readFileSync(QUICK_START, "utf8")).filter(({ kind }) => kind.startsWith("ts"));
  for (const { code } of blocks) {
    const [, file, excerpt] = /^\/\/ (\S+)\n(.+)/s.exec(code);
    expect(readFileSync(join("sdk/examples/next", file), "utf8")).toContain(excerpt);
  }
});

describe("built, with edge middleware", () => {
  beforeAll(async () => {
    server = await serve(app, "In production");
  });
  afterAll(() => server?.stop());

  test("the build finds nothing that the edge runtime lacks", () => {
    const { middleware } = JSON.parse(readFileSync(join(app, ".next/server/middleware-manifest.json"), "utf8"));
    expect(middleware["/"].files.join()).toContain("server/edge");
    expect(server.printed()).not.toMatch(/Edge Runtime|warnings?:/i);
  });

  test.each([
    ["with JavaScript", {}],
    ["without it, on a phone", { ...PHONE, javaScriptEnabled: false }],
  ])("a visitor signs up, pages through notes, logs out and logs in, %s", async (_, options) => {
    const { page, open, sees, submit, signUp, cookie } = await newVisitor(options);
    await open("/notes");
    expect(page.url()).toBe(`${server.url}/login?required`);
    const email = await signUp(`${randomUUID().slice(0, 8)}@example.com`);
    await sees("header").toContain(email);
    expect(await cookie()).toMatchObject({ httpOnly: true, secure: true, sameSite: "Lax", path: "/" });

    for (const note of ["Buy tea", "Water the fern", "<b>Not bold</b>", "Call home", "Post the card", "Bake bread"]) {
      await submit("Add", { "New note": note });
      await sees("li:first-child").toBe(note);
    }
    await sees("li").toBe("Bake bread|Post the card|Call home|<b>Not bold</b>|Water the fern");
    await checkLayout(page, "next-notes");
    await page.getByRole("link", { name: "Older notes" }).click();
    await sees("li").toBe("Buy tea");
    expect((await open("/notes?after=nonsense")).status()).toBe(404);
    expect(await (await get("/notes", (await newUser()).cookie)).text()).toMatch(/Your notes.*<ul><\/ul>/);

    await open("/notes");
    const { value: token } = await cookie();
    await submit("Log out");
    await sees("h1").toBe("A place for your notes");
    await checkLayout(page, "next-home");
    expect([await cookie(), (await get("/notes", `plinth_user=${token}`)).status]).toEqual([undefined, 307]);

    await open("/signup");
    await submit("Sign up", { "E-mail": email, Password: PASSWORD });
    await sees("form [role=alert]").toBe("That address has an account already.");
    await open("/notes");
    await submit("Log in", { "E-mail": email, Password: "a wrong password" });
    await sees("form [role=alert]").toBe("That address or password is wrong.");
    await checkLayout(page, "next-login");
    await submit("Log in", { Password: PASSWORD });
    await sees("li").toMatch(/^Bake bread/);
  });

  test("a form that is sent after the session has ended stores nothing, and leads to the login", async () => {
    const { sees, submit, signUp, cookie } = await newVisitor();
    await signUp();
    const visit = await site.visit(`plinth_user=${(await cookie()).value}`);
    const notes = site.collection("/Users").child(visit.user.id, "Notes");
    await visit.logout();
    await submit("Add", { "New note": "Too late" });
    await sees("h1").toBe("Log in");
    expect([await notes.count(), await cookie()]).toEqual([0, undefined]);
  });

  test("a server component checks once, and its writes are refused before they change anything", async () => {
    const { open, sees, signUp, cookie } = await newVisitor();
    await signUp();
    const header = `plinth_user=${(await cookie()).value}`;
    await (await site.visit(header)).addMessage("Welcome");
    await open("/notes/probe/render");
    await sees("#checks").toBe("1");
    await sees("#passkeys").toBe("0");
    await sees("#messages").toBe("Welcome");
    await sees("#refusals").toMatch(/^\[("The visit is read-only here[^"]*Server Action[^"]*",?){3}\]$/);
    const after = await site.visit(header);
    expect([after.isVerified, after.session.data]).toEqual([true, {}]);
  });

  test.each([true, false])("an action's new token is kept even if it throws (JavaScript: %s)", async (enabled) => {
    const { page, open, sees, submit, signUp, cookie } = await newVisitor({ javaScriptEnabled: enabled });
    await signUp();
    await open("/notes/probe/action");
    await submit("Rotate");
    await sees("#data").toBe('{"rotations":1}');
    const { value: before } = await cookie();
    await Promise.all([page.waitForResponse((response) => response.status() === 500), submit("Rotate and fail")]);
    await expect.poll(async () => (await cookie()).value).not.toBe(before);
    await open("/notes/probe/action");
    await sees("#data").toBe('{"rotations":2}');
  });

  test("a cookie outlives its session without a renewal, and middleware renews and clears it", async () => {
    const { signUp, cookie } = await newVisitor();
    await setSessionPolicy({ identifiedFor: seconds(30) });
    onTestFinished(() => setSessionPolicy({}));
    await signUp();
    const { value, expires } = await cookie();
    expect(expires * 1000 - Date.now()).toBeGreaterThan(399 * DAY_MS);
    const renewal = async () => (await get("/notes", `plinth_user=${value}`)).headers.get("set-cookie") ?? "";
    await expect.poll(renewal, { interval: 500 }).toContain(`plinth_user=${value};`);

    expect((await get("/", "plinth_user=ended")).headers.get("set-cookie")).toBeNull();
    const { status, headers } = await get("/notes", "plinth_user=ended");
    expect([status, headers.get("set-cookie")]).toEqual([307, expect.stringMatching(/^plinth_user=;.*1970/)]);
  });

  test("route handlers log in by each method", () =>
    checkLoginFlows(async ({ cookie, ...call }) => {
      const request = { method: "POST", headers: { cookie }, body: JSON.stringify(call) };
      const response = await fetch(`${server.url}/probe/logins`, request);
      return { ...(await response.json()), setCookies: response.headers.getSetCookie() };
    }));

  test("a provider's post is redirected to the callback's GET", async () => {
    const request = { method: "POST", body: new URLSearchParams({ code: "c" }), redirect: "manual" };
    const { status, headers } = await fetch(`${server.url}/probe/callback`, request);
    expect([status, headers.get("location")]).toEqual([303, "?code=c"]);
  });

  test.each([
    [undefined, ""],
    [1, "192.0.2.3"],
    [2, "192.0.2.2"],
    [4, ""],
  ])("a route handler logs in, and with %s trusted proxies the address is '%s'", async (trustedProxies, address) => {
    const response = await fetch(`${server.url}/notes/probe/handler`, {
      method: "POST",
      // The middleware clears this cookie, and the handler's must win.
      headers: {
        cookie: "plinth_user=ended",
        "x-forwarded-for": "192.0.2.1, 192.0.2.2,192.0.2.3",
        "user-agent": "T/1",
      },
      body: JSON.stringify({ ...(await newUser()).credentials, trustedProxies }),
      redirect: "manual",
    });
    expect(response.status).toBe(303);
    const visit = await site.visit(response.headers.getSetCookie().at(-1).split(";")[0]);
    const { sessions } = await site.identity.listSessions(visit.ref);
    expect(sessions.find(({ id }) => id === visit.session.id)).toMatchObject({
      clientAddress: address,
      userAgent: "T/1",
    });
  });
});

// This test uses no browser, whose connection would make the development server ask npm for Next's latest version.
test("in development, and renamed to proxy.ts, the middleware guards the page from Node", async () => {
  renameSync(join(app, "middleware.ts"), join(app, "proxy.ts"));
  server = await serve(app, "Run it");
  onTestFinished(server.stop);
  const { status, headers } = await get("/notes", "plinth_user=ended");
  expect([status, headers.get("location")]).toEqual([307, "/login?required"]);
  expect(headers.get("set-cookie")).toMatch(/^plinth_user=;.*1970/);
  const { cookie, credentials } = await newUser();
  expect(await (await get("/notes", cookie)).text()).toContain(credentials.name);
  // In development React inspects what a component awaits, and calls any `toJSON` that it finds there.
  expect(server.printed()).not.toContain("unhandledRejection");
});
