import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  ALL,
  ANN,
  byName,
  byToken,
  byUserId,
  hash,
  PASSWORD,
  password,
  seconds,
  withAnn,
} from "../../support/identity.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, outcomes, put, streamOf, take, where } from "../../support/store.ts";

const credential = password(PASSWORD);

test("a new site signs up and logs in with no set-up", async () => {
  const { identity } = await newKey(await newSite(), ["identity:login"]);
  const { user } = await identity.createUser({ fields: { email: " Ann@Example.com " }, credential });
  expect(user).toMatchObject({ path: `/Users/${user.id}`, fields: { email: "Ann@Example.com" } });
  const { session, token, setCookies } = await identity.login({ ...ANN, name: "ANN@example.com " });
  expect(session).toMatchObject({ level: "IDENTITY_LEVEL_VERIFIED", user, name: "Ann@Example.com" });
  expect(session.verifiedUntil - session.loginTime).toBe(30 * 60_000);
  expect(setCookies).toEqual([`plinth_user=${token}; Max-Age=34560000; Path=/; HttpOnly; Secure; SameSite=Lax`]);
});

test("spellings of one address are one account, even when they sign up at once", async () => {
  const { bff } = await withAnn();
  const signUp = (n) =>
    bff.createUser({ fields: { email: ["Bo@Example.com", " bo@example.com "][n % 2] }, credential });
  expect(await outcomes(10, signUp)).toEqual([...Array(9).fill("ALREADY_EXISTS"), "OK"]);
});

test("an address must be one that mail can go to, unless it is an old site's", async () => {
  const { bff, admin, store, logIn } = await withAnn({ loginFields: [{ field: "#id" }], selfServiceFields: ["email"] });
  const token = await logIn({ name: "ann" });
  for (const email of ["bo", "a@example.com, b@example.com", "a@example.com\nBcc: b", 5, { at: "x" }]) {
    await refused(admin.createUser({ fields: { email }, credential }), "FIELD_INVALID", { field: "fields.email" });
    await refused(bff.updateProfile({ token, fields: { email } }), "FIELD_INVALID", { field: "fields.email" });
  }
  expect(await fieldsAt(store, "/Users/ann")).toEqual({ email: ANN.name });
  for (const fields of [{}, { email: "" }, { email: "zoë@bücher.example" }])
    await bff.createUser({ fields, credential });

  const { passwordHash } = await admin.hashPassword({ password: PASSWORD });
  await admin.createUser({ id: "old", fields: { email: "none" }, credential: hash(passwordHash) });
  await bff.updateProfile({ token: await logIn({ name: "old" }), fields: { email: "none" } });
});

test("users are listed with the state of their accounts, in pages and by a filter", async () => {
  const type = { loginFields: [{ field: "email" }, { field: "#id" }], lockout: { maxFailures: 2 } };
  const { admin, store, logIn, accountOf } = await withAnn(type);
  await fill(store, { "/Users/bo": { city: "Rye" }, "/Users/bo/Orders/1": {}, "/Users/cy": { city: "Rye" } });
  await admin.setUserDisabled({ userId: "cy", disabled: true });
  await logIn();
  for (const name of [ANN.name, "ann", "bo", "bo"]) await refused(logIn({ name, password: "wrong" }), "LOGIN_FAILED");

  const first = await admin.listUsers({ pageSize: 2 });
  const rest = await admin.listUsers({ pageToken: first.nextPageToken });
  expect([...first.accounts, ...rest.accounts]).toMatchObject([
    {
      user: { id: "ann" },
      hasPassword: true,
      failureCount: 2,
      lockExpireTime: undefined,
      lastLoginTime: expect.any(Date),
    },
    { user: { id: "bo" }, hasPassword: false, failureCount: 2, lockExpireTime: expect.any(Date), disabled: false },
    { user: { id: "cy" }, failureCount: 0, disabled: true },
  ]);
  expect([first.accounts[1], rest.nextPageToken]).toEqual([await accountOf("bo"), ""]);
  const idsWhere = async (text) => (await admin.listUsers({ filter: where(text) })).accounts.map(({ user }) => user.id);
  expect([await idsWhere('city = "Rye"'), await idsWhere('city = "Ely"')]).toEqual([["bo", "cy"], []]);
});

