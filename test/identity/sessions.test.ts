import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { ANN, PASSWORD, password, seconds, withAnn } from "../support/identity.ts";
import { ownServer, postgresUrl, refused } from "../support/plinth.ts";
import { query } from "../support/postgres.mjs";
import { outcomes } from "../support/store.ts";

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

test("activity keeps a session verified, up to a point; idleness drops it and then ends it", async () => {
  const session = { verifiedFor: seconds(1.5), verifiedAtMost: seconds(4), identifiedFor: seconds(3) };
  const { bff, logIn, levelOf } = await withAnn({ session });
  const [idle, forgotten, extended, active] = [
    await logIn(),
    await logIn(),
    await logIn({ extended: true }),
    await logIn(),
  ];
  const cookies = [];
  async function stayActive(untilMs) {
    for (
      let check = await bff.checkSession({ token: active });
      Date.now() - check.session.loginTime < untilMs;
      await sleep(100)
    ) {
      check = await bff.checkSession({ token: active });
      cookies.push(...check.setCookies);
    }
    return levelOf(active);
  }
  expect([await stayActive(1700), await levelOf(idle), await levelOf(idle), await levelOf(extended)]).toEqual([
    "VERIFIED",
    "IDENTIFIED",
    "IDENTIFIED",
    "VERIFIED",
  ]);
  expect([await stayActive(4100), await levelOf(forgotten)]).toEqual(["IDENTIFIED", "ANONYMOUS"]);
  expect(cookies[0]).toContain(`plinth_user=${active}; Max-Age=3;`);
});

test.runIf(postgresUrl)("a check writes nothing, and expired sessions are deleted", async () => {
  const server = await ownServer({ PLINTH_MAINTENANCE_SECONDS: "1" });
  const { bff, logIn, levelOf } = await withAnn(
    { session: { anonymousFor: seconds(0.5) } },
    { address: server.address },
  );
  const versions = () => query(server.settings.PLINTH_DATABASE_URL, "select xmin::text from sessions");
  const token = await logIn();
  const before = await versions();
  await bff.startSession({});
  await outcomes(50, () => levelOf(token));
  await expect.poll(versions).toEqual(before);

  await logIn({ previousToken: token });
  const cookies = async () => (await bff.checkSession({ token })).setCookies;
  expect(await cookies()).toEqual([]);
  const url = server.settings.PLINTH_DATABASE_URL;
  await query(url, "update replaced_tokens set expire_time = expire_time - interval '1 minute'");
  expect(await cookies()).toEqual([expect.stringContaining("=; Max-Age=0")]);
  await expect.poll(() => query(url, "select from replaced_tokens")).toEqual([]);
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
  const { bff, admin, logIn, levelOf } = await withAnn();
  await admin.putUserType({ userType: { name: "staff", collection: "/Users", password: { bcryptCost: 4 } } });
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
    await outcomes(30, (n) =>
      Promise.all([
        bff.updateSessionData({ token, increments: { n: 1 } }),
        bff.addStatusMessage({ token, message: `${n}` }),
      ]),
    );
    expect((await bff.checkSession({ token })).session.data).toEqual({ n: 30 });
    const takes = await Promise.all(Array.from({ length: 5 }, () => bff.takeStatusMessages({ token })));
    expect(takes.map(({ messages }) => messages.length).sort()).toEqual([0, 0, 0, 0, 30]);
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
  const first = await bff.listSessions({ token, pageSize: 2 });
  const { sessions } = await bff.listSessions({ token, pageToken: first.nextPageToken });
  expect([...first.sessions, ...sessions].map(({ current, userAgent }) => [current, userAgent.length])).toEqual([
    [true, 0],
    [false, 500],
    [false, 5],
  ]);
  await bff.revokeSessions({ token, sessionId: sessions[0].id });
  expect([await levelOf(phone), await levelOf(laptop)]).toEqual(["ANONYMOUS", "VERIFIED"]);
  expect((await bff.revokeSessions({ token, all: true })).revokedCount).toBe(1);
  expect([await levelOf(laptop), await levelOf(token)]).toEqual(["ANONYMOUS", "VERIFIED"]);
  await admin.revokeSessions({ userId: "ann", all: true });
  expect(await levelOf(token)).toBe("ANONYMOUS");
});

test("a changed password ends the other sessions and voids recovery; a set one ends all", async () => {
  const { bff, admin, logIn, levelOf } = await withAnn();
  const [other, token] = [await logIn(), await logIn()];
  const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
  await refused(
    bff.changePassword({ token, currentPassword: "wrong", newPassword: "a newer password" }),
    "LOGIN_FAILED",
  );
  expect((await admin.getUser({ userId: "ann" })).account.failureCount).toBe(1);
  await bff.changePassword({ token, currentPassword: PASSWORD, newPassword: "a newer password" });
  expect([await levelOf(other), await levelOf(token)]).toEqual(["ANONYMOUS", "VERIFIED"]);
  await refused(logIn(), "LOGIN_FAILED");
  await refused(bff.resetPassword({ recoveryToken, newPassword: PASSWORD }), "TOKEN_INVALID");
  await logIn({ password: "a newer password" });
  await admin.setPassword({ userId: "ann", password: PASSWORD });
  expect(await levelOf(token)).toBe("ANONYMOUS");
});

test("a login with the old password that races a change leaves no session", async () => {
  const { admin, logIn } = await withAnn({ password: { bcryptCost: 11 } });
  const { passwordHash } = await admin.hashPassword({ password: "a newer password" });
  const racing = outcomes(3, () => logIn());
  await sleep(40);
  await admin.setPassword({ userId: "ann", passwordHash });
  await racing;
  expect((await admin.listSessions({ userId: "ann" })).sessions).toEqual([]);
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
