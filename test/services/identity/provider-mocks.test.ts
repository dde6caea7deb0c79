// Presets, plain OAuth 2 and faulty providers, against a mock on loopback whose answers each test chooses.
import { createHash, generateKeyPairSync, sign, verify } from "node:crypto";
import { text } from "node:stream/consumers";
import { afterAll, describe, expect, test } from "vitest";
import { byUserId, withAnn } from "../../support/identity.ts";
import { redirect, reply, startOrigin, status } from "../../support/origin.ts";
import { newStorage, postgresUrl, refused, uniqueName } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { launchServer } from "../../support/server-process.mjs";

const origin = await startOrigin({}, { forFile: true });
const storage = await newStorage({ forFile: true });
const server = await launchServer({ ...storage, PLINTH_FETCH_ALLOW: origin.host });
afterAll(() => Promise.all([origin.close(), server.stop("SIGKILL")]));

const newKeys = () => generateKeyPairSync("rsa", { modulusLength: 2048 });
const [keys, otherKeys] = [newKeys(), newKeys()];
const json = (value, code = 200) => reply(JSON.stringify(value), { "content-type": "application/json" }, code);
const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
const decode = (part) => JSON.parse(Buffer.from(part, "base64url").toString());
const now = () => Math.floor(Date.now() / 1000);

/** Sets up a provider under a path of its own, and a site that has it. `settings` gets the provider's URL. */
async function mock(settings = (_base) => ({}), { discoveredAt = "", metadata = (_base) => ({}) } = {}) {
  const prefix = `/${uniqueName()}`;
  const base = origin.url(prefix);
  const route = (path, handler) => Object.assign(origin.routes, { [prefix + path]: handler });
  const endpoints = {
    authorization_endpoint: `${base}/auth`,
    token_endpoint: `${base}/token`,
    jwks_uri: `${base}/keys`,
  };
  route(`${discoveredAt}/.well-known/openid-configuration`, json({ issuer: base, ...endpoints, ...metadata(base) }));
  route("/keys", json({ keys: [{ ...keys.publicKey.export({ format: "jwk" }), kid: "1" }] }));
  const provider = { name: "mock", issuer: base, clientId: "shop", clientSecret: "secret", trustEmail: true };
  const type = {
    providers: [{ ...provider, claimFields: { name: "name", avatar: "picture" }, ...settings(base) }],
    redirects: { callbackUrls: ["https://shop.example/callback"] },
    selfServiceFields: ["name", "avatar"],
  };
  const { bff, admin } = await withAnn(type, { address: server.address });
  const seen = {};

  /** Logs in with an ID token that has these claims. `answer` adds to the callback, and `token` replaces the endpoint. */
  async function logIn(
    claims = {},
    { request = {}, answer = {}, token = undefined, key = keys.privateKey, meanwhile = () => {} } = {},
  ) {
    const started = await bff.startProviderLogin({ provider: "mock", ...request });
    seen.url = started.url;
    seen.asked = Object.fromEntries(new URL(started.url).searchParams);
    const { nonce, state } = seen.asked;
    const payload = { iss: base, aud: "shop", sub: "1", iat: now(), exp: now() + 60, nonce, ...claims };
    const signed = `${encode({ alg: key ? "RS256" : "none", kid: "1" })}.${encode(payload)}`;
    const id_token = `${signed}.${key ? sign("sha256", Buffer.from(signed), key).toString("base64url") : ""}`;
    for (const path of ["/token", "/login/oauth/access_token"])
      route(path, async (incoming, response) => {
        seen.form = Object.fromEntries(new URLSearchParams(await text(incoming)));
        seen.headers = incoming.headers;
        (token ?? json({ access_token: "access", token_type: "bearer", id_token }))(incoming, response);
      });
    await meanwhile();
    return bff.finishProviderLogin({
      token: started.token,
      url: `?${new URLSearchParams({ code: "code", state, ...answer })}`,
    });
  }
  const identityOf = async ({ session }) => (await admin.listIdentities(byUserId(session.user.id))).identities[0];
  return { base, route, logIn, seen, identityOf, admin, type };
}

const forBearer = (value) => (request, response) =>
  (request.headers.authorization === "Bearer access" ? json(value) : status(401))(request, response);

