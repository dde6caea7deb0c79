import { cookiesOf, withCookies } from "plinth-sdk";
import { expect, test } from "vitest";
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
  const sessions = site.sessions({ userType: "staff", cookieName: "who" });
  const bff = await startOrigin({
    "/": async (request, response) =>
      withCookies(response.setHeader("set-cookie", "theme=dark"), await sessions.login(request, credentials)).end(),
  });
  const given = (await fetch(bff.url(), { headers: { "user-agent": "Test/1" } })).headers.getSetCookie();
  const cookie = given.map((value) => value.split(";")[0]).join("; ");
  expect(cookie).toMatch(/^theme=dark; who=/);

  const headers = new Headers({ cookie });
  for (const request of [cookie, headers, new Request(bff.url(), { headers }), { headers: { cookie } }]) {
    expect((await sessions.check(request)).session.name).toBe(credentials.name);
  }
  for (const request of [undefined, null, "who=%00%ff", new Headers()])
    expect((await sessions.check(request)).session.user).toBeUndefined();
  expect((await site.identity.listSessions(sessions.of(cookie))).sessions).toMatchObject([{ userAgent: "Test/1" }]);
  expect(withCookies(new Headers(), await sessions.logout(headers)).get("set-cookie")).toMatch(/^who=; Max-Age=0/);
  expect((await sessions.check(cookie)).session.user).toBeUndefined();
});

test("cookies are read as browsers send them", () => {
  expect(cookiesOf('a=1; b="x%20y";a=2; c=100%; bare; d=e=f; __proto__=1; =9')).toEqual({
    a: "1",
    b: "x y",
    c: "100%",
    d: "e=f",
  });
});
