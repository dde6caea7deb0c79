import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { ALL, ANN, byToken, byUserId, hash, PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { outcomes, where } from "../../support/store.ts";

test("a soft logout keeps a greeting and a hard one nothing, at once", async () => {
  const session = { identifiedFields: ["nickname"], cookieName: "shop", cookieDomain: "shop.example" };
  const { bff, logIn, levelOf } = await withAnn({ session }, { fields: { nickname: "Annie", card: "4242" } });
  const token = await logIn();
  const soft = await bff.logout({ token, soft: true });
  expect(soft).toEqual(await bff.checkSession({ token }));
  expect(soft.session).toMatchObject({
    level: "IDENTITY_LEVEL_IDENTIFIED",
    verifiedUntil: undefined,
    user: { id: "ann" },
  });
  expect(soft.session.user.fields).toEqual({ nickname: "Annie" });

  const cleared = ["shop=; Max-Age=0; Domain=shop.example; Path=/; HttpOnly; Secure; SameSite=Lax"];
  expect((await bff.logout({ token })).setCookies).toEqual(cleared);
  expect(await bff.checkSession({ token })).toMatchObject({
    session: { level: "IDENTITY_LEVEL_ANONYMOUS", user: undefined },
    setCookies: cleared,
  });
  expect([await levelOf(""), (await bff.checkSession({})).setCookies]).toEqual(["ANONYMOUS", []]);
});

test("idleness drops a session to identified, and ends it", async () => {
  const brief = await withAnn({ session: { verifiedFor: seconds(0.02) } });
  const [plain, extended] = [await brief.logIn(), await brief.logIn({ extended: true })];
  const briefer = await withAnn({ session: { identifiedFor: seconds(0.02) } });
  const expired = await briefer.logIn();
  await sleep(30);
  expect([await brief.levelOf(plain), await brief.levelOf(extended), await briefer.levelOf(expired)]).toEqual([
    "IDENTIFIED",
    "VERIFIED",
    "ANONYMOUS",
  ]);
});

test("a shorter policy holds at once, and a longer one revives neither a session nor its data", async () => {
  const { bff, admin, logIn, levelOf } = await withAnn({ session: { anonymousFor: seconds(0.02) } });
  const [token, expired] = [await logIn(), (await bff.startSession({ data: { cart: 1 } })).token];
  await sleep(30);
  const withPolicy = (session) =>
    admin.putUserType({ replace: true, userType: { session, password: { bcryptCost: 4 } } });
  await withPolicy({ verifiedFor: seconds(0.02) });
  expect(await levelOf(token)).toBe("IDENTIFIED");
  expect((await bff.checkSession({ token: expired })).session.id).toBe("");
  expect((await bff.login({ ...ANN, previousToken: expired })).session.data).toEqual({});
  await withPolicy({ identifiedFor: seconds(0.02) });
  expect(await levelOf(token)).toBe("ANONYMOUS");
});

test.each([
  [true, "IDENTIFIED"],
  [false, "VERIFIED"],
])("with single_device %s, a login leaves the other session %s", async (singleDevice, level) => {
  const { logIn, levelOf } = await withAnn({ session: { singleDevice } });
  const [first, second] = [await logIn(), await logIn()];
  expect([await levelOf(first), await levelOf(second)]).toEqual([level, "VERIFIED"]);
});

test("a token works only for its own user type, and so does a password, in one collection too", async () => {
  const { bff, admin, logIn, levelOf } = await withAnn({ userFilter: where("shops != false") });
  const staff = { name: "staff", collection: "/Users", userFilter: where("works != false") };
  await admin.putUserType({ userType: { ...staff, password: { bcryptCost: 4 } } });
  const token = await logIn();
  await bff.logout({ userType: "staff", token });
  expect([await levelOf(token, "staff"), await levelOf(token)]).toEqual(["ANONYMOUS", "VERIFIED"]);
  await refused(logIn({ userType: "staff" }), "LOGIN_FAILED");
  const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
  await refused(bff.resetPassword({ userType: "staff", recoveryToken, newPassword: PASSWORD }), "TOKEN_INVALID");
});

describe("session data", () => {
  test("reaches both logins of a double click, and no other user's", async () => {
    const { bff } = await withAnn();
    await bff.createUser({ fields: { email: "bo@example.com" }, credential: password(PASSWORD) });
    const { token: previousToken } = await bff.startSession({ data: { cart: 1 } });
    const dataOf = async (name) => (await bff.login({ name, password: PASSWORD, previousToken })).session.data;
    expect(await Promise.all([dataOf(ANN.name), dataOf(ANN.name)])).toEqual([{ cart: 1 }, { cart: 1 }]);
    expect(await dataOf("bo@example.com")).toEqual({});
  });

  test("follows a visitor through login, but not to another user", async () => {
    const { bff, logIn, levelOf } = await withAnn();
    const anonymous = await bff.startSession({ data: { cart: ["tea"] } });
    expect(anonymous.session).toMatchObject({ level: "IDENTITY_LEVEL_ANONYMOUS", data: { cart: ["tea"] } });
    await bff.addStatusMessage({ token: anonymous.token, message: "Welcome" });
    await refused(logIn({ previousToken: anonymous.token, password: "wrong" }), "LOGIN_FAILED");
    const first = await logIn({ previousToken: anonymous.token });
    await refused(bff.updateSessionData({ token: anonymous.token }), "SESSION_INSUFFICIENT", { needs: "session" });
    const again = await bff.reauthenticate({ token: first, password: PASSWORD });
    expect([again.session.data, (await bff.takeStatusMessages({ token: again.token })).messages]).toEqual([
      { cart: ["tea"] },
      ["Welcome"],
    ]);

    await bff.createUser({ fields: { email: "bo@example.com" }, credential: password(PASSWORD) });
    const bo = await bff.login({ name: "bo@example.com", password: PASSWORD, previousToken: again.token });
    expect([bo.session.data, await levelOf(first), await levelOf(again.token)]).toEqual([{}, "ANONYMOUS", "ANONYMOUS"]);
  });

  test("changes atomically, and each message is read once", async () => {
    const { bff } = await withAnn();
    const { token, session } = await bff.startSession({ data: { gone: 1 } });
    expect(
      await outcomes(5, () => bff.updateSessionData({ token, etag: session.dataEtag, removeFields: ["gone"] })),
    ).toEqual([...Array(4).fill("ETAG_MISMATCH"), "OK"]);
    await outcomes(12, (n) =>
      Promise.all([
        bff.updateSessionData({ token, increments: { n: 1 } }),
        bff.addStatusMessage({ token, message: `${n}` }),
      ]),
    );
    expect((await bff.checkSession({ token })).session.data).toEqual({ n: 12 });
    const takes = await Promise.all(Array.from({ length: 5 }, () => bff.takeStatusMessages({ token })));
    expect(takes.map(({ messages }) => messages.length).sort()).toEqual([0, 0, 0, 0, 12]);
    await refused(bff.updateSessionData({ token, data: { text: "x".repeat(70_000) } }), "LIMIT_EXCEEDED", {
      limit: "session_bytes",
    });
  });
});

test("sessions are listed and revoked by their user or an administrator", async () => {
  const { bff, admin, logIn, levelOf } = await withAnn();
  const [phone, laptop, token] = [
    await logIn({ userAgent: "phone" }),
    await logIn({ userAgent: "x".repeat(9000) }),
    await logIn(),
  ];
  const first = await bff.listSessions({ ...byToken(token), pageSize: 2 });
  const { sessions } = await bff.listSessions({ ...byToken(token), pageToken: first.nextPageToken });
  expect([...first.sessions, ...sessions].map(({ current, userAgent }) => [current, userAgent.length])).toEqual([
    [true, 0],
    [false, 500],
    [false, 5],
  ]);
  await bff.revokeSessions({ ...byToken(token), sessions: { $case: "sessionId", value: sessions[0].id } });
  expect([await levelOf(phone), await levelOf(laptop)]).toEqual(["ANONYMOUS", "VERIFIED"]);
  const revoke = (sessions) => bff.revokeSessions({ ...byToken(token), sessions });
  await refused(revoke(undefined), "FIELD_INVALID", { field: "sessions" });
  await refused(revoke({ $case: "all", value: false }), "FIELD_INVALID", { field: "all" });
  await refused(bff.revokeSessions({ sessions: ALL }), "FIELD_INVALID", { field: "user" });
  expect((await bff.revokeSessions({ ...byToken(token), sessions: ALL })).revokedCount).toBe(1);
  expect([await levelOf(laptop), await levelOf(token)]).toEqual(["ANONYMOUS", "VERIFIED"]);
  await admin.revokeSessions({ ...byUserId("ann"), sessions: ALL });
  expect(await levelOf(token)).toBe("ANONYMOUS");
});

test("a changed password ends the other sessions and voids recovery; a set one ends all", async () => {
  const { bff, admin, logIn, levelOf, accountOf } = await withAnn();
  const [other, token] = [await logIn(), await logIn()];
  const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
  await refused(
    bff.changePassword({ token, currentPassword: "wrong", newPassword: "a newer password" }),
    "LOGIN_FAILED",
  );
  expect((await accountOf()).failureCount).toBe(1);
  await bff.changePassword({ token, currentPassword: PASSWORD, newPassword: "a newer password" });
  expect([await levelOf(other), await levelOf(token)]).toEqual(["ANONYMOUS", "VERIFIED"]);
  await refused(logIn(), "LOGIN_FAILED");
  await refused(bff.resetPassword({ recoveryToken, newPassword: PASSWORD }), "TOKEN_INVALID");
  await logIn({ password: "a newer password" });
  await admin.setPassword({ userId: "ann", credential: password(PASSWORD) });
  expect(await levelOf(token)).toBe("ANONYMOUS");
});

test("a login with the old password that races a change leaves no session", async () => {
  const { admin, logIn, accountOf } = await withAnn({ password: { bcryptCost: 11 } });
  const { passwordHash } = await admin.hashPassword({ password: "a newer password" });
  let hasEnded = false;
  const racing = outcomes(1, () => logIn()).finally(() => {
    hasEnded = true;
  });
  // A try counts as a failure while its password is being hashed.
  while (!hasEnded && !(await accountOf()).failureCount);
  await admin.setPassword({ userId: "ann", credential: hash(passwordHash) });
  await racing;
  expect((await admin.listSessions(byUserId("ann"))).sessions).toEqual([]);
});

test("a token that has just been replaced is dead, but does not clear its successor's cookie", async () => {
  const { bff, logIn, levelOf } = await withAnn();
  const { token: visitor } = await bff.startSession({});
  const first = await logIn({ previousToken: visitor });
  const { token: second } = await bff.reauthenticate({ token: first, password: PASSWORD });
  for (const token of [visitor, first]) {
    expect(await bff.checkSession({ token })).toMatchObject({
      session: { level: "IDENTITY_LEVEL_ANONYMOUS", id: "" },
      setCookies: [],
    });
    await refused(bff.reauthenticate({ token, password: PASSWORD }), "SESSION_INSUFFICIENT");
  }
  expect(await levelOf(second)).toBe("VERIFIED");

  const clearing = [expect.stringContaining("=; Max-Age=0")];
  await bff.logout({ token: second });
  await logIn({ previousToken: "never a token" });
  for (const token of [second, "never a token"])
    expect((await bff.checkSession({ token })).setCookies).toEqual(clearing);
});