describe("an OpenID Connect answer", () => {
  test.each([
    ['"iss"', { iss: "https://other.example" }, {}],
    ['"aud"', { aud: "other" }, {}],
    ['"nonce"', { nonce: "other" }, {}],
    ['"nonce"', { nonce: undefined }, {}],
    ['"exp"', { exp: now() - 120 }, {}],
    ["signature", {}, { key: otherKeys.privateKey }],
    ['"alg"', {}, { key: null }],
    ['"id_token"', {}, { token: json({ access_token: "access", token_type: "bearer" }) }],
    ['"iss"', {}, { answer: { iss: "https://other.example" } }],
    ["access_denied", {}, { answer: { error: "access_denied" } }],
    ["invalid_grant", {}, { token: json({ error: "invalid_grant" }, 400) }],
    ["access_token", {}, { token: reply("<html>") }],
    ["no usable id", { sub: "a\0b" }, {}],
  ])("is refused for %s (%#)", async (cause, claims, options) => {
    const { logIn, admin } = await mock();
    expect((await refused(logIn(claims, options), "LOGIN_FAILED")).message).toContain(cause);
    expect((await admin.listUsers({})).accounts).toHaveLength(1);
    expect((await admin.listAuditEvents({})).events[0]).toMatchObject({
      kind: "AUDIT_KIND_LOGIN_FAILED",
      loginMethod: "LOGIN_METHOD_PROVIDER",
    });
    expect((await logIn()).isNewUser).toBe(true);
  });

  test.skipIf(!postgresUrl)("is refused once its state has expired", async () => {
    const meanwhile = () =>
      query(storage.PLINTH_DATABASE_URL, "update login_challenges set expire_time = now() - interval '1 second'");
    await refused((await mock()).logIn({}, { meanwhile }), "TOKEN_INVALID");
  });

  test("is not redeemed at an issuer that has replaced the one that gave it", async () => {
    const [{ logIn, admin, type }, other] = [await mock(), await mock()];
    const meanwhile = () =>
      admin.putUserType({ userType: { ...type, providers: other.type.providers }, replace: true });
    await refused(logIn({}, { meanwhile }), "TOKEN_INVALID");
  });

  test("must show a fresh login to reauthenticate", async () => {
    const { logIn, seen } = await mock();
    const request = { token: (await logIn()).token, reauthenticate: true };
    for (const auth_time of [undefined, now() - 300]) await refused(logIn({ auth_time }, { request }), "LOGIN_FAILED");
    expect(seen.asked).toMatchObject({ prompt: "login", max_age: "0" });
    expect((await logIn({ auth_time: now() }, { request })).token).not.toBe(request.token);
  });

  test("does not lend one address's confirmation to another, or take another subject's claims", async () => {
    const { logIn, route } = await mock(undefined, { metadata: (base) => ({ userinfo_endpoint: `${base}/me` }) });
    route("/me", forBearer({ sub: "1", email: "own@example.com", email_verified: true }));
    const { session } = await logIn({ email: "boss@example.com" });
    expect(session.user.fields.email).toBe("own@example.com");
    await refused(logIn({ sub: "2" }), "LOGIN_FAILED");
    route("/me", json({ error: "invalid_token" }, 401));
    expect((await refused(logIn(), "LOGIN_FAILED")).message).toContain("401");
  });
});

describe("a provider's endpoints", () => {
  test("may fail, and are tried again by the next login", async () => {
    const { logIn, route, base } = await mock();
    const path = "/.well-known/openid-configuration";
    const document = origin.routes[new URL(base).pathname + path];
    route(path, status(503));
    await refused(logIn(), "FETCH_FAILED", { http_status: "503", temporary: "true" });
    route(path, status(404));
    expect((await refused(logIn(), "LOGIN_FAILED")).message).toContain("404");
    route(path, document);
    await refused(logIn({}, { token: (request) => request.socket.destroy() }), "FETCH_FAILED", { temporary: "true" });
    await refused(logIn({}, { token: reply(" ".repeat(2 ** 21)) }), "FETCH_FAILED", { temporary: "false" });
    await refused(logIn({}, { token: redirect(`${base}/keys`, 307) }), "FETCH_FAILED", { http_status: "307" });
    expect((await logIn()).isNewUser).toBe(true);
  });

  test("pass the fetch guard, even if discovery names them", async () => {
    const unlisted = await startOrigin();
    for (const name of ["token_endpoint", "jwks_uri", "userinfo_endpoint"])
      await refused(
        (await mock(undefined, { metadata: () => ({ [name]: unlisted.url() }) })).logIn(),
        "FETCH_FORBIDDEN",
      );
    expect(unlisted.sockets).toEqual([]);
  });

  test.each([{ issuer: "https://other.example" }, { authorization_endpoint: "javascript:alert(1)" }])(
    "are not taken from a document with %j",
    async (metadata) => {
      const { logIn, seen } = await mock(undefined, { metadata: () => metadata });
      await refused(logIn(), "LOGIN_FAILED", { provider: "mock" });
      expect(seen.url).toBeUndefined();
    },
  );

  test("get the secret as discovery says, and an issuer may end in a slash", async () => {
    const metadata = (base) => ({ issuer: `${base}/`, token_endpoint_auth_methods_supported: ["client_secret_basic"] });
    const { logIn, seen, base, identityOf } = await mock(undefined, { metadata });
    expect(await identityOf(await logIn({ iss: `${base}/` }))).toMatchObject({ issuer: base });
    expect([seen.headers.authorization, seen.form.client_secret]).toEqual([`Basic ${btoa("shop:secret")}`, undefined]);
  });
});

