// Logins through a real OpenID Connect provider on loopback.
import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { URI } from "otpauth";
import { afterAll, describe, expect, test } from "vitest";
import { Authenticator } from "../../support/authenticator.ts";
import { runCli } from "../../support/cli.ts";
import { ANN, byToken, byUserId, PASSWORD, seconds, withAnn } from "../../support/identity.ts";
import { startOidc } from "../../support/oidc.ts";
import { newFolder, newStorage, ownServer, refused } from "../../support/plinth.ts";
import { launchServer, SECRET } from "../../support/server-process.mjs";

const CALLBACK = "https://shop.example/callback";
const oidc = await startOidc({ forFile: true });
const server = await launchServer({ ...(await newStorage({ forFile: true })), PLINTH_FETCH_ALLOW: oidc.host });
afterAll(() => Promise.all([oidc.close(), server.stop("SIGKILL")]));

const typeWith = (provider = {}, more = {}) => ({
  providers: [{ ...oidc.provider, ...provider }],
  redirects: { callbackUrls: [CALLBACK], returnUrls: ["https://blog.example", "https://app.example/welcome"] },
  ...more,
});

async function shop(provider = {}, type = {}, address = server.address) {
  const world = await withAnn(typeWith(provider, type), { address });
  const { admin, bff } = world;
  /** Goes to the provider and back, and returns the request that finishes the login. */
  async function answer(name, request = {}) {
    const { url, token } = await bff.startProviderLogin({ provider: "local", ...request });
    return { token, url: await oidc.logIn(url, name) };
  }
  async function confirmAnn() {
    const { emailToken } = await admin.createEmailToken(byUserId("ann"));
    await bff.confirmEmail({ emailToken, password: PASSWORD });
  }
  return {
    ...world,
    answer,
    confirmAnn,
    via: async (name, request) => bff.finishProviderLogin(await answer(name, request)),
    subjectsOf: async (id) => (await admin.listIdentities(byUserId(id))).identities.map(({ subject }) => subject),
  };
}

const identityOf = (subject) => ({ issuer: oidc.issuer, subject });

describe("a login", () => {
  test("creates the user once, with mapped claims and the session's data", async () => {
    const claimFields = { name: "name", avatar: "picture" };
    const { bff, admin, via, accountOf } = await shop({ claimFields }, { selfServiceFields: ["name", "avatar"] });
    const { token } = await bff.startSession({ data: { cart: ["tea"] } });
    const first = await via("bob", { token, returnUrl: "/cart?step=2" });
    expect(first).toMatchObject({ isNewUser: true, returnUrl: "/cart?step=2" });
    expect(first.session).toMatchObject({
      level: "IDENTITY_LEVEL_VERIFIED",
      loginMethod: "LOGIN_METHOD_PROVIDER",
      emailVerified: true,
      data: { cart: ["tea"] },
    });
    const { id, fields } = first.session.user;
    expect(fields).toEqual({ email: "bob@example.com", name: "bob" });
    expect(await accountOf(id)).toMatchObject({ providers: ["local"], hasPassword: false });

    const discoveries = () => oidc.paths.filter((path) => path.includes(".well-known")).length;
    const before = discoveries();
    expect(await via("bob")).toMatchObject({ isNewUser: false, returnUrl: "/", session: { user: { id } } });
    expect(discoveries()).toBe(before);

    await admin.setUserDisabled({ userId: id, disabled: true });
    await refused(via("bob"), "LOGIN_FAILED");
  });

  test("follows the subject when the address changes, and needs open sign-up only for a new user", async () => {
    const { admin, via } = await shop();
    const { id } = (await via("mover")).session.user;
    await admin.putUserType({ userType: typeWith(), replace: true });
    oidc.accounts.mover = { email: ANN.name };
    expect((await via("mover")).session.user).toMatchObject({ id, fields: { email: "mover@example.com" } });
    expect((await admin.listIdentities(byUserId(id))).identities).toMatchObject([
      { provider: "local", email: ANN.name },
    ]);
    expect((await refused(via("stranger"), "LOGIN_FAILED")).message).toContain("no open sign-up");
  });

  test.each(["bob", "ann"])("that races another first login of %s gives one user and one link", async (name) => {
    const { bff, answer, confirmAnn, subjectsOf } = await shop();
    await confirmAnn();
    const answers = await Promise.all([1, 2, 3, 4].map(() => answer(name)));
    const logins = await Promise.all(answers.map((one) => bff.finishProviderLogin(one)));
    const ids = new Set(logins.map(({ session }) => session.user.id));
    expect([ids.size, logins.filter(({ isNewUser }) => isNewUser).length]).toEqual([1, name === "ann" ? 0 : 1]);
    expect(await subjectsOf([...ids][0])).toEqual([name]);
  });

  test("waits for the second factor", async () => {
    const { bff, via, answer, levelOf } = await shop();
    const { token } = await via("bob");
    const totp = URI.parse((await bff.startTotp({ token })).url);
    const { backupCodes } = await bff.confirmTotp({ token, oneTimeCode: totp.generate() });
    const waiting = await answer("bob", { returnUrl: "/orders" });
    await refused(bff.finishProviderLogin(waiting), "SECOND_FACTOR_REQUIRED");
    expect(await levelOf(waiting.token)).toBe("ANONYMOUS");
    const finished = await bff.finishLogin({ token: waiting.token, oneTimeCode: backupCodes[0] });
    expect(finished).toMatchObject({ returnUrl: "/orders", session: { level: "IDENTITY_LEVEL_VERIFIED" } });
  });
});

