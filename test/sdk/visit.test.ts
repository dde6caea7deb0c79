import fc from "fast-check";
import { Hono } from "hono";
import { setCookie } from "hono/cookie";
import { cookiesOf, cookiesToSet, withCookies } from "plinth-sdk";
import { expect, test, vi } from "vitest";
import { startOrigin } from "../support/origin.ts";
import { newSite } from "../support/plinth.ts";

test("a login goes round through node:http and Fetch alike", async () => {
  const site = await newSite();
  const userType = { name: "staff", collection: "/Staff", password: { bcryptCost: 4 }, session: { cookieName: "who" } };
  const credentials = { name: "ann@example.com", password: "a long and rare password" };
  await site.identity.putUserType({ userType });
  await site.identity.createUser({
    userType: "staff",
    fields: { email: credentials.name },
    credential: { $case: "password", value: credentials.password },
  });
  const visit = (request) => site.visit(request, { userType: "staff", cookieName: "who", clientAddress: "192.0.2.7" });
  const bff = await startOrigin({
    async "/"(request, response) {
      const visitor = await visit(request);
      await visitor.login(credentials);
      withCookies(response.setHeader("set-cookie", "theme=dark"), visitor).end();
    },
  });
  const given = (await fetch(bff.url(), { headers: { "user-agent": "Test/1" } })).headers.getSetCookie();
  const cookie = given.map((value) => value.split(";")[0]).join("; ");
  expect(cookie).toMatch(/^theme=dark; who=/);

  const headers = new Headers({ cookie });
  for (const request of [cookie, headers, new Request(bff.url(), { headers }), { headers: { cookie } }]) {
    expect((await visit(request)).session.name).toBe(credentials.name);
  }
  for (const request of [undefined, null, "who=%00%ff", new Headers()])
    expect((await visit(request)).user).toBeUndefined();
  const known = await visit(headers);
  expect((await site.identity.listSessions(known.ref)).sessions).toMatchObject([
    { userAgent: "Test/1", clientAddress: "192.0.2.7" },
  ]);
  await known.logout();
  expect(withCookies(new Headers(), known).get("set-cookie")).toMatch(/^who=; Max-Age=0/);
  expect((await visit(cookie)).user).toBeUndefined();
});

test("a visit follows its session, and ends with the one cookie that holds", async () => {
  const site = await newSite();
  await site.identity.putUserType({
    userType: { openSignup: true, selfServiceFields: ["seen"], password: { bcryptCost: 4 } },
  });
  const password = "a long and rare password";
  const visit = await site.visit(undefined);
  expect([await visit.takeMessages(), visit.setCookies]).toEqual([[], []]);
  await visit.updateData({ increments: { tea: 2 } });
  await visit.addMessage("Added");
  await visit.signUp({ fields: { email: "ann@example.com" }, password });
  await visit.updateProfile({ seen: new Date(0) });
  expect(visit.user.fields.seen).toBe("1970-01-01T00:00:00.000Z");
  expect([visit.loggedInWithin({ minutes: 5 }), visit.loggedInWithin({ minutes: -1 })]).toEqual([true, false]);
  await visit.logout({ soft: true });
  expect([visit.session.name, visit.loggedInWithin({ minutes: 5 })]).toEqual(["ann@example.com", false]);
  await visit.reauthenticate({ password });

  expect(visit.setCookies).toHaveLength(1);
  const next = await site.visit(visit.setCookies[0].split(";")[0]);
  expect([next.isVerified, next.session.data, await next.takeMessages()]).toEqual([true, { tea: 2 }, ["Added"]]);

  const { token } = await site.identity.loginAs({ user: { $case: "userId", value: visit.user.id } });
  const posing = await site.visit(`plinth_user=${token}`);
  expect([posing.isVerified, posing.loggedInWithin({ minutes: 5 })]).toEqual([true, false]);

  await visit.logout();
  await next.updateData({ data: { cups: 1 } });
  expect([next.user, next.session.data]).toEqual([undefined, { cups: 1 }]);
});

test("cookies are read as browsers send them", () => {
  expect(cookiesOf('a=1; b="x%20y";a=2; c=100%; bare; d=e=f; __proto__=1; =9')).toEqual({
    a: "1",
    b: "x y",
    c: "100%",
    d: "e=f",
  });
});

test("a response with immutable headers is copied, with all that it holds", async () => {
  const source = { setCookies: ["a=1; Path=/", "b=2; Path=/"] };
  const redirect = withCookies(Response.redirect("https://example.com/next", 303), source);
  expect([redirect.status, redirect.headers.get("location")]).toEqual([303, "https://example.com/next"]);
  expect(redirect.headers.getSetCookie()).toEqual(source.setCookies);

  const origin = await startOrigin({ "/": (_, response) => response.setHeader("set-cookie", "own=0").end("Tea") });
  const fetched = await fetch(origin.url());
  expect(() => withCookies(fetched.headers, source)).toThrow(/immutable/);
  const copy = withCookies(fetched, source);
  expect([await copy.text(), copy.headers.getSetCookie()]).toEqual(["Tea", ["own=0", ...source.setCookies]]);
  expect(withCookies(copy, source)).toBe(copy);
});

test("parsed cookies log in and out through a framework's own function, or a cookie store", async () => {
  const site = await newSite();
  const session = { cookieDomain: "example.com", anonymousFor: { seconds: 500 * 86_400 } };
  await site.identity.putUserType({ userType: { session }, replace: true });
  const visit = await site.visit("");
  const app = new Hono().get("/", (c) => {
    for (const { name, value, options } of cookiesToSet(visit)) setCookie(c, name, value, options);
    return c.text("");
  });
  const sent = async () => (await app.request("/")).headers.get("set-cookie");

  await visit.updateData({ data: { tea: 1 } });
  const [, cookie, expires] = /^(.+); Domain=example.com; Path=\/; Expires=(.+); HttpOnly; Secure; SameSite=Lax$/.exec(
    await sent(),
  );
  expect((Date.parse(expires) - Date.now()) / 86_400_000).toBeCloseTo(400, 1);
  expect((await site.visit(cookie)).session.data).toEqual({ tea: 1 });
  const store = withCookies({ getAll: vi.fn(), set: vi.fn() }, visit);
  expect(store.set.mock.calls).toMatchObject([["plinth_user", visit.ref.token, { path: "/", httpOnly: true }]]);
  expect(() => withCookies(new Map(), visit)).toThrow(/see cookiesToSet/);
  await visit.logout();
  expect(await sent()).toMatch(/^plinth_user=;.*Expires=Thu, 01 Jan 1970/);
});

test("a template's cookie is parsed to the value and the attributes that it set", async () => {
  const site = await newSite();
  const expires = new Date(Math.floor(Date.now() / 1000 + 3600) * 1000);
  const template = `<%Cookie name="a" value={<$V/raw$>} path="/shop" expires="${expires / 1000}"%>`;
  for (const value of fc.sample(fc.string({ unit: "grapheme" }), { seed: 1, numRuns: 20 }).concat("a=b; c%20")) {
    const page = await site.pages.renderPage({ source: { $case: "template", value: template }, params: { V: value } });
    const options = { path: "/shop", expires, httpOnly: false, secure: false };
    expect(cookiesToSet(page)).toEqual([{ name: "a", value, options }]);
  }
});