test("plain OAuth 2 reads the claims that it is told, and no id that has been rounded", async () => {
  const { logIn, route, seen, base, identityOf } = await mock((base) => ({
    basicAuth: true,
    claimFields: { name: "data.nick" },
    oauth: {
      ...{ authorizationUrl: `${base}/auth?own=1`, tokenUrl: `${base}/token`, userInfoUrl: `${base}/me` },
      ...{ subjectClaim: "data.uid", emailClaim: "mail", emailVerifiedClaim: "checked" },
    },
  }));
  route("/me", forBearer({ data: { uid: 42, nick: " Bo\0 " }, mail: "bo@example.com", checked: true }));
  const login = await logIn();
  expect(login.session).toMatchObject({
    emailVerified: true,
    user: { fields: { email: "bo@example.com", name: "Bo" } },
  });
  expect(await identityOf(login)).toMatchObject({ issuer: base, subject: "42" });
  const code_challenge = createHash("sha256").update(seen.form.code_verifier).digest("base64url");
  expect(seen.asked).toMatchObject({ own: "1", code_challenge });
  expect(seen.headers.authorization).toBe(`Basic ${btoa("shop:secret")}`);
  for (const data of [{ uid: 2 ** 60 }, {}]) {
    route("/me", forBearer({ data }));
    await refused(logIn(), "LOGIN_FAILED");
  }
});

test("Google proves only the addresses that it hosts, under either spelling of its issuer", async () => {
  const { logIn, seen, identityOf, base } = await mock(() => ({ preset: "PROVIDER_PRESET_GOOGLE" }));
  const isProven = async (email, more = {}) =>
    (await logIn({ sub: email, email, email_verified: true, ...more })).session.emailVerified;
  expect(await isProven("a@gmail.com")).toBe(true);
  expect(await isProven("b@firm.example", { hd: "firm.example" })).toBe(true);
  expect(await isProven("c@other.example")).toBe(false);
  expect(await isProven("d@gmail.com", { email_verified: false })).toBe(false);
  const login = await logIn({ iss: origin.host });
  expect(await identityOf(login)).toMatchObject({ issuer: base });
  await refused(logIn({ iss: origin.host }, { key: otherKeys.privateKey }), "LOGIN_FAILED");
  await logIn({}, { request: { token: login.token, reauthenticate: true } });
  expect(seen.asked).toMatchObject({ prompt: "select_account", scope: "openid email profile" });
});

test("GitHub's confirmed address comes from its list, and its errors come with status 200", async () => {
  const { logIn, route, seen, base, identityOf } = await mock(() => ({ preset: "PROVIDER_PRESET_GITHUB" }));
  const user = { id: 7, login: "bo", name: null, email: "public@example.com", avatar_url: "https://img.example/7" };
  const primary = { email: "new@example.com", primary: true, verified: false };
  route("/api/v3/user", forBearer(user));
  route("/api/v3/user/emails", status(403));
  expect((await refused(logIn(), "LOGIN_FAILED")).message).toContain("permission");
  route("/api/v3/user/emails", forBearer([primary, { email: "bo@example.com", primary: false, verified: true }]));
  const login = await logIn({}, { answer: { iss: `${base}/login/oauth` } });
  expect(seen.url).toContain(`${base}/login/oauth/authorize?`);
  expect([seen.asked.scope, seen.headers.accept, seen.form.client_secret]).toEqual([
    "user:email",
    "application/json",
    "secret",
  ]);
  expect(login.session.user.fields).toEqual({ email: "bo@example.com", avatar: user.avatar_url });
  expect([login.session.emailVerified, await identityOf(login)]).toMatchObject([true, { issuer: base, subject: "7" }]);

  route("/api/v3/user", forBearer({ ...user, id: 8 }));
  route("/api/v3/user/emails", forBearer([primary]));
  expect((await logIn()).session.emailVerified).toBe(false);
  const token = json({ error: "bad_verification_code" });
  await refused(logIn({}, { token }), "LOGIN_FAILED", { provider_error: "bad_verification_code" });
});

