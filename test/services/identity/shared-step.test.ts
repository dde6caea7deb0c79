// Every login method ends in one step, so the same cases run for each of them.
import { URI } from "otpauth";
import { afterAll, describe, expect, test } from "vitest";
import { Authenticator } from "../../support/authenticator.ts";
import { byToken, byUserId, PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { mailingServer, newAddress } from "../../support/mail.ts";
import { startOidc } from "../../support/oidc.ts";
import { postgresUrl, refused } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { where } from "../../support/store.ts";

const oidc = await startOidc({ forFile: true });
afterAll(oidc.close);
const { smtp, server } = await mailingServer({ PLINTH_FETCH_ALLOW: oidc.host, PLINTH_MAINTENANCE_SECONDS: "1" });
const ORIGIN = "https://shop.example";
const ALL_METHODS = {
  providers: [oidc.provider],
  redirects: { callbackUrls: [`${ORIGIN}/callback`] },
  passkeys: { origins: [ORIGIN] },
  mailLogin: { loginUrl: `${ORIGIN}/login` },
};

/** Each method begins a login in the browser that has `token`, and returns the function that finishes it. */
const METHODS = {
  async PASSWORD({ bff, email }, { token, reauthenticate = false }) {
    const credentials = { name: email, password: PASSWORD, previousToken: token };
    return () => (reauthenticate ? bff.reauthenticate({ token, password: PASSWORD }) : bff.login(credentials));
  },
  async PROVIDER({ bff }, options) {
    const started = await bff.startProviderLogin({ provider: "local", returnUrl: "/cart", ...options });
    const url = await oidc.logIn(started.url, "bo");
    return (more = {}, client = bff) => client.finishProviderLogin({ token: started.token, url, ...more });
  },
  async PASSKEY({ bff, device }, options) {
    const started = await bff.startPasskeyLogin(options);
    // Without user verification, a passkey is one factor like the others.
    const credential = device.get(started.options, { verifies: false });
    return (more = {}, client = bff) => client.finishPasskeyLogin({ token: started.token, credential, ...more });
  },
  async MAIL({ bff, email }, options) {
    const earlier = smtp.to(email).length;
    await bff.sendLoginMail({ email });
    const loginToken = /token=([\w-]+)/.exec((await smtp.arrival(email, earlier)).text)[1];
    return () => bff.loginWithMail({ loginToken, ...options });
  },
};

/** Makes the user "bo", who has every method, and the verified session `own`. */
async function withBo(method, { confirms = true } = {}) {
  const made = await withAnn(ALL_METHODS, { address: server.address });
  const { admin, bff, logIn } = made;
  const [email, device] = [newAddress(), new Authenticator(ORIGIN)];
  await admin.createUser({ id: "bo", fields: { email }, credential: password(PASSWORD) });
  const token = await logIn({ name: email });
  if (confirms)
    await bff.confirmEmail({ token, emailToken: (await admin.createEmailToken(byUserId("bo"))).emailToken });
  const credential = device.create((await bff.startPasskeyRegistration({ token })).options, { verifies: false });
  await bff.finishPasskeyRegistration({ token, credential });
  const begin = (options, chosen = method) => METHODS[chosen]({ bff, email, device }, options);
  await (await begin({ token, link: true }, "PROVIDER"))();
  return {
    ...made,
    email,
    own: token,
    begin,
    complete: async (options = {}) => (await begin(options))(),
    browser: async () => (await bff.startSession({ data: { cart: ["tea"] } })).token,
    async change(settings) {
      const { userType, etag } = await admin.getUserType({});
      await admin.putUserType({ userType: { ...userType, ...settings }, etag });
    },
    async enrol() {
      const app = URI.parse((await bff.startTotp({ token })).url);
      return (await bff.confirmTotp({ token, oneTimeCode: app.generate() })).backupCodes;
    },
  };
}

describe.each(Object.keys(METHODS))("a login by %s", (method) => {
  const loginMethod = `LOGIN_METHOD_${method}`;

  test("replaces the browser's session, keeps its data, and is recorded", async () => {
    const { admin, bff, own, complete, browser, change, levelOf, accountOf } = await withBo(method);
    await change({ session: { singleDevice: true } });
    const [token, before] = [await browser(), (await accountOf("bo")).lastLoginTime];
    const login = await complete({ token });
    expect(login.session).toMatchObject({ level: "IDENTITY_LEVEL_VERIFIED", loginMethod, data: { cart: ["tea"] } });
    expect((await bff.checkSession({ token })).session.id).toBe("");
    expect(await levelOf(own)).toBe("IDENTIFIED");
    expect(+(await accountOf("bo")).lastLoginTime).toBeGreaterThan(+before);
    expect((await admin.listAuditEvents({ kind: "AUDIT_KIND_LOGIN" })).events[0]).toMatchObject({
      userId: "bo",
      loginMethod,
    });
    await bff.startTotp({ token: login.token });
  });

  test("refuses a user who is disabled, or fails the filter or the condition", async () => {
    const { admin, begin, complete, browser, change } = await withBo(method);
    const finish = await begin({ token: await browser() });
    await admin.setUserDisabled({ userId: "bo", disabled: true });
    await expect(finish()).rejects.toMatchObject({ reason: expect.stringMatching(/LOGIN_FAILED|TOKEN_INVALID/) });
    await admin.setUserDisabled({ userId: "bo", disabled: false });

    const condition = where("approved = true");
    const finishers = [await begin({}), await begin({})];
    await change({ userFilter: condition });
    await refused(finishers[0](), "LOGIN_FAILED");
    await change({ userFilter: undefined, loginFields: [{ field: "email", condition }] });
    await refused(finishers[1](), "LOGIN_FAILED");
    const { events } = await admin.listAuditEvents({ kind: "AUDIT_KIND_LOGIN_FAILED" });
    expect(events[0].loginMethod).toBe(loginMethod);
    await change({ loginFields: [] });
    await complete();
  });

  test("needs a confirmed address if the type says so, which a mail proves by itself", async () => {
    const { complete, change } = await withBo(method, { confirms: false });
    await change({ requireConfirmedEmail: true });
    if (method === "MAIL") expect((await complete()).session.emailVerified).toBe(true);
    else await refused(complete(), "EMAIL_UNCONFIRMED");
  });

  test("waits for the second factor", async () => {
    const { bff, complete, browser, enrol, levelOf } = await withBo(method);
    const [[oneTimeCode], token] = [await enrol(), await browser()];
    const waiting = complete({ token });
    await refused(waiting, "SECOND_FACTOR_REQUIRED", { factors: "totp" });
    await expect(waiting).rejects.toThrow("FinishLogin");
    expect(await levelOf(token)).toBe("ANONYMOUS");
    expect(await bff.finishLogin({ token, oneTimeCode })).toMatchObject({
      session: { level: "IDENTITY_LEVEL_VERIFIED", loginMethod, data: { cart: ["tea"] } },
      returnUrl: method === "PROVIDER" ? "/cart" : "",
    });
  });

  test("is not enough where a second factor is required", async () => {
    const { bff, complete, browser, change } = await withBo(method);
    await change({ requireSecondFactor: true });
    const [{ token, session }, rival] = [await complete(), await complete()];
    expect(session).toMatchObject({ level: "IDENTITY_LEVEL_IDENTIFIED", needsSecondFactor: true });

    const [device, rivalDevice] = [new Authenticator(ORIGIN), new Authenticator(ORIGIN)];
    const late = rivalDevice.create((await bff.startPasskeyRegistration({ token: rival.token })).options);
    const credential = device.create((await bff.startPasskeyRegistration({ token })).options);
    await bff.finishPasskeyRegistration({ token, credential });
    expect((await bff.checkSession({ token })).session.level).toBe("IDENTITY_LEVEL_VERIFIED");
    await refused(bff.finishPasskeyRegistration({ token: rival.token, credential: late }), "SESSION_INSUFFICIENT");
    const other = await browser();
    await refused(complete({ token: other }), "SECOND_FACTOR_REQUIRED", { factors: "passkey" });
    await expect(bff.finishLogin({ token: other, oneTimeCode: "123456" })).rejects.toThrow("log in with a passkey");
    await refused(bff.deletePasskey({ ...byToken(token), passkeyId: device.id }), "LAST_CREDENTIAL");
  });

  test("reauthenticates only the session's own user", async () => {
    const { bff, own, complete, logIn, levelOf } = await withBo(method);
    await bff.logout({ token: own, soft: true });
    expect(await levelOf((await complete({ token: own, reauthenticate: true })).token)).toBe("VERIFIED");
    // A password is checked against the session's user, so it cannot name another.
    if (method !== "PASSWORD") await refused(complete({ token: await logIn(), reauthenticate: true }), "LOGIN_FAILED");
  });
});

describe.each(["PROVIDER", "PASSKEY"])("the challenge of a login by %s", (method) => {
  test("works only in its own browser, user type and site, and only once", async () => {
    const { admin, begin, browser, change } = await withBo(method);
    await admin.putUserType({ userType: { ...ALL_METHODS, name: "staff", collection: "/Staff" } });
    const finish = await begin({ token: await browser() });
    for (const other of [{ token: await browser() }, { token: "" }, { userType: "staff" }])
      await refused(finish(other), "TOKEN_INVALID");
    await refused(finish({}, (await withAnn(ALL_METHODS, { address: server.address })).bff), "TOKEN_INVALID");

    // A refused attempt keeps the browser's session, so only the spent challenge stops the second one.
    await change({ userFilter: where("approved = true") });
    await refused(finish(), "LOGIN_FAILED");
    await change({ userFilter: undefined });
    await refused(finish(), "TOKEN_INVALID");
  });

  test("gives way to a session's ten newer ones", async () => {
    const { bff, begin, browser } = await withBo(method);
    const token = await browser();
    const [oldest, second] = [await begin({ token }), await begin({ token })];
    await Promise.all(Array.from({ length: 9 }, () => bff.startPasskeyLogin({ token })));
    await refused(oldest(), "TOKEN_INVALID");
    await second();
  });
});

test.runIf(postgresUrl)("challenges and waiting logins expire, and are then deleted", async () => {
  const { bff, begin, complete, browser, enrol } = await withBo("PASSWORD");
  const run = (statement) => query(server.settings.PLINTH_DATABASE_URL, statement);
  const [[oneTimeCode], token] = [await enrol(), await browser()];
  await refused(complete({ token }), "SECOND_FACTOR_REQUIRED");
  const finishers = [await begin({ token }, "PROVIDER"), await begin({ token }, "PASSKEY")];
  await run("update login_challenges set expire_time = expire_time - interval '10 minutes'");
  for (const finish of [...finishers, () => bff.finishLogin({ token, oneTimeCode })])
    await refused(finish(), "TOKEN_INVALID");
  await expect.poll(() => run("select from login_challenges")).toEqual([]);
});

test("a mail link that needs a second factor stays usable until the browser has a session", async () => {
  const { bff, email, browser, enrol } = await withBo("MAIL");
  await enrol();
  await bff.sendLoginMail({ email });
  const loginToken = /token=([\w-]+)/.exec((await smtp.arrival(email)).text)[1];
  await refused(bff.loginWithMail({ loginToken }), "SESSION_INSUFFICIENT", { needs: "session" });
  await refused(bff.loginWithMail({ loginToken, token: await browser() }), "SECOND_FACTOR_REQUIRED");
  await refused(bff.loginWithMail({ loginToken, token: await browser() }), "TOKEN_INVALID");
});

test("a user without a password sets a first one after a recent login, and only a first one", async () => {
  const { admin, bff } = await withAnn(ALL_METHODS, { address: server.address });
  const email = newAddress();
  const { token } = await (await METHODS.MAIL({ bff, email }, {}))();
  const setRecentFor = (amount) =>
    admin.putUserType({
      replace: true,
      userType: { ...ALL_METHODS, password: { bcryptCost: 4 }, session: { recentFor: seconds(amount) } },
    });
  await setRecentFor(0.001);
  await refused(bff.changePassword({ token, newPassword: PASSWORD }), "SESSION_INSUFFICIENT", {
    needs: "recent_login",
  });
  await setRecentFor(600);
  await bff.changePassword({ token, newPassword: PASSWORD });
  await bff.login({ name: email, password: PASSWORD });
  await refused(bff.changePassword({ token, newPassword: "copper finch 93" }), "LOGIN_FAILED");
});