describe("an identity:login key", () => {
  test("sets only login and self-service fields, and takes over nothing", async () => {
    const { bff, admin, store } = await withAnn({ selfServiceFields: ["nickname"] });
    const signUp = (more) => bff.createUser({ fields: { email: "bo@example.com" }, credential, ...more });
    for (const more of [
      { fields: { email: "bo@example.com", role: "admin" } },
      { fields: { email: ["a", "b"] } },
      { credential: hash("x") },
      { credential: undefined },
    ]) {
      await refused(signUp(more), "SCOPE_MISSING", { scope: "identity:admin" });
    }
    await fill(store, { "/Users/record": { credit: 100 } });
    for (const id of ["ann", "record"]) await refused(signUp({ id }), "ALREADY_EXISTS");
    await refused(signUp({ id: "a/b/c" }), "FIELD_INVALID", { field: "id" });
    await refused(signUp({ fields: { email: " " } }), "FIELD_INVALID", { field: "fields.email" });
    await admin.putUserType({ userType: { name: "staff", collection: "/Staff" } });
    await refused(signUp({ userType: "staff" }), "SCOPE_MISSING");
    await refused(signUp({ userType: "nobody" }), "NOT_FOUND", { kind: "user type" });
    expect((await signUp({ fields: { email: "bo@example.com", nickname: "Bo" } })).user.fields.nickname).toBe("Bo");
  });

  test("reaches no account without its password or token", async () => {
    const { bff } = await withAnn();
    for (const call of [
      bff.listSessions,
      bff.disableTotp,
      (request) => bff.revokeSessions({ ...request, sessions: ALL }),
    ]) {
      await refused(call(byUserId("ann")), "SCOPE_MISSING", { scope: "identity:admin" });
    }
    await refused(bff.login({ ...ANN, skipConditions: true }), "SCOPE_MISSING");
    const { token } = await bff.startSession({});
    for (const call of [bff.updateProfile, bff.changePassword, bff.startTotp, bff.reauthenticate]) {
      await refused(call({ token }), "SESSION_INSUFFICIENT");
    }
    await refused(bff.listSessions(byToken(token)), "SESSION_INSUFFICIENT");
  });

  test("updates its own profile within the self-service fields, and the login name only after a recent login", async () => {
    const { bff, admin, store, logIn } = await withAnn(
      { selfServiceFields: ["nickname", "city"] },
      { fields: { role: "buyer", city: "Rye" } },
    );
    const token = await logIn();
    const update = (more) => bff.updateProfile({ token, ...more });
    await update({ fields: { nickname: "Annie", email: "new@example.com" }, removeFields: ["city"] });
    for (const more of [{ fields: { role: "admin" } }, { removeFields: ["role"] }])
      await refused(update(more), "SCOPE_MISSING");
    await refused(update({ removeFields: ["email"] }), "FIELD_INVALID");
    await refused(update({ etag: "stale" }), "ETAG_MISMATCH");
    expect(await fieldsAt(store, "/Users/ann")).toEqual({ email: "new@example.com", nickname: "Annie", role: "buyer" });

    await admin.putUserType({
      replace: true,
      userType: { selfServiceFields: ["nickname"], session: { recentFor: seconds(0.001) } },
    });
    await sleep(2);
    await refused(update({ fields: { email: "thief@example.com" } }), "SESSION_INSUFFICIENT", {
      needs: "recent_login",
    });
    await update({ fields: { email: "new@example.com", nickname: "A" } });
  });
});

