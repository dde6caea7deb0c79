import { expect, test } from "vitest";
import { Authenticator } from "../../../support/authenticator.ts";
import { ANN, byToken, byUserId, PASSWORD } from "../../../support/identity.ts";
import { addPasskey, logInBy, ORIGIN, withPasskey } from "../../../support/passkeys.ts";
import { refused } from "../../../support/plinth.ts";
import { streamOf, take } from "../../../support/store.ts";

const reasons = async (calls) =>
  (await Promise.allSettled(calls)).map((result) => result.reason?.reason.slice("ERROR_REASON_".length) ?? "OK").sort();

test("the options exclude the user's passkeys, and the handle is random and the user's own", async () => {
  const { bff, token, device, addBo } = await withPasskey({ passkeys: { origins: [ORIGIN], rpName: "Tea" } });
  expect((await bff.startPasskeyRegistration({ token })).options).toMatchObject({
    rp: { id: "shop.example", name: "Tea" },
    user: { id: device.userHandle, name: ANN.name },
    excludeCredentials: [{ id: device.id }],
    authenticatorSelection: { residentKey: "required" },
  });
  const others = [await addPasskey(bff, await addBo()), (await withPasskey()).device];
  expect(new Set([device, ...others].map(({ userHandle }) => userHandle)).size).toBe(3);
  expect(Buffer.from(device.userHandle, "base64url")).toHaveLength(32);
});

test("a registration is refused if it is replayed, swapped, misdirected or malformed", async () => {
  const { bff, token, addBo, accountOf } = await withPasskey();
  const created = async (overrides = {}) =>
    new Authenticator(ORIGIN).create((await bff.startPasskeyRegistration({ token })).options, overrides);
  const finish = (credential, more = {}) => bff.finishPasskeyRegistration({ token, credential, ...more });
  const good = await created();
  await refused(finish(good, { token: await addBo() }), "TOKEN_INVALID");
  await refused(finish(good, { name: "x".repeat(101) }), "FIELD_INVALID", { field: "name" });
  await finish(good);
  await refused(finish(good), "TOKEN_INVALID");

  for (const overrides of [{ origin: "http://shop.example" }, { rpId: "example.net" }, { present: false }])
    await refused(finish(await created(overrides)), "FIELD_INVALID", { field: "credential" });
  const withResponse = (changes) => (one) => ({ ...one, response: { ...one.response, ...changes } });
  for (const damage of [
    () => undefined,
    () => ({}),
    (one) => ({ ...one, id: "AQID", rawId: "AQID" }),
    (one) => ({ ...one, response: null }),
    (one) => ({ ...one, more: "x".repeat(70_000) }),
    ...["bnVsbA", "e30", "AAAA", 5].map((clientDataJSON) => withResponse({ clientDataJSON })),
    ...["AA", "oA", "m___________", "="].map((attestationObject) => withResponse({ attestationObject })),
  ])
    await refused(finish(damage(await created())), "FIELD_INVALID");
  expect((await accountOf()).passkeyCount).toBe(2);
});

test("an attestation is never read, so nothing that its certificates name is fetched", async () => {
  const { bff, token } = await withPasskey();
  for (const fmt of ["packed", "android-key", "apple", "tpm"]) {
    const attStmt = { alg: -7, sig: Buffer.from("no signature"), x5c: [Buffer.from("no certificate")] };
    const { options } = await bff.startPasskeyRegistration({ token });
    const credential = new Authenticator(ORIGIN).create(options, { fmt, attStmt });
    expect((await bff.finishPasskeyRegistration({ token, credential })).passkey.id).toBe(credential.id);
  }
});

test("a credential id belongs to one user, also in a race", async () => {
  const { bff, token, device, addBo } = await withPasskey();
  const bo = await addBo();
  const withId = (id) => Object.assign(new Authenticator(ORIGIN), { id });
  await refused(addPasskey(bff, bo, withId(device.id)), "ALREADY_EXISTS");
  expect((await logInBy(bff, device)).session.user.id).toBe("ann");
  const longest = Buffer.from(crypto.getRandomValues(new Uint8Array(1023))).toString("base64url");
  expect(await reasons([token, bo].map((one) => addPasskey(bff, one, withId(longest))))).toEqual([
    "ALREADY_EXISTS",
    "OK",
  ]);
});