describe("the state", () => {
  test("works once, and only in the browser and the site that began", async () => {
    const { bff, answer } = await shop();
    const [mine, theirs] = [await answer("bob"), await answer("eve")];
    await refused(bff.finishProviderLogin({ token: mine.token, url: theirs.url }), "TOKEN_INVALID");
    await refused(bff.finishProviderLogin({ url: theirs.url }), "TOKEN_INVALID");
    await refused((await shop()).bff.finishProviderLogin(mine), "TOKEN_INVALID");
    await refused(bff.finishProviderLogin({ ...mine, url: CALLBACK }), "FIELD_INVALID", { field: "url" });
    const { token } = await bff.finishProviderLogin({ ...mine, url: new URL(mine.url).search.slice(1) });
    for (const held of [mine.token, token])
      await refused(bff.finishProviderLogin({ ...mine, token: held }), "TOKEN_INVALID");
  });

  test("is spent by another login's code, which PKCE refuses", async () => {
    const { bff, answer } = await shop();
    const [mine, theirs] = [await answer("eve"), await answer("bob")];
    const url = new URL(mine.url);
    url.searchParams.set("code", new URL(theirs.url).searchParams.get("code"));
    const swapped = bff.finishProviderLogin({ ...mine, url: url.href });
    await refused(swapped, "LOGIN_FAILED", { provider_error: "invalid_grant" });
    await refused(bff.finishProviderLogin(mine), "TOKEN_INVALID");
  });

  test("ends with its session", async () => {
    const { bff, answer } = await shop();
    const mine = await answer("bob");
    await bff.logout({ token: mine.token });
    await refused(bff.finishProviderLogin(mine), "TOKEN_INVALID");
  });
});

