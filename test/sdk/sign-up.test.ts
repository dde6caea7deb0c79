import { PlinthError } from "plinth-sdk";
import { expect, test } from "vitest";
import { Visit } from "../../sdk/dist/visit.js";
import { ANN, byName, PASSWORD, withAnn } from "../support/identity.ts";
import { refused } from "../support/plinth.ts";
import { where } from "../support/store.ts";

const BO = { fields: { email: "bo@example.com" }, password: PASSWORD };
const clientAddress = "192.0.2.7";
const UNAVAILABLE = 14;

test.each([
  ["the user must be approved first", { userFilter: where("approved = true") }, {}, "LOGIN_FAILED"],
  ["the visitor's address is locked", { lockout: { maxClientFailures: 1 } }, {}, "LOGIN_LOCKED"],
  ["the name is not the user's", {}, { name: "bo" }, "LOGIN_FAILED"],
])("signUp succeeds without a login if %s", async (_, type, more, reason) => {
  const { site, admin, logIn } = await withAnn(type);
  await refused(logIn({ password: "wrong", clientAddress }), "LOGIN_FAILED");
  const visit = await site.visit(undefined, { clientAddress });
  const { loginError } = await visit.signUp({ ...BO, ...more });
  expect([loginError.reason, visit.user]).toEqual([`ERROR_REASON_${reason}`, undefined]);
  expect((await admin.getUser(byName(BO.fields.email))).account.hasPassword).toBe(true);
});

test("signUp without a name creates nobody", async () => {
  const { site, admin } = await withAnn({ loginFields: [{ field: "email" }, { field: "nick" }] });
  const visit = await site.visit(undefined);
  await expect(visit.signUp({ fields: { nick: "bo" }, password: PASSWORD })).rejects.toThrow("name");
  expect((await admin.listUsers({})).accounts).toHaveLength(1);
});

test("signUp finds out whether a call whose answer was lost has created the user", async () => {
  const { bff } = await withAnn();
  const lost = new PlinthError(UNAVAILABLE, "Connection dropped");
  const visitWith = (create) =>
    Visit.open({ ...bff, createUser: (request) => create(request).then(() => Promise.reject(lost)) }, undefined);
  await expect((await visitWith(async () => {})).signUp(BO)).rejects.toBe(lost);
  const visit = await visitWith(bff.createUser);
  expect([await visit.signUp(BO), visit.session.name]).toEqual([{}, BO.fields.email]);
  await refused(visit.signUp({ fields: { email: ANN.name }, password: PASSWORD }), "ALREADY_EXISTS");
});
