import { setTimeout as sleep } from "node:timers/promises";
import { URI } from "otpauth";
import { describe, expect, test } from "vitest";
import { ANN, byToken, byUserId, PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { fill, outcomes, streamOf, take } from "../../support/store.ts";

const onlyOne = (failure, count = 8) => [...Array(count - 1).fill(failure), "OK"].sort();

describe("recovery", () => {
  test("works once, under a race too, and ends every session", async () => {
    const { bff, admin, logIn, levelOf } = await withAnn();
    const token = await logIn();
    expect(await admin.createRecoveryToken({ name: "nobody@example.com" })).toMatchObject({
      recoveryToken: "",
      user: undefined,
    });
    const earlier = await admin.createRecoveryToken({ name: ANN.name });
    const { recoveryToken, user } = await admin.createRecoveryToken({ name: "ANN@example.com" });
    expect(user.fields.email).toBe(ANN.name);
    await refused(bff.resetPassword({ recoveryToken: earlier.recoveryToken, newPassword: PASSWORD }), "TOKEN_INVALID");
    await refused(bff.confirmEmail({ emailToken: recoveryToken }), "TOKEN_INVALID");

    expect(await outcomes(8, () => bff.resetPassword({ recoveryToken, newPassword: "a newer password" }))).toEqual(
      onlyOne("TOKEN_INVALID"),
    );
    expect([await levelOf(token), await levelOf(await logIn({ password: "a newer password" }))]).toEqual([
      "ANONYMOUS",
      "VERIFIED",
    ]);
  });

  test("tokens expire, and end when the address changes", async () => {
    const type = { loginFields: [{ field: "#id" }], password: { bcryptCost: 4 } };
    const { bff, admin, store } = await withAnn(type);
    const issue = async () => ({
      ...(await admin.createRecoveryToken({ name: "ann" })),
      ...(await admin.createEmailToken(byUserId("ann"))),
    });
    async function expectVoid({ recoveryToken, emailToken }) {
      await refused(bff.resetPassword({ recoveryToken, newPassword: PASSWORD }), "TOKEN_INVALID");
      await refused(bff.confirmEmail({ emailToken }), "TOKEN_INVALID");
    }
    const sentToTheOld = await issue();
    await fill(store, { "/Users/ann": { email: "new@example.com" } });
    await expectVoid(sentToTheOld);
    await admin.putUserType({
      replace: true,
      userType: { ...type, recoveryTokenFor: seconds(0.01), emailTokenFor: seconds(0.01) },
    });
    const brief = await issue();
    await sleep(20);
    await expectVoid(brief);
  });
});

test("an address is verified, and changed, by a token sent to it", async () => {
  const { bff, admin, store, logIn } = await withAnn();
  const token = await logIn();
  const state = async () => (await bff.checkSession({ token })).session;
  const { emailToken, email } = await admin.createEmailToken(byToken(token));
  expect([email, (await state()).emailVerified]).toEqual([ANN.name, false]);
  await bff.confirmEmail({ emailToken, token });
  expect((await state()).emailVerified).toBe(true);

  await refused(admin.createEmailToken({ ...byToken(token), newEmail: "a@b\r\nBcc: c@d" }), "FIELD_INVALID", {
    field: "new_email",
  });
  await bff.createUser({ fields: { email: "bo@example.com" }, credential: password(PASSWORD) });
  await refused(
    bff.confirmEmail({
      token,
      emailToken: (await admin.createEmailToken({ ...byToken(token), newEmail: "BO@example.com" })).emailToken,
    }),
    "ALREADY_EXISTS",
  );
  const change = await admin.createEmailToken({ ...byToken(token), newEmail: "new@example.com" });
  expect((await state()).user.fields.email).toBe(ANN.name);
  await bff.confirmEmail({ emailToken: change.emailToken, token });
  expect(await state()).toMatchObject({ emailVerified: true, user: { fields: { email: "new@example.com" } } });
  await refused(logIn(), "LOGIN_FAILED");
  await fill(store, { "/Users/ann": { email: "unproven@example.com" } });
  expect((await state()).emailVerified).toBe(false);
});

describe("TOTP", () => {
  async function enrolled(type = {}) {
    const made = await withAnn(type);
    const [other, token] = [await made.logIn(), await made.logIn()];
    const app = URI.parse((await made.bff.startTotp({ token, issuer: "The Shop" })).url);
    await made.logIn();
    for (const oneTimeCode of ["abcdef", app.generate({ timestamp: Date.now() - 60_000 })])
      await refused(made.bff.confirmTotp({ token, oneTimeCode }), "FIELD_INVALID", { field: "one_time_code" });
    const used = app.generate();
    const { backupCodes } = await made.bff.confirmTotp({ token, oneTimeCode: used });
    expect([app.issuer, app.label, await made.levelOf(other)]).toEqual(["The Shop", ANN.name, "ANONYMOUS"]);
    return { ...made, token, used, backupCodes, next: () => app.generate({ timestamp: Date.now() + 30_000 }) };
  }

  test("is asked for only after a right password, and each code works once, under a race too", async () => {
    const { logIn, used, next, backupCodes, admin } = await enrolled({ lockout: { maxFailures: 0 } });
    await refused(logIn({ password: "wrong" }), "LOGIN_FAILED");
    await refused(logIn(), "SECOND_FACTOR_REQUIRED");
    await refused(logIn({ oneTimeCode: used }), "LOGIN_FAILED");
    await refused(logIn({ password: "wrong", oneTimeCode: backupCodes[0] }), "LOGIN_FAILED");
    for (const oneTimeCode of [next(), backupCodes[0].toUpperCase()]) {
      expect(await outcomes(8, () => logIn({ oneTimeCode }))).toEqual(onlyOne("LOGIN_FAILED"));
    }
    expect((await admin.listAuditEvents({ kind: "AUDIT_KIND_BACKUP_CODE_USED" })).events).toHaveLength(1);
  });

  test("guessing codes locks the name, though the password is given in between", async () => {
    const { logIn, next } = await enrolled({ lockout: { maxFailures: 3 } });
    for (let tries = 0; tries < 3; tries++) {
      await refused(logIn(), "SECOND_FACTOR_REQUIRED");
      await refused(logIn({ oneTimeCode: "guess" }), "LOGIN_FAILED");
    }
    await refused(logIn({ oneTimeCode: next() }), "LOGIN_LOCKED");
  });

  test("survives recovery and an export; backup codes are renewed; it can be turned off", async () => {
    const { bff, admin, logIn, token, backupCodes, next } = await enrolled();
    const renewed = (await bff.renewBackupCodes({ token })).backupCodes;
    await refused(bff.reauthenticate({ token, password: PASSWORD, oneTimeCode: backupCodes[0] }), "LOGIN_FAILED");
    await bff.resetPassword({
      recoveryToken: (await admin.createRecoveryToken({ name: ANN.name })).recoveryToken,
      newPassword: PASSWORD,
    });
    await refused(logIn(), "SECOND_FACTOR_REQUIRED");

    const target = await withAnn();
    await take(
      target.admin.importUsers(
        streamOf({ users: (await take(admin.exportUsers({})))[0].users, mode: "IMPORT_MODE_REPLACE" }),
      ),
    );
    await refused(target.logIn(), "SECOND_FACTOR_REQUIRED");
    await target.logIn({ oneTimeCode: renewed[0] });
    await target.bff.disableTotp(byToken(await target.logIn({ oneTimeCode: next() })));
    await admin.disableTotp(byUserId("ann"));
    await Promise.all([logIn(), target.logIn()]);
  });
});

test("a disabled user is issued no e-mail token", async () => {
  const { admin } = await withAnn();
  await admin.setUserDisabled({ userId: "ann", disabled: true });
  for (const newEmail of ["", "ann@shop.example"])
    await refused(admin.createEmailToken({ ...byUserId("ann"), newEmail }), "FIELD_INVALID", { field: "user_id" });
  await admin.setUserDisabled({ userId: "ann", disabled: false });
  const { emailToken } = await admin.createEmailToken(byUserId("ann"));
  expect((await admin.confirmEmail({ emailToken, password: PASSWORD })).email).toBe(ANN.name);
});
