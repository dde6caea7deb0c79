import { expect, test } from "vitest";
import { byUserId, seconds, withAnn } from "../../../support/identity.ts";
import { logInBy, ORIGIN, withPasskey } from "../../../support/passkeys.ts";
import { newSite, refused } from "../../../support/plinth.ts";
import { streamOf, take } from "../../../support/store.ts";

test("passkeys are off by default, and settings that no browser would accept are refused", async () => {
  const { admin, bff } = await withAnn();
  await refused(bff.startPasskeyLogin({}), "FIELD_INVALID", { field: "user_type" });
  const put = (passkeys) => admin.putUserType({ userType: { passkeys }, replace: true });
  const badOrigins = ["shop.example", "http://shop.example", `${ORIGIN}/`, "https://127.0.0.1", "https://[::1]", ""];
  for (const [passkeys, field] of [
    [{}, "origins"],
    ...badOrigins.map((origin) => [{ origins: [origin] }, "origins[0]"]),
    [{ origins: [ORIGIN, "https://myshop.example"] }, "origins[1]"],
    [{ origins: [ORIGIN], rpId: ORIGIN }, "rp_id"],
    [{ origins: [ORIGIN], rpId: "example" }, "rp_id"],
    [{ origins: [ORIGIN], challengeFor: seconds(3601) }, "challenge_for"],
  ])
    await refused(put(passkeys), "FIELD_INVALID", { field: `user_type.passkeys.${field}` });
  expect((await put({ origins: ["http://localhost:3000"] })).userType.passkeys.rpId).toBe("localhost");
});

test("another rp_id needs replace while users have passkeys, which work again when theirs is back", async () => {
  const { admin, bff, device } = await withPasskey();
  async function put(passkeys, more = {}) {
    const { userType, etag } = await admin.getUserType({});
    return admin.putUserType({ userType: { ...userType, passkeys }, etag, ...more });
  }
  const www = { origins: ["https://www.shop.example"] };
  await refused(put(www), "WOULD_LOSE_DATA", { dropped: "passkeys.rp_id" });
  await put({ ...www, rpId: "shop.example" });
  await logInBy(bff, device, {}, { origin: www.origins[0] });
  await put(undefined);
  await refused(put(www), "WOULD_LOSE_DATA");
  await put(www, { replace: true });
  await refused(logInBy(bff, device, {}, { origin: www.origins[0] }), "LOGIN_FAILED");
  await put({ origins: [ORIGIN] });
  expect((await logInBy(bff, device)).session.user.id).toBe("ann");
  await admin.deleteUserType({ name: "user", deleteCredentials: true });
  expect((await admin.listPasskeys(byUserId("ann"))).passkeys).toEqual([]);
});

test("passkeys move to another site with their counters", async () => {
  const { admin, bff, device } = await withPasskey();
  await logInBy(bff, device, {}, { counter: 9 });
  const [{ users }] = await take(admin.exportUsers({}));
  const { identity } = await newSite();
  await take(identity.importUsers(streamOf({ users })));
  expect((await take(identity.exportUsers({})))[0].users[0].passkeys).toEqual(users[0].passkeys);
  await identity.putUserType({ userType: { openSignup: true, passkeys: { origins: [ORIGIN] } } });
  await refused(logInBy(identity, device, {}, { counter: 9 }), "LOGIN_FAILED");
  expect((await logInBy(identity, device, {}, { counter: 10 })).session.user.id).toBe("ann");
});

test("an import refuses a passkey that is taken or unusable, and stores nothing", async () => {
  const { admin } = await withPasskey();
  const [taken] = (await take(admin.exportUsers({})))[0].users[0].passkeys;
  const free = { ...taken, passkey: { id: "AQID" } };
  const send = (...passkeys) => take(admin.importUsers(streamOf({ users: [{ user: { id: "bo" }, passkeys }] })));
  await refused(send(taken), "ALREADY_EXISTS", { kind: "passkey" });
  await refused(send(free, free), "ALREADY_EXISTS", { kind: "passkey" });
  for (const [changes, field] of [
    [{ passkey: undefined }, "passkey"],
    [{ passkey: { id: "AR" } }, "passkey.id"],
    [{ passkey: { id: "AQID", rpId: ORIGIN } }, "passkey.rp_id"],
    [{ publicKey: Buffer.from("no key") }, "public_key"],
    [{ userHandle: Buffer.alloc(65) }, "user_handle"],
  ])
    await refused(send({ ...free, ...changes }), "FIELD_INVALID", { field: `users[0].passkeys[0].${field}` });
  await refused(admin.getUser(byUserId("bo")), "NOT_FOUND");
  await send(free);
  expect((await admin.listPasskeys(byUserId("bo"))).passkeys).toMatchObject([{ id: "AQID", rpId: "shop.example" }]);
});
