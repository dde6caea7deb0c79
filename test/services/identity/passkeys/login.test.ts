import { setTimeout } from "node:timers/promises";
import { URI } from "otpauth";
import { expect, test } from "vitest";
import { Authenticator } from "../../../support/authenticator.ts";
import { ANN, byToken, byUserId, seconds, withAnn } from "../../../support/identity.ts";
import { addPasskey, logInBy, ORIGIN, signed, withPasskey } from "../../../support/passkeys.ts";
import { refused } from "../../../support/plinth.ts";

const VERIFIED = "IDENTITY_LEVEL_VERIFIED";
const successes = async (calls) => (await Promise.allSettled(calls)).filter(({ status }) => status === "fulfilled");

async function addTotp(bff, token) {
  const oneTimeCode = URI.parse((await bff.startTotp({ token })).url).generate();
  return (await bff.confirmTotp({ token, oneTimeCode })).backupCodes;
}

test.each(["ES256", "Ed25519", "RS256"])("a passkey with %s logs in without a name", async (algorithm) => {
  const { bff, admin, device, levelOf } = await withPasskey({}, { algorithm });
  const visitor = await bff.startSession({ data: { cart: 1 } });
  const { session, token, setCookies } = await logInBy(bff, device, { token: visitor.token }, { synced: true });
  expect(session).toMatchObject({ name: ANN.name, data: { cart: 1 }, loginMethod: "LOGIN_METHOD_PASSKEY" });
  expect([await levelOf(token), setCookies.length]).toEqual(["VERIFIED", 1]);
  const { passkeys } = await bff.listPasskeys(byToken(token));
  expect(passkeys).toMatchObject([{ id: device.id, lastUseTime: expect.any(Date), backedUp: true }]);
  expect((await admin.listAuditEvents({})).events.slice(0, 2)).toMatchObject([
    { kind: "AUDIT_KIND_LOGIN", loginMethod: "LOGIN_METHOD_PASSKEY", userId: "ann" },
    { kind: "AUDIT_KIND_PASSKEY_ADDED" },
  ]);
});

test("a name admits only its user, and nothing tells whether it exists", async () => {
  const { bff, device, addBo } = await withPasskey();
  await addBo();
  const names = [ANN.name, "bo@example.com", "nobody@example.com", ""];
  for (const name of names) {
    expect((await bff.startPasskeyLogin({ name })).options).toEqual({
      challenge: expect.stringMatching(/^[\w-]{43}$/),
      ...{ timeout: 600_000, rpId: "shop.example", allowCredentials: [], userVerification: "preferred" },
    });
  }
  const failure = (name) => logInBy(bff, device, { name }).catch(({ message }) => message);
  expect(await failure("bo@example.com")).toMatch(/another user/);
  expect(await failure("nobody@example.com")).toBe(await failure("bo@example.com"));
  expect((await logInBy(bff, device, { name: " ANN@example.com" })).session.user.id).toBe("ann");
});

test("a challenge works once, even if its attempt fails", async () => {
  const { bff, device } = await withPasskey({}, { counts: false });
  const request = await signed(bff, device);
  const { token } = await bff.finishPasskeyLogin(request);
  await refused(bff.finishPasskeyLogin(request), "TOKEN_INVALID");
  await refused(bff.finishPasskeyLogin({ ...request, token }), "TOKEN_INVALID");

  const { options } = await bff.startPasskeyLogin({ token });
  const elsewhere = device.get(options, { origin: "https://other.example" });
  await refused(bff.finishPasskeyLogin({ token, credential: elsewhere }), "LOGIN_FAILED");
  await refused(bff.finishPasskeyLogin({ token, credential: device.get(options) }), "TOKEN_INVALID");
});

test("a challenge belongs to its browser, its purpose and its site", async () => {
  const { bff, device, token } = await withPasskey();
  const [mine, theirs] = [await signed(bff, device), await signed(bff, device)];
  await refused(bff.finishPasskeyLogin({ ...mine, token: theirs.token }), "TOKEN_INVALID");
  await refused(bff.finishPasskeyLogin({ ...mine, token: "" }), "TOKEN_INVALID");
  const { options } = await bff.startPasskeyRegistration({ token });
  const credential = device.get({ ...options, rpId: "shop.example" });
  await refused(bff.finishPasskeyLogin({ token, credential }), "TOKEN_INVALID");

  const other = await withPasskey();
  await refused(other.bff.finishPasskeyLogin(mine), "TOKEN_INVALID");
  await refused(logInBy(other.bff, device), "LOGIN_FAILED");
  await refused(other.admin.deletePasskey({ ...byUserId("ann"), passkeyId: device.id }), "NOT_FOUND");
  expect((await bff.finishPasskeyLogin(mine)).session.level).toBe(VERIFIED);
});