describe("login fields", () => {
  const type = {
    loginFields: [
      { field: "email" },
      { field: "Nicknames/nickname" },
      { field: "#id", condition: where("legacy = true") },
    ],
  };

  test("are tried in order, may be a child's, and may have a condition", async () => {
    const { bff, admin, store } = await withAnn(type);
    const nameAfter = async (name, by = bff, more = {}) =>
      (await by.login({ name, password: PASSWORD, ...more })).session.name;
    await fill(store, { "/Users/ann/Nicknames/1": { nickname: "Annie" } });
    expect(await nameAfter("annie")).toBe("Annie");
    await refused(nameAfter("ann"), "LOGIN_FAILED");
    expect(await nameAfter("ann", admin, { skipConditions: true })).toBe("ann");
    await fill(store, { "/Users/ann": { legacy: true } });
    expect(await nameAfter("ANN")).toBe("ann");
    await store.deleteObject({ path: "/Users/ann/Nicknames/1" });
    await refused(nameAfter("annie"), "LOGIN_FAILED");
  });

  test("are unique across users and fields, by whatever write", async () => {
    const { store } = await withAnn(type);
    await fill(store, { "/Users/bo": { email: "bo@example.com" }, "/Users/ann/Nicknames/1": { nickname: ANN.name } });
    await refused(store.putObject({ path: "/Users/bo", fields: { email: "ANN@example.com" } }), "ALREADY_EXISTS", {
      kind: "login name",
    });
    await refused(
      store.commit({ writes: [put("/A/1"), put("/Users/bo/Nicknames/1", { nickname: "ann" })] }),
      "ALREADY_EXISTS",
      { write: "1" },
    );
    await refused(
      take(store.import(streamOf({ objects: [{ path: "/Users/cy", fields: { email: "bo@example.com" } }] }))),
      "ALREADY_EXISTS",
    );
    const defaulted = store.defineCollection({
      collection: "/Users/*/Nicknames",
      fields: [{ name: "nickname", defaultValue: "bo" }],
    });
    await defaulted;
    await refused(store.putObject({ path: "/Users/ann/Nicknames/2" }), "ALREADY_EXISTS");
  });

  test("cover objects stored before the type; a name that two of them share logs nobody in", async () => {
    const { bff, admin, store } = await withAnn();
    await fill(store, { "/Old/1": { login: "Twin" }, "/Old/2": { login: "twin" }, "/Old/3": { login: 1042 } });
    const userType = {
      name: "old",
      collection: "/Old",
      loginFields: [{ field: "login" }],
      password: { bcryptCost: 4 },
    };
    await admin.putUserType({ userType });
    for (const userId of ["1", "3"])
      await admin.setPassword({ userType: "old", userId, credential: password(PASSWORD) });
    const logIn = async (name) => (await bff.login({ userType: "old", name, password: PASSWORD })).session.user.id;
    expect(await logIn("1042")).toBe("3");
    await refused(logIn("Twin"), "LOGIN_FAILED");
    await fill(store, { "/Old/1": { note: "may still be written" } });
    await admin.putUserType({ userType: { ...userType, collation: "COLLATION_EXACT" } });
    expect(await logIn("Twin")).toBe("1");
  });

  test("need identity:admin in a store call, as deleting a user does", async () => {
    const { site, admin, store } = await withAnn(type);
    await admin.putUserType({ userType: { name: "clerk", collection: "/Shops/1/Clerks" } });
    await fill(store, {
      "/Users/ann/Nicknames/1": { nickname: "Annie" },
      "/Users/ann/Orders/1": {},
      "/Shops/1": {},
      "/Shops/1/Clerks/c": {},
    });
    const { objectStore: writer } = await newKey(site, ["objects:write"]);
    for (const call of [
      () => writer.putObject({ path: "/Users/ann", fields: { email: "thief@example.com" } }),
      () => writer.putObject({ path: "/Users/ann", mode: "WRITE_MODE_REPLACE" }),
      () => writer.putObject({ path: "/Users/ann/Nicknames/2", fields: { nickname: "thief" } }),
      ...["/Users/ann", "/Users/ann/Nicknames/1", "/Shops/1"].map(
        (path) => () => writer.deleteObject({ path, recursive: true }),
      ),
    ]) {
      await refused(call(), "SCOPE_MISSING", { scope: "identity:admin" });
    }
    await writer.putObject({ path: "/Users/ann", fields: { email: ANN.name, note: "harmless" } });
    await writer.deleteObject({ path: "/Users/ann/Orders/1" });
  });
});

test.each(["DeleteUser", "the store"])("an id deleted by %s and made again inherits nothing", async (by) => {
  const { bff, admin, store, logIn, levelOf } = await withAnn();
  const token = await logIn();
  const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
  await outcomes(10, () => logIn({ password: "wrong" }));
  await (by === "the store" ? store.deleteObject({ path: "/Users/ann" }) : admin.deleteUser({ userId: "ann" }));
  await refused(admin.getUser(byUserId("ann")), "NOT_FOUND", { kind: "user" });

  await fill(store, { "/Users/ann": { email: ANN.name } });
  expect((await admin.getUser(byName(ANN.name))).account).toMatchObject({ hasPassword: false, failureCount: 0 });
  expect(await levelOf(token)).toBe("ANONYMOUS");
  await refused(logIn(), "LOGIN_FAILED");
  await refused(bff.resetPassword({ recoveryToken, newPassword: "another password" }), "TOKEN_INVALID");
});

test("a disabled user loses its sessions, and cannot log in or recover until it is enabled", async () => {
  const { admin, logIn, levelOf } = await withAnn();
  const token = await logIn();
  await admin.setUserDisabled({ userId: "ann", disabled: true });
  await refused(logIn(), "LOGIN_FAILED");
  await refused(admin.loginAs(byUserId("ann")), "LOGIN_FAILED");
  expect((await admin.createRecoveryToken({ name: ANN.name })).recoveryToken).toBe("");
  await admin.setUserDisabled({ userId: "ann", disabled: false });
  expect([await levelOf(token), await levelOf(await logIn())]).toEqual(["ANONYMOUS", "VERIFIED"]);
});