test("racing registrations stay within the limit", async () => {
  const { bff, admin, logIn, accountOf } = await withPasskey();
  const [ann] = (await take(admin.exportUsers({})))[0].users;
  const [first] = ann.passkeys;
  const id = (at) => Buffer.from([at]).toString("base64url");
  ann.passkeys = Array.from({ length: 49 }, (_, at) => ({ ...first, passkey: { ...first.passkey, id: id(at) } }));
  await take(admin.importUsers(streamOf({ users: [ann], mode: "IMPORT_MODE_REPLACE" })));
  const token = await logIn();
  const started = await Promise.all([1, 2].map(() => bff.startPasskeyRegistration({ token })));
  const finish = ({ options }) =>
    bff.finishPasskeyRegistration({ token, credential: new Authenticator(ORIGIN).create(options) });
  expect(await reasons(started.map(finish))).toEqual(["LIMIT_EXCEEDED", "OK"]);
  await refused(bff.startPasskeyRegistration({ token }), "LIMIT_EXCEEDED");
  expect((await accountOf()).passkeyCount).toBe(50);
});

test("a user lists, renames and deletes only their own passkeys", async () => {
  const { bff, admin, token, device, addBo, logIn, levelOf } = await withPasskey();
  await addPasskey(bff, token, undefined, " Phone ");
  const first = await bff.listPasskeys({ ...byToken(token), pageSize: 1 });
  expect(first.passkeys).toMatchObject([{ id: device.id, name: "Passkey", userVerified: true, rpId: "shop.example" }]);
  const rest = await admin.listPasskeys({ ...byUserId("ann"), pageToken: first.nextPageToken });
  expect(rest).toMatchObject({ passkeys: [{ name: "Phone" }], nextPageToken: "" });
  await refused(bff.listPasskeys(byUserId("ann")), "SCOPE_MISSING");

  const [own, bos] = [token, await addBo()].map((one) => ({ ...byToken(one), passkeyId: device.id }));
  await refused(bff.renamePasskey({ ...bos, name: "Mine" }), "NOT_FOUND");
  await refused(bff.deletePasskey(bos), "NOT_FOUND");
  await refused(bff.renamePasskey({ ...own, name: " " }), "FIELD_INVALID");
  expect((await bff.renamePasskey({ ...own, name: "Laptop" })).passkey.name).toBe("Laptop");
  const elsewhere = await logIn();
  await bff.deletePasskey(own);
  expect([await levelOf(token), await levelOf(elsewhere)]).toEqual(["VERIFIED", "ANONYMOUS"]);
  await refused(logInBy(bff, device), "LOGIN_FAILED");
});

test("racing deletions leave the last way in, which only an administrator can revoke", async () => {
  const { bff, admin, token: before, device } = await withPasskey();
  const second = await addPasskey(bff, before);
  const [ann] = (await take(admin.exportUsers({})))[0].users;
  await take(admin.importUsers(streamOf({ users: [{ ...ann, passwordHash: "" }], mode: "IMPORT_MODE_REPLACE" })));
  const { token } = await logInBy(bff, device);
  const deletions = [device, second].map(({ id }) => bff.deletePasskey({ ...byToken(token), passkeyId: id }));
  expect(await reasons(deletions)).toEqual(["LAST_CREDENTIAL", "OK"]);
  const [left] = (await bff.listPasskeys(byToken(token))).passkeys;
  await admin.deletePasskey({ ...byUserId("ann"), passkeyId: left.id });
  expect((await admin.listPasskeys(byUserId("ann"))).passkeys).toEqual([]);
});

test("the first proof of a mailbox deletes the passkeys made before it, and a later reset does not", async () => {
  const { bff, admin, device, logIn } = await withPasskey();
  async function reset() {
    const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
    await bff.resetPassword({ recoveryToken, newPassword: PASSWORD });
  }
  await reset();
  await refused(logInBy(bff, device), "LOGIN_FAILED");
  const owners = await addPasskey(bff, await logIn());
  await reset();
  expect((await logInBy(bff, owners)).session.user.id).toBe("ann");
});