test("challenges expire", async () => {
  const { bff, admin, device, token } = await withPasskey();
  await admin.putUserType({ userType: { passkeys: { origins: [ORIGIN], challengeFor: seconds(1) } }, replace: true });
  const login = await signed(bff, device);
  const credential = new Authenticator(ORIGIN).create((await bff.startPasskeyRegistration({ token })).options);
  await setTimeout(1100);
  await refused(bff.finishPasskeyLogin(login), "TOKEN_INVALID");
  await refused(bff.finishPasskeyRegistration({ token, credential }), "TOKEN_INVALID");
});

test("a wrong origin, rp id, key or user handle fails with its cause, and is audited", async () => {
  const { bff, admin, device } = await withPasskey();
  const altered = (changes) => Object.assign(new Authenticator(ORIGIN), device, { counter: 100 }, changes);
  const cases = [
    [device, { origin: "https://shop.example.net" }, /origin "https:..shop.example.net"/],
    [device, { origin: "https://www.shop.example" }, /origin/],
    [device, { rpId: "example.net" }, /RP ID/],
    [device, { present: false }, /not present/],
    [device, { client: { type: "webauthn.create" } }, /type/],
    [device, { client: { crossOrigin: true } }, /frame/],
    [altered({ keys: new Authenticator(ORIGIN).keys }), {}, /signature is wrong/],
    [altered({ userHandle: "AQID" }), {}, /userHandle/],
    [altered({ userHandle: "" }), {}, /userHandle/],
    [altered({ id: "AQID" }), {}, /not registered/],
  ];
  for (const [used, overrides, cause] of cases)
    expect((await refused(logInBy(bff, used, {}, overrides), "LOGIN_FAILED")).message).toMatch(cause);
  const { events } = await admin.listAuditEvents({ kind: "AUDIT_KIND_LOGIN_FAILED" });
  expect(events.map(({ loginMethod }) => loginMethod)).toEqual(cases.map(() => "LOGIN_METHOD_PASSKEY"));
  expect((await logInBy(bff, device)).session.level).toBe(VERIFIED);
});

test("the counter must advance, unless the device never counts", async () => {
  const { bff, device } = await withPasskey({}, { counts: false });
  for (const counter of [0, 0, 5]) await logInBy(bff, device, {}, { counter });
  for (const counter of [5, 4, 0])
    expect((await refused(logInBy(bff, device, {}, { counter }), "LOGIN_FAILED")).message).toMatch(/counter/);
  expect((await logInBy(bff, device, {}, { counter: 2 ** 32 - 1 })).session.level).toBe(VERIFIED);
});

test("of racing calls with one challenge or one counter, one logs in", async () => {
  const { bff, device } = await withPasskey({}, { counts: false });
  const request = await signed(bff, device);
  expect(await successes([1, 2, 3, 4].map(() => bff.finishPasskeyLogin(request)))).toHaveLength(1);
  const copies = await Promise.all([1, 2, 3, 4].map(() => signed(bff, device, {}, { counter: 7 })));
  expect(await successes(copies.map((copy) => bff.finishPasskeyLogin(copy)))).toHaveLength(1);
});

test("a disabled, filtered or deleted user cannot log in", async () => {
  const { bff, admin, store, device } = await withPasskey({ userFilter: { expression: { text: "banned != true" } } });
  await admin.setUserDisabled({ userId: "ann", disabled: true });
  await refused(logInBy(bff, device), "LOGIN_FAILED");
  await admin.setUserDisabled({ userId: "ann", disabled: false });
  await logInBy(bff, device);
  await store.putObject({ path: "/Users/ann", fields: { email: ANN.name, banned: true } });
  await refused(logInBy(bff, device), "LOGIN_FAILED");
  await admin.deleteUser({ userId: "ann" });
  await admin.createUser({ id: "ann", fields: { email: ANN.name }, password: ANN.password });
  await refused(logInBy(bff, device), "LOGIN_FAILED");
});