describe("an account with the same address", () => {
  test("is joined if both sides have confirmed it, but not by a second account of the issuer", async () => {
    const { via, confirmAnn, subjectsOf } = await shop();
    await refused(via("ann"), "ALREADY_EXISTS", { kind: "account" });
    await confirmAnn();
    oidc.accounts.unsure = { email: ANN.name, email_verified: false };
    oidc.accounts.heir = { email: "ANN@example.com" };
    expect((await refused(via("unsure"), "ALREADY_EXISTS")).message).toContain("then link");
    expect(await via("ann")).toMatchObject({ isNewUser: false, session: { user: { id: "ann" } } });
    await refused(via("heir"), "ALREADY_EXISTS", { kind: "account" });
    expect(await subjectsOf("ann")).toEqual(["ann"]);
  });

  test("is not joined again after an unlink, until the user links", async () => {
    const { bff, via, confirmAnn, logIn, subjectsOf } = await shop();
    await confirmAnn();
    await via("ann");
    const token = await logIn();
    oidc.accounts.heir = { email: ANN.name };
    for (const _ of [1, 2]) {
      await bff.unlinkIdentity({ ...byToken(token), ...identityOf("ann") });
      for (const name of ["ann", "heir"]) await refused(via(name), "ALREADY_EXISTS", { kind: "account" });
      expect(await subjectsOf("ann")).toEqual([]);
      await via("ann", { token, link: true });
      expect((await via("ann")).session.user.id).toBe("ann");
    }
  });

  test.each(["code", "passkey"])("is joined only when a %s finishes the login", async (factor) => {
    const { origin } = new URL(CALLBACK);
    const { bff, answer, confirmAnn, logIn, subjectsOf } = await shop({}, { passkeys: { origins: [origin] } });
    await confirmAnn();
    const own = await logIn();
    const device = new Authenticator(origin);
    const credential = await device.create((await bff.startPasskeyRegistration({ token: own })).options);
    await bff.finishPasskeyRegistration({ token: own, credential });
    const totp = URI.parse((await bff.startTotp({ token: own })).url);
    const { backupCodes } = await bff.confirmTotp({ token: own, oneTimeCode: totp.generate() });

    const { token, url } = await answer("ann");
    await refused(bff.finishProviderLogin({ token, url }), "SECOND_FACTOR_REQUIRED");
    await refused(bff.finishLogin({ token, oneTimeCode: "wrong" }), "LOGIN_FAILED");
    expect(await subjectsOf("ann")).toEqual([]);
    if (factor === "code") await bff.finishLogin({ token, oneTimeCode: backupCodes[0] });
    else
      await bff.finishPasskeyLogin({ token, credential: device.get((await bff.startPasskeyLogin({ token })).options) });
    expect(await subjectsOf("ann")).toEqual(["ann"]);
  });

  test("gets the same advice whatever its state, which names the invitation", async () => {
    const { via, confirmAnn } = await shop({ trustEmail: false });
    const { message } = await refused(via("ann"), "ALREADY_EXISTS");
    expect(message).toContain("invitation");
    expect(message).not.toContain("by mail");
    await confirmAnn();
    expect((await refused(via("ann"), "ALREADY_EXISTS")).message).toBe(message);
    const mailing = await shop({}, { mailLogin: { loginUrl: "https://shop.example/login" } });
    expect((await refused(mailing.via("ann"), "ALREADY_EXISTS")).message).toContain("by mail");
  });

  test("is not joined through an untrusted provider, whose new users are unconfirmed", async () => {
    const { via, confirmAnn } = await shop({ trustEmail: undefined });
    await confirmAnn();
    await refused(via("ann"), "ALREADY_EXISTS", { kind: "account" });
    expect((await via("bob")).session.emailVerified).toBe(false);
  });

  test("is not revealed to an unproven address under require_confirmed_email", async () => {
    const mail = { verificationUrl: "https://shop.example/confirm" };
    const { via, admin } = await shop();
    const userType = typeWith({ trustEmail: false }, { openSignup: true, requireConfirmedEmail: true, mail });
    await admin.putUserType({ userType, replace: true });
    for (const name of ["ann", "bob"]) await refused(via(name), "EMAIL_UNCONFIRMED");
  });

  test("loses an unconfirmed registration's link when the mailbox's owner resets the password", async () => {
    const { via, admin, bff, subjectsOf } = await shop({ trustEmail: false });
    const { id } = (await via("victim")).session.user;
    const { recoveryToken } = await admin.createRecoveryToken({ name: "victim@example.com" });
    await bff.resetPassword({ recoveryToken, newPassword: PASSWORD });
    expect(await subjectsOf(id)).toEqual([]);
    await refused(via("victim"), "ALREADY_EXISTS");
  });
});

