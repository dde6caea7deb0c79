// Side doors into an account, or around its lock.
import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { URI } from "otpauth";
import { expect, test } from "vitest";
import { ALL, ANN, byToken, byUserId, hash, PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { where } from "../../support/store.ts";

test("a session shows its user's new name, and cannot reset the lock of whoever took the old one", async () => {
  const { bff, logIn } = await withAnn({ lockout: { maxFailures: 2 } });
  const token = await logIn();
  await bff.updateProfile({ token, fields: { email: "new@example.com" } });
  expect((await bff.checkSession({ token })).session.name).toBe("new@example.com");
  await bff.createUser({ fields: { email: ANN.name }, credential: password("another's password") });

  for (const guess of ["one", "two"]) await refused(logIn({ password: guess }), "LOGIN_FAILED");
  await bff.reauthenticate({ token, password: PASSWORD });
  await refused(logIn({ password: "three" }), "LOGIN_LOCKED");
});

test("a nested login field is guarded as a plain one is", async () => {
  const type = { loginFields: [{ field: "email" }, { field: "contact.phone" }] };
  const { bff, admin, logIn } = await withAnn(type);
  const signUp = (contact) => bff.createUser({ fields: { contact }, credential: password(PASSWORD) });
  await signUp({ phone: "1" });
  await refused(signUp({ phone: "2", role: "admin" }), "SCOPE_MISSING");
  await refused(signUp({ phone: ["2", "3"] }), "SCOPE_MISSING");

  const session = { recentFor: seconds(0.001) };
  await admin.putUserType({
    replace: true,
    userType: { ...type, selfServiceFields: ["contact"], session, password: { bcryptCost: 4 } },
  });
  const token = await logIn();
  await sleep(2);
  await refused(bff.updateProfile({ token, fields: { contact: { phone: "4" } } }), "SESSION_INSUFFICIENT");
  await refused(logIn({ name: "4" }), "LOGIN_FAILED");
});

test("a login field by which the user has no name does not excuse the condition of another", async () => {
  const loginFields = [{ field: "email", condition: where("active = true") }, { field: "nick" }];
  const { bff, admin, store, logIn } = await withAnn({ loginFields }, { fields: { active: true } });
  const token = await logIn();
  await store.putObject({ path: "/Users/ann", fields: { active: false } });
  await refused(bff.reauthenticate({ token, password: PASSWORD }), "LOGIN_FAILED");
  await refused(admin.loginAs(byUserId("ann")), "LOGIN_FAILED");
});

test("revoking all sessions ends a change of address, and a look-alike address is not verified", async () => {
  const { bff, admin, store, logIn } = await withAnn();
  const begin = async (token) =>
    (await admin.createEmailToken({ ...byToken(token), newEmail: "ann@straße.example" })).emailToken;
  const emailToken = await begin(await logIn());
  await admin.revokeSessions({ ...byUserId("ann"), sessions: ALL });
  await refused(admin.confirmEmail({ emailToken }), "TOKEN_INVALID");

  const token = await logIn();
  await admin.confirmEmail({ emailToken: await begin(token), token });
  expect((await bff.checkSession({ token })).session.emailVerified).toBe(true);
  await store.putObject({ path: "/Users/ann", fields: { email: "ann@strasse.example" } });
  expect((await bff.checkSession({ token })).session.emailVerified).toBe(false);
});

test("a new password does not give more guesses at the one-time code", async () => {
  const { bff, admin, logIn, accountOf } = await withAnn({ lockout: { maxFailures: 2 } });
  const token = await logIn();
  const app = URI.parse((await bff.startTotp({ token })).url);
  const { backupCodes } = await bff.confirmTotp({ token, oneTimeCode: app.generate() });
  for (let round = 0; round < 2; round++) {
    await refused(logIn({ oneTimeCode: "wrong" }), "LOGIN_FAILED");
    await bff.changePassword({ token, currentPassword: PASSWORD, newPassword: PASSWORD });
  }
  await refused(logIn({ oneTimeCode: backupCodes[0] }), "LOGIN_LOCKED");
  expect((await accountOf()).lockExpireTime).toEqual(expect.any(Date));
  await admin.unlockUser({ userId: "ann" });
  expect(await logIn({ oneTimeCode: backupCodes[0] })).toEqual(expect.any(String));
});

test("upgrading a SASLprep hash on a login with an invisible character keeps the real password", async () => {
  const { admin, logIn, accountOf } = await withAnn();
  const digest = createHash("sha256").update("saltold password").digest("base64").replace(/=+$/, "");
  await admin.createUser({ id: "bo", fields: { email: "bo" }, credential: hash(`$sha256-sp$salt$${digest}`) });
  await logIn({ name: "bo", password: "old pass\u00adword" });
  expect((await accountOf("bo")).hasImportedHash).toBe(false);
  expect(await logIn({ name: "bo", password: "old password" })).toEqual(expect.any(String));
  await refused(logIn({ name: "bo", password: "old password!" }), "LOGIN_FAILED");
});

test("an old login changes neither the address nor the second factor", async () => {
  const { admin, logIn } = await withAnn({ session: { recentFor: seconds(0.001) } });
  const token = await logIn();
  await admin.createEmailToken(byToken(token));
  await sleep(2);
  for (const call of [
    () => admin.createEmailToken({ ...byToken(token), newEmail: "thief@example.com" }),
    () => admin.disableTotp(byToken(token)),
    ...[admin.startTotp, admin.confirmTotp, admin.renewBackupCodes].map((method) => () => method({ token })),
  ]) {
    await refused(call(), "SESSION_INSUFFICIENT", { needs: "recent_login" });
  }
});