test("reauthenticating lists and accepts only the session's user, and counts as a recent login", async () => {
  const { bff, admin, device, addBo } = await withPasskey();
  const bos = await addPasskey(bff, await addBo());
  await refused(bff.startPasskeyLogin({ reauthenticate: true }), "SESSION_INSUFFICIENT");
  const { token } = await admin.loginAs(byUserId("ann"));
  await refused(bff.startPasskeyRegistration({ token }), "SESSION_INSUFFICIENT", { needs: "recent_login" });
  await refused(bff.deletePasskey({ ...byToken(token), passkeyId: device.id }), "SESSION_INSUFFICIENT");

  const start = { token, reauthenticate: true };
  const { options } = await bff.startPasskeyLogin(start);
  expect(options.allowCredentials).toEqual([{ type: "public-key", id: device.id, transports: ["internal"] }]);
  await refused(logInBy(bff, bos, start), "LOGIN_FAILED");
  device.userHandle = "";
  await addPasskey(bff, (await logInBy(bff, device, start)).token);
});

test("only a passkey that verifies its user, and always has, satisfies the second factor", async () => {
  const { bff, device, token } = await withPasskey();
  const plain = await addPasskey(bff, token, new Authenticator(ORIGIN, { verifies: false }));
  const codes = await addTotp(bff, token);
  expect((await logInBy(bff, device)).session.level).toBe(VERIFIED);
  for (const [used, verifies] of [
    [device, false],
    [plain, false],
    [plain, true],
  ]) {
    const request = await signed(bff, used, {}, { verifies });
    await refused(bff.finishPasskeyLogin(request), "SECOND_FACTOR_REQUIRED", { factors: "totp,passkey" });
    const { session } = await bff.finishLogin({ token: request.token, oneTimeCode: codes.pop() });
    expect(session).toMatchObject({ level: VERIFIED, loginMethod: "LOGIN_METHOD_PASSKEY" });
  }
});

test("a passkey finishes a password login that waits, and keeps its remember-me", async () => {
  const { bff, device, token, logIn } = await withPasskey();
  await addPasskey(bff, token, new Authenticator(ORIGIN, { verifies: false }));
  await addTotp(bff, token);
  const visitor = (await bff.startSession({})).token;
  await refused(logIn({ previousToken: visitor, extended: true }), "SECOND_FACTOR_REQUIRED");
  const { options } = await bff.startPasskeyLogin({ token: visitor });
  expect(options).toMatchObject({ userVerification: "required", allowCredentials: [{ id: device.id }] });
  const { session } = await bff.finishPasskeyLogin({ token: visitor, credential: device.get(options) });
  expect(session.verifiedUntil.getTime()).toBeGreaterThan(Date.now() + 29 * 86_400_000);
});

test("where a second factor is required, a verifying passkey can be the first, and then guards the password", async () => {
  const { bff, admin, logIn, levelOf } = await withAnn({ passkeys: { origins: [ORIGIN] }, requireSecondFactor: true });
  const [token, rival] = [await logIn(), await logIn()];
  const { options } = await bff.startPasskeyRegistration({ token: rival });
  expect(options.authenticatorSelection.userVerification).toBe("required");
  await refused(addPasskey(bff, token, new Authenticator(ORIGIN, { verifies: false })), "FIELD_INVALID");
  expect(await levelOf(token)).toBe("IDENTIFIED");
  const device = await addPasskey(bff, token);
  expect(await levelOf(token)).toBe("VERIFIED");

  const credential = new Authenticator(ORIGIN).create(options);
  await refused(bff.finishPasskeyRegistration({ token: rival, credential }), "SESSION_INSUFFICIENT");
  await refused(logIn(), "SECOND_FACTOR_REQUIRED", { factors: "passkey" });
  await refused(logInBy(bff, device, {}, { verifies: false }), "SECOND_FACTOR_REQUIRED");
  const passkeyId = device.id;
  await refused(bff.deletePasskey({ ...byToken(token), passkeyId }), "LAST_CREDENTIAL", { kind: "second_factor" });
  await admin.deletePasskey({ ...byUserId("ann"), passkeyId });
  expect(await levelOf(token)).toBe("ANONYMOUS");
});