describe("links", () => {
  test("are added after a recent login, and never taken from another user", async () => {
    const { via, logIn, bff, admin, subjectsOf } = await shop();
    await via("bob");
    const token = await logIn();
    for (const _ of [1, 2])
      expect(await via("work", { token, link: true })).toMatchObject({ token, session: { user: { id: "ann" } } });
    await refused(via("bob", { token, link: true }), "ALREADY_EXISTS", { kind: "linked identity" });
    expect(await subjectsOf("ann")).toEqual(["work"]);
    expect((await via("work")).session.user.id).toBe("ann");

    await refused(via("eve", { link: true }), "SESSION_INSUFFICIENT", { needs: "verified" });
    await refused(bff.listIdentities(byUserId("ann")), "SCOPE_MISSING");
    await admin.putUserType({ userType: typeWith({}, { session: { recentFor: seconds(0.001) } }), replace: true });
    await refused(via("eve", { token, link: true }), "SESSION_INSUFFICIENT", { needs: "recent_login" });
    await refused(bff.unlinkIdentity({ ...byToken(token), ...identityOf("work") }), "SESSION_INSUFFICIENT");
  });

  test("are removed with the other sessions, except the last way in, even in a race", async () => {
    const { via, bff, logIn, levelOf } = await shop();
    const [{ token }, other] = [await via("bob"), await via("bob")];
    await via("bob2", { token, link: true });
    const page = await bff.listIdentities({ ...byToken(token), pageSize: 1 });
    const rest = await bff.listIdentities({ ...byToken(token), pageToken: page.nextPageToken });
    expect([...page.identities, ...rest.identities].map(({ subject }) => subject)).toEqual(["bob", "bob2"]);
    await refused(bff.unlinkIdentity({ ...byToken(await logIn()), ...identityOf("bob") }), "NOT_FOUND");
    const removals = ["bob", "bob2"].map((subject) =>
      bff.unlinkIdentity({ ...byToken(token), ...identityOf(subject) }),
    );
    const reasons = (await Promise.allSettled(removals)).map(({ reason }) => reason?.reason);
    expect(reasons.sort()).toEqual(["ERROR_REASON_LAST_CREDENTIAL", undefined]);
    expect([await levelOf(token), await levelOf(other.token)]).toEqual(["VERIFIED", "ANONYMOUS"]);
  });

  test("are exported, imported, and deleted with their user", async () => {
    const [from, to] = [await shop(), await shop()];
    const { id } = (await from.via("bob")).session.user;
    const users = [];
    for await (const batch of from.admin.exportUsers({}))
      users.push(...batch.users.filter(({ user }) => user.id === id));
    const named = (name, ...identities) => ({ user: { id: name, fields: {} }, identities });
    async function importing(...some) {
      for await (const _ of to.admin.importUsers([{ users: some }]));
    }
    await importing(...users, named("cy", { provider: "local", subject: "7" }, { provider: "github", subject: "8" }));
    expect((await to.admin.listIdentities(byUserId(id))).identities).toEqual(users[0].identities);
    expect((await to.admin.listIdentities(byUserId("cy"))).identities).toMatchObject([
      { provider: "local", issuer: oidc.issuer },
      { provider: "", issuer: "https://github.com" },
    ]);
    expect([(await to.via("bob")).session.user.id, (await to.via("7")).session.user.id]).toEqual([id, "cy"]);
    await refused(importing(named("di", identityOf("7"))), "ALREADY_EXISTS");
    await refused(importing(named("di", identityOf("9")), named("ed", identityOf("9"))), "ALREADY_EXISTS");
    await refused(importing(named("di", { provider: "unknown", subject: "1" })), "FIELD_INVALID");
    // A link whose provider the type lacks is no way in.
    await refused(to.admin.unlinkIdentity({ ...byUserId("cy"), ...identityOf("7") }), "LAST_CREDENTIAL");
    await to.admin.deleteUser({ userId: id });
    expect((await to.via("bob")).isNewUser).toBe(true);
  });
});

