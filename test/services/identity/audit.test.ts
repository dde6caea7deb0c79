import { URI } from "otpauth";
import { expect, test } from "vitest";
import { ALL, ANN, byToken, PASSWORD, password, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { streamOf, take } from "../../support/store.ts";

const kindsOf = ({ events }) => events.map(({ kind }) => kind.slice("AUDIT_KIND_".length)).reverse();

test("the trail has each step of an account's life, in order", async () => {
  const { bff, admin, logIn } = await withAnn();
  await refused(logIn({ password: "wrong" }), "LOGIN_FAILED");
  const token = await logIn();
  await bff.changePassword({ token, currentPassword: PASSWORD, newPassword: PASSWORD });
  await bff.confirmTotp({ token, oneTimeCode: URI.parse((await bff.startTotp({ token })).url).generate() });
  await bff.renewBackupCodes({ token });
  for (let times = 0; times < 2; times++) await bff.disableTotp(byToken(token));
  const { emailToken } = await admin.createEmailToken({ ...byToken(token), newEmail: "new@example.com" });
  await bff.confirmEmail({ emailToken, token });
  await bff.revokeSessions({ ...byToken(token), sessions: ALL });
  await bff.logout({ token });
  const { recoveryToken } = await admin.createRecoveryToken({ name: "new@example.com" });
  await bff.resetPassword({ recoveryToken, newPassword: PASSWORD });
  await admin.setPassword({ userId: "ann", credential: password(PASSWORD) });
  for (const disabled of [true, false]) await admin.setUserDisabled({ userId: "ann", disabled });
  await admin.unlockUser({ userId: "ann" });
  await admin.deleteUser({ userId: "ann" });
  await take(admin.importUsers(streamOf({ users: [{ user: { id: "ann" } }] })));

  const expected = `USER_CREATED LOGIN_FAILED LOGIN PASSWORD_CHANGED TOTP_ENABLED BACKUP_CODES_RENEWED TOTP_DISABLED
    EMAIL_TOKEN_CREATED EMAIL_VERIFIED LOGIN_NAME_CHANGED SESSIONS_REVOKED LOGOUT RECOVERY_STARTED PASSWORD_RESET
    PASSWORD_SET USER_DISABLED USER_ENABLED USER_UNLOCKED USER_DELETED USER_IMPORTED`;
  expect(kindsOf(await admin.listAuditEvents({ userId: "ann" }))).toEqual(expected.split(/\s+/));
});

test("the trail is narrowed by type, comes in pages, and never holds what was typed", async () => {
  const { admin, logIn } = await withAnn();
  const userType = "staff";
  await admin.putUserType({ userType: { name: userType, collection: "/Staff", password: { bcryptCost: 4 } } });
  await refused(logIn({ userType, userAgent: "phone" }), "LOGIN_FAILED");
  await logIn();
  await take(admin.exportUsers({ userType }));
  await admin.deleteUserType({ name: userType });

  const first = await admin.listAuditEvents({ userType, pageSize: 2 });
  const rest = await admin.listAuditEvents({ userType, pageToken: first.nextPageToken });
  expect([kindsOf(rest), kindsOf(first)]).toEqual([
    ["USER_TYPE_CHANGED", "LOGIN_FAILED"],
    ["USERS_EXPORTED", "USER_TYPE_DELETED"],
  ]);
  expect(rest.events[0]).toMatchObject({ userType, userId: "", userAgent: "phone", createTime: expect.any(Date) });
  expect(JSON.stringify(rest)).not.toContain(ANN.name);
  await refused(admin.listAuditEvents({ pageToken: first.nextPageToken }), "FIELD_INVALID", { field: "page_token" });
});
