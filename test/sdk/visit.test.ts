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
  expect((await site.identity.listSessions(known.userRef)).sessions).toMatchObject([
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