test("reauthentication asks for a fresh login, and accepts only the session's user", async () => {
  const { bff, via, confirmAnn, logIn } = await shop();
  await via("eve");
  const cookies = new Map();
  const logins = () => oidc.paths.filter((path) => path.startsWith("/interaction/")).length;
  async function inOneBrowser(request) {
    const { url, token } = await bff.startProviderLogin({ provider: "local", ...request });
    const before = logins();
    const finished = await bff.finishProviderLogin({ token, url: await oidc.logIn(url, "bob", cookies) });
    return { ...finished, wasAsked: logins() > before };
  }
  await inOneBrowser({});
  const silent = await inOneBrowser({});
  const { token, wasAsked } = await inOneBrowser({ token: silent.token, reauthenticate: true });
  expect([silent.wasAsked, wasAsked]).toEqual([false, true]);
  for (const name of ["eve", "nobody"]) await refused(via(name, { token, reauthenticate: true }), "LOGIN_FAILED");
  await refused(via("bob", { reauthenticate: true }), "SESSION_INSUFFICIENT");
  await confirmAnn();
  await refused(via("ann", { token: await logIn(), reauthenticate: true }), "LOGIN_FAILED");
});

test("redirects come from the lists", async () => {
  const { bff, via } = await shop();
  const start = (request) => bff.startProviderLogin({ provider: "local", ...request });
  await refused(start({ callbackUrl: `${CALLBACK}/other` }), "FIELD_INVALID", { field: "callback_url" });
  await refused(start({ provider: "other" }), "NOT_FOUND", { kind: "provider" });
  for (const returnUrl of [
    "//evil.example",
    "/\\evil.example",
    "https://blog.example.evil.example",
    "https://app.example/x",
  ])
    await refused(start({ returnUrl }), "FIELD_INVALID", { field: "return_url" });
  for (const returnUrl of ["https://blog.example/a", "https://app.example/welcome?b", "https://shop.example/c"])
    expect((await via("bob", { returnUrl })).returnUrl).toBe(returnUrl);
});

