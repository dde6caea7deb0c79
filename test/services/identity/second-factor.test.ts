// `require_second_factor`, and logins that wait for their second factor.
import { URI } from "otpauth";
import { describe, expect, test } from "vitest";
import { ANN, byToken, byUserId, PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";

const REQUIRED = { requireSecondFactor: true };

/** Sets up TOTP, and returns the backup codes. */
async function enrol(bff, token) {
  const app = URI.parse((await bff.startTotp({ token })).url);
  return (await bff.confirmTotp({ token, oneTimeCode: app.generate() })).backupCodes;
}

async function change(admin, settings) {
  const { userType, etag } = await admin.getUserType({});
  await admin.putUserType({ userType: { ...userType, ...settings }, etag });
}

describe("a required second factor", () => {
  test("leaves a user who has none a session that can only set one up", async () => {
    const { admin, bff, levelOf } = await withAnn({ ...REQUIRED, selfServiceFields: ["city"] });
    const { token, session } = await bff.login(ANN);
    expect(session).toMatchObject({ level: "IDENTITY_LEVEL_IDENTIFIED", needsSecondFactor: true });
    expect(session.user.fields).toEqual({});
    for (const call of [
      () => bff.updateProfile({ token, fields: { city: "Bern" } }),
      () => bff.changePassword({ token, currentPassword: PASSWORD, newPassword: "copper finch 93" }),
      () => bff.listSessions(byToken(token)),
      () => admin.createEmailToken({ ...byToken(token), newEmail: "new@example.com" }),
    ])
      await refused(call(), "SESSION_INSUFFICIENT", { needs: "second_factor" });

    await enrol(bff, token);
    expect(await levelOf(token)).toBe("VERIFIED");
    await refused(bff.login(ANN), "SECOND_FACTOR_REQUIRED", { factors: "totp" });
  });

  test("applies to sessions from before it was turned on", async () => {
    const { admin, bff, logIn, levelOf } = await withAnn();
    await bff.createUser({ fields: { email: "bo@example.com" }, credential: password(PASSWORD) });
    const [ann, bo] = [await logIn(), await logIn({ name: "bo@example.com" })];
    await enrol(bff, bo);
    await change(admin, REQUIRED);
    expect([await levelOf(ann), await levelOf(bo)]).toEqual(["IDENTIFIED", "VERIFIED"]);
    expect((await bff.checkSession({ token: ann })).session.needsSecondFactor).toBe(true);
    expect((await admin.listSessions(byUserId("ann"))).sessions[0].level).toBe("IDENTITY_LEVEL_IDENTIFIED");
  });

  test("is set up only by a recent login, of a user who has confirmed a mailed address", async () => {
    const { admin, bff, logIn } = await withAnn(REQUIRED);
    const [loggedOut, token] = [await logIn(), await logIn()];
    await bff.logout({ token: loggedOut, soft: true });
    await refused(bff.startTotp({ token: loggedOut }), "SESSION_INSUFFICIENT", { needs: "verified" });
    const impersonated = await admin.loginAs(byUserId("ann"));
    await refused(bff.startTotp({ token: impersonated.token }), "SESSION_INSUFFICIENT", { needs: "recent_login" });
    await change(admin, { mail: { recoveryUrl: "https://shop.example/reset" } });
    await refused(bff.startTotp({ token }), "SESSION_INSUFFICIENT", { needs: "verified_email" });
    await change(admin, { session: { recentFor: seconds(0.001) } });
    await refused(bff.startTotp({ token }), "SESSION_INSUFFICIENT", { needs: "recent_login" });
  });

  test("can still be set up after the session's use has been recorded", async () => {
    const { bff, logIn, levelOf } = await withAnn({ ...REQUIRED, session: { identifiedFor: seconds(5) } });
    const token = await logIn();
    await expect.poll(async () => (await bff.checkSession({ token })).setCookies).not.toEqual([]);
    await enrol(bff, token);
    expect(await levelOf(token)).toBe("VERIFIED");
  });

  test("is removed only by an administrator, after which the user sets up another", async () => {
    const { admin, bff, logIn, levelOf, accountOf } = await withAnn(REQUIRED);
    const [token, other] = [await logIn(), await logIn()];
    await enrol(bff, token);
    await refused(bff.startTotp({ token: other }), "SESSION_INSUFFICIENT");
    await refused(bff.disableTotp(byToken(token)), "LAST_CREDENTIAL", { kind: "second_factor" });
    expect((await accountOf()).totpEnabled).toBe(true);
    await admin.disableTotp(byUserId("ann"));
    expect(await levelOf(token)).toBe("ANONYMOUS");
    expect((await bff.login(ANN)).session.needsSecondFactor).toBe(true);
  });
});

describe("a login that waits for its second factor", () => {
  async function withPending(type = {}) {
    const made = await withAnn(type);
    const { bff, logIn } = made;
    const codes = await enrol(bff, await logIn());
    const { token } = await bff.startSession({ data: { cart: ["tea"] } });
    await refused(bff.login({ ...ANN, previousToken: token }), "SECOND_FACTOR_REQUIRED");
    return { ...made, codes, token, finish: (more = {}) => bff.finishLogin({ token, oneTimeCode: codes[0], ...more }) };
  }

  test("outlasts a wrong code, and is finished once, even by calls that race", async () => {
    const { codes, token, finish, levelOf } = await withPending();
    expect(await levelOf(token)).toBe("ANONYMOUS");
    await refused(finish({ oneTimeCode: "wrong" }), "LOGIN_FAILED");
    const results = await Promise.allSettled(codes.slice(0, 3).map((oneTimeCode) => finish({ oneTimeCode })));
    const finished = results.filter(({ status }) => status === "fulfilled");
    expect(finished).toHaveLength(1);
    expect(finished[0].value.session).toMatchObject({ level: "IDENTITY_LEVEL_VERIFIED", data: { cart: ["tea"] } });
    for (const used of [token, finished[0].value.token])
      await refused(finish({ token: used, oneTimeCode: codes[5] }), "TOKEN_INVALID");
  });

  test("is not finished in another browser, user type or site", async () => {
    const { admin, bff, codes, token, finish } = await withPending();
    await admin.putUserType({ userType: { name: "staff", collection: "/Staff" } });
    for (const other of [{ token: (await bff.startSession({})).token }, { token: "" }, { userType: "staff" }])
      await refused(finish(other), "TOKEN_INVALID");
    await refused((await withAnn()).bff.finishLogin({ token, oneTimeCode: codes[0] }), "TOKEN_INVALID");
    await finish();
  });

  test("shares the account's limit on wrong codes", async () => {
    const { bff, codes, finish } = await withPending({ lockout: { maxFailures: 2 } });
    await refused(bff.login({ ...ANN, oneTimeCode: "wrong" }), "LOGIN_FAILED");
    await refused(finish({ oneTimeCode: "wrong" }), "LOGIN_FAILED");
    await refused(finish(), "LOGIN_LOCKED");
    await refused(bff.login({ ...ANN, oneTimeCode: codes[0] }), "LOGIN_LOCKED");
  });

  const ENDINGS = {
    async "a reset"({ admin, bff }) {
      const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
      await bff.resetPassword({ recoveryToken, newPassword: "copper finch 93" });
    },
    "disabling the user": ({ admin }) => admin.setUserDisabled({ userId: "ann", disabled: true }),
    "deleting the user": ({ admin }) => admin.deleteUser({ userId: "ann" }),
    "a new address": ({ store }) => store.putObject({ path: "/Users/ann", fields: { email: "new@example.com" } }),
    "a logout": ({ bff, token }) => bff.logout({ token }),
  };
  test.each(Object.keys(ENDINGS))("ends with %s", async (ending) => {
    const made = await withPending();
    await ENDINGS[ending](made);
    await refused(made.finish(), "TOKEN_INVALID");
  });
});