test("the type's filter must hold to log in and to stay verified", async () => {
  const { store, logIn, levelOf } = await withAnn({ userFilter: where("banned != true") });
  const token = await logIn();
  await fill(store, { "/Users/ann": { banned: true } });
  expect(await levelOf(token)).toBe("IDENTIFIED");
  await refused(logIn(), "LOGIN_FAILED");
  await fill(store, { "/Users/ann": { banned: false } });
  expect([await levelOf(token), await levelOf(await logIn())]).toEqual(["IDENTIFIED", "VERIFIED"]);
});

describe("user types", () => {
  test("are read and listed with their defaults, and deleted only knowingly", async () => {
    const { admin, store, bff } = await withAnn();
    await admin.putUserType({ userType: { name: "staff", collection: "/Staff", password: { bcryptCost: 4 } } });
    const first = await admin.listUserTypes({ pageSize: 1 });
    const second = await admin.listUserTypes({ pageToken: first.nextPageToken });
    expect([...first.userTypes, ...second.userTypes].map(({ name }) => name)).toEqual(["staff", "user"]);
    expect((await admin.getUserType({ name: "staff" })).userType).toMatchObject({
      lockout: { maxFailures: 10, maxClientFailures: 30 },
      session: { cookieName: "plinth_staff" },
    });

    await admin.createUser({ userType: "staff", id: "s", fields: { email: ANN.name }, credential });
    await refused(admin.deleteUserType({ name: "staff" }), "WOULD_LOSE_DATA");
    await refused(admin.putUserType({ userType: { name: "staff", collection: "/Elsewhere" } }), "WOULD_LOSE_DATA");
    await admin.deleteUserType({ name: "staff", deleteCredentials: true });
    await refused(bff.login({ ...ANN, userType: "staff" }), "NOT_FOUND");
    expect(await fieldsAt(store, "/Staff/s")).toEqual({ email: ANN.name });
  });

  test("the built-in one returns to its own login field when it is deleted", async () => {
    const { admin, logIn, levelOf } = await withAnn({ loginFields: [{ field: "#id" }] });
    const token = await logIn({ name: "ann" });
    await admin.deleteUserType({ name: "user", deleteCredentials: true });
    expect((await admin.getUser(byName(ANN.name))).account).toMatchObject({ user: { id: "ann" }, hasPassword: false });
    await refused(admin.getUser(byName("ann")), "NOT_FOUND");
    expect(await levelOf(token)).toBe("ANONYMOUS");
  });

  test.each([
    ["name", { name: "Staff" }],
    ["collection", { name: "staff" }],
    ["collection", { collection: "/A/*/B" }],
    ["login_fields[0].field", { loginFields: [{ field: "#create_time" }] }],
    ["login_fields[0].condition", { loginFields: [{ field: "email", condition: {} }] }],
    ["login_fields", { loginFields: Array(11).fill({ field: "email" }) }],
    ["password.min_length", { password: { minLength: 1025 } }],
    ["session.cookie_domain", { session: { cookieName: "__Host-a", cookieDomain: "shop.example" } }],
    ["password.bcrypt_cost", { password: { bcryptCost: 3 } }],
    ["session.verified_for", { session: { verifiedFor: seconds(-1) } }],
    ["session.cookie_name", { session: { cookieName: "a\r\nSet-Cookie: b" } }],
    ["session.cookie_domain", { session: { cookieDomain: "a; Secure" } }],
  ])("a wrong %s is refused", async (field, userType) => {
    await refused((await newSite()).identity.putUserType({ userType }), "FIELD_INVALID", {
      field: `user_type.${field}`,
    });
  });
});

test("LoginAs needs no password, is recorded, and is never a recent login", async () => {
  const { site, bff, admin } = await withAnn();
  const support = await newKey(site, ["identity:admin"]);
  const { session, token } = await support.identity.loginAs({ ...byName(ANN.name), clientAddress: "192.0.2.7" });
  expect(session).toMatchObject({
    level: "IDENTITY_LEVEL_VERIFIED",
    name: ANN.name,
    impersonated: true,
    loginTime: undefined,
  });
  await refused(bff.startTotp({ token }), "SESSION_INSUFFICIENT", { needs: "recent_login" });
  const { events } = await admin.listAuditEvents({ userId: "ann" });
  expect(events).toMatchObject([
    { kind: "AUDIT_KIND_LOGIN_AS", apiKeyId: support.id, clientAddress: "192.0.2.7" },
    { kind: "AUDIT_KIND_USER_CREATED" },
  ]);
});