describe("a client secret", () => {
  test("is never returned, stays, and does not follow a changed issuer", async () => {
    const { admin, via, site } = await shop();
    const { userType, etag } = await admin.getUserType({});
    const shown = [
      userType,
      await admin.listUserTypes({}),
      await admin.putUserType({ userType: typeWith({}, { openSignup: true }), etag }),
    ];
    expect(JSON.stringify(shown)).not.toContain(oidc.provider.clientSecret);
    await admin.putUserType({ userType, replace: true });
    await via("bob");
    const moved = typeWith({ issuer: "https://other.example", clientSecret: "" });
    const field = "user_type.providers[0].client_secret";
    await refused(admin.putUserType({ userType: moved, replace: true }), "FIELD_INVALID", { field });

    const env = { PLINTH_GRPC_ADDRESS: server.address, PLINTH_SITE: site.site };
    const setSecret = (stdin) => runCli("user-types set-secret user local -", { env, stdin });
    expect(await setSecret("wrong")).toMatchObject({ code: 0 });
    await refused(via("bob"), "LOGIN_FAILED", { provider_error: "invalid_client" });
    await setSecret(`\ufeff${oidc.provider.clientSecret}\r\n`);
    expect((await via("bob")).isNewUser).toBe(false);
  });

  test("stays out of a config file, and survives an apply", async () => {
    const { site, via } = await shop({ claimFields: { full_name: "name" } }, { selfServiceFields: ["full_name"] });
    const options = { env: { PLINTH_GRPC_ADDRESS: server.address, PLINTH_SITE: site.site }, cwd: newFolder() };
    const file = join(options.cwd, "site.json");
    expect(await runCli("config pull site.json", options)).toMatchObject({ code: 0 });
    const pulled = readFileSync(file, "utf8");
    expect(pulled).not.toMatch(/secret/i);
    writeFileSync(file, pulled.replace('"trustEmail": true', '"trustEmail": false'));
    expect(await runCli("config apply site.json", options)).toMatchObject({ code: 0 });
    expect((await via("bob")).session).toMatchObject({ emailVerified: false, user: { fields: { full_name: "bob" } } });
    writeFileSync(file, pulled.replace('"trustEmail": true', '"clientSecret": "written down"'));
    expect((await runCli("config apply site.json", options)).stderr).toContain("set-secret");
  });

  test("that is missing is named by the callback and by an apply", async () => {
    const { site, via } = await shop({ clientSecret: "" });
    const { message } = await refused(via("bob"), "LOGIN_FAILED", { provider_error: "invalid_client" });
    expect(message).toContain("no client_secret is set");
    const options = { env: { PLINTH_GRPC_ADDRESS: server.address, PLINTH_SITE: site.site }, cwd: newFolder() };
    const added = { name: "staff", collection: "/Staff", ...typeWith({ clientSecret: undefined }) };
    const file = join(options.cwd, "site.json");
    await runCli("config pull site.json", options);
    const pulled = JSON.parse(readFileSync(file, "utf8"));
    writeFileSync(file, JSON.stringify({ ...pulled, userTypes: [...pulled.userTypes, added] }));
    const first = await runCli("config apply site.json", options);
    for (const name of ["user", "staff"])
      expect(first.stderr).toContain(`plinth user-types set-secret ${name} local FILE`);
    await runCli("user-types set-secret user local -", { ...options, stdin: "wrong" });
    const { stderr } = await runCli("config apply site.json", options);
    expect(stderr).toContain("set-secret staff");
    expect(stderr).not.toContain("set-secret user");
    expect((await refused(via("bob"), "LOGIN_FAILED")).message).not.toContain("client_secret");
  });

  test("is resealed when the server's secret changes", async () => {
    const [before, after] = [SECRET, randomBytes(32).toString("hex")];
    const env = { ...(await newStorage()), PLINTH_FETCH_ALLOW: oidc.host, PLINTH_MAINTENANCE_SECONDS: "1" };
    const first = await ownServer({ ...env, PLINTH_SECRET: before });
    await first.root.identity.putUserType({ userType: typeWith({}, { openSignup: true }) });
    await first.stop();
    const second = await ownServer({ ...env, PLINTH_SECRET: after, PLINTH_OTHER_SECRETS: before });
    const counts = async () =>
      (await second.root.installation.listSecrets({})).secrets.find((one) => one.sealingServerCount);
    await expect
      .poll(counts, { timeout: 20_000 })
      .toMatchObject({ storedValueCounts: { "user types' client secrets": 1 } });
    const { url, token } = await second.root.identity.startProviderLogin({ provider: "local" });
    const login = await second.root.identity.finishProviderLogin({ token, url: await oidc.logIn(url, "bob") });
    expect(login.isNewUser).toBe(true);
  });
});

test("the fetch guard keeps a server from a provider that it has not been allowed", async () => {
  const { bff } = await withAnn(typeWith());
  const before = oidc.paths.length;
  await refused(bff.startProviderLogin({ provider: "local" }), "FETCH_FORBIDDEN");
  expect(oidc.paths.length).toBe(before);
});

test.each([
  ["issuer", { issuer: "http://login.example" }],
  ["issuer", { issuer: "https://login.example/.well-known/openid-configuration" }],
  ["issuer", { issuer: "" }],
  ["client_id", { clientId: "" }],
  ["scopes", { scopes: ["openid email"] }],
  ["scopes", { scopes: ["email"] }],
  ["tenant", { tenant: "common" }],
  ["tenant", { preset: "PROVIDER_PRESET_MICROSOFT", tenant: "../x" }],
  ["team_id", { preset: "PROVIDER_PRESET_APPLE" }],
  ["client_secret", { preset: "PROVIDER_PRESET_APPLE", teamId: "T", keyId: "K" }],
  ["oauth.authorization_url", { oauth: {} }],
  ["claim_fields", { claimFields: { role: "role" } }],
  ["claim_fields", { claimFields: { email: "name" } }],
])("a provider is refused for its %s in %j", async (field, provider) => {
  const { admin } = await withAnn();
  const put = admin.putUserType({ userType: typeWith(provider), replace: true });
  await refused(put, "FIELD_INVALID", { field: `user_type.providers[0].${field}` });
});