test("Apple gets a signed secret, and gives the name beside its first token", async () => {
  const { privateKey, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const clientSecret = privateKey.export({ format: "pem", type: "pkcs8" }).replaceAll("\n", "\r\n");
  const { logIn, seen, base } = await mock(() => ({
    preset: "PROVIDER_PRESET_APPLE",
    teamId: "TEAM",
    keyId: "KEY",
    clientSecret,
  }));
  const claims = { email: "relay@example.com", email_verified: "true" };
  const user = JSON.stringify({ name: { firstName: "Zoë", lastName: "Li" }, email: "boss@example.com" });
  const { session } = await logIn(claims, { answer: { user } });
  expect(session).toMatchObject({ emailVerified: true, user: { fields: { email: claims.email, name: "Zoë Li" } } });
  expect(seen.url).toMatch(/scope=openid%20name%20email.*response_mode=form_post/);

  const [header, payload, signature] = seen.form.client_secret.split(".");
  expect(decode(header)).toEqual({ alg: "ES256", kid: "KEY" });
  expect(decode(payload)).toMatchObject({ iss: "TEAM", sub: "shop", aud: base, exp: decode(payload).iat + 300 });
  const key = { key: publicKey, dsaEncoding: "ieee-p1363" };
  expect(verify("sha256", Buffer.from(`${header}.${payload}`), key, Buffer.from(signature, "base64url"))).toBe(true);
  expect((await logIn(claims)).session.user.fields.name).toBe("Zoë Li");
  const unconfirmed = await logIn(
    { sub: "2", email: "b@example.com", email_verified: "false" },
    { answer: { user: "{" } },
  );
  expect(unconfirmed.session.emailVerified).toBe(false);
});

describe("Microsoft", () => {
  const [FIRM, OTHER] = ["1", "2"].map((digit) => "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx".replaceAll("x", digit));
  const CONSUMERS = "9188040d-6c67-4c5b-b112-36a304b66dad";
  async function microsoft(tenant) {
    const issuing = { [FIRM]: FIRM, consumers: CONSUMERS }[tenant] ?? "{tenantid}";
    const discovery = { discoveredAt: `/${tenant}/v2.0`, metadata: (base) => ({ issuer: `${base}/${issuing}/v2.0` }) };
    const { logIn, base, identityOf } = await mock(() => ({ preset: "PROVIDER_PRESET_MICROSOFT", tenant }), discovery);
    const from = (tid, claims = {}, options = {}) => logIn({ iss: `${base}/${tid}/v2.0`, tid, ...claims }, options);
    return { from, base, identityOf };
  }

  test.each([
    ["common", [FIRM, OTHER, CONSUMERS]],
    ["organizations", [FIRM, OTHER]],
    ["consumers", [CONSUMERS]],
    [FIRM, [FIRM]],
  ])("with the tenant %s admits its tenants, and keeps their subjects apart", async (tenant, admitted) => {
    const { from, base, identityOf } = await microsoft(tenant);
    for (const tid of [FIRM, OTHER, CONSUMERS, "{tenantid}"]) {
      if (admitted.includes(tid)) expect((await identityOf(await from(tid))).issuer).toBe(`${base}/${tid}/v2.0`);
      else await refused(from(tid), "LOGIN_FAILED");
    }
    await refused(from(admitted[0], {}, { key: otherKeys.privateKey }), "LOGIN_FAILED");
    await refused(from(admitted[0], { aud: "other" }), "LOGIN_FAILED");
  });

  test("proves an address only by xms_edov, even if it is trusted", async () => {
    const { from } = await microsoft("common");
    expect((await from(FIRM, { email: "a@example.com", email_verified: true })).session.emailVerified).toBe(false);
    expect((await from(OTHER, { email: "b@example.com", xms_edov: true })).session.emailVerified).toBe(true);
  });
});

test("GitLab's missing claims come from its UserInfo endpoint", async () => {
  const metadata = (base) => ({ userinfo_endpoint: `${base}/oauth/userinfo` });
  const { logIn, route } = await mock(() => ({ preset: "PROVIDER_PRESET_GITLAB" }), { metadata });
  route("/oauth/userinfo", forBearer({ sub: "1", name: "Bo" }));
  const { session } = await logIn({ email: "bo@example.com", email_verified: true });
  expect(session).toMatchObject({ emailVerified: true, user: { fields: { email: "bo@example.com", name: "Bo" } } });
});

test("a preset without its secret says so, before anything is fetched", async () => {
  const { logIn, base } = await mock(() => ({ preset: "PROVIDER_PRESET_GITLAB", clientSecret: "" }));
  expect((await refused(logIn(), "FIELD_INVALID")).message).toContain("client_secret");
  expect(origin.requests.filter(({ path }) => origin.url(path).startsWith(base))).toEqual([]);
});
