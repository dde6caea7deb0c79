// Confirming an address, and what keeps a stranger from preparing an account for someone else's.
import { URI } from "otpauth";
import { describe, expect, test } from "vitest";
import { ANN, byToken, byUserId, PASSWORD, password, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { fill, outcomes, where } from "../../support/store.ts";

const NEEDS_PROOF = { needs: "session_or_password" };
const RECOVERY = { mail: { recoveryUrl: "https://shop.example/reset" } };
const VERIFICATION = { mail: { verificationUrl: "https://shop.example/confirm" } };
const NEW = "new@example.com";

async function withLink(type = {}) {
  const made = await withAnn(type);
  const { admin, bff } = made;
  const linkFor = async (newEmail = "") => (await admin.createEmailToken({ ...byUserId("ann"), newEmail })).emailToken;
  return {
    ...made,
    linkFor,
    emailToken: await linkFor(),
    async reset(newPassword) {
      const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
      await bff.resetPassword({ recoveryToken, newPassword });
    },
    async enrol(token) {
      const app = URI.parse((await bff.startTotp({ token })).url);
      return (await bff.confirmTotp({ token, oneTimeCode: app.generate() })).backupCodes;
    },
  };
}

describe("a first confirmation", () => {
  test.each(["", NEW])("is refused to whoever has only the link (new address: %j)", async (newEmail) => {
    const { bff, linkFor, logIn, accountOf } = await withLink();
    await logIn();
    const emailToken = await linkFor(newEmail);
    await refused(bff.confirmEmail({ emailToken }), "SESSION_INSUFFICIENT", NEEDS_PROOF);

    await bff.createUser({ fields: { email: "bo@example.com" }, credential: password(PASSWORD) });
    for (const token of [await logIn({ name: "bo@example.com" }), (await bff.startSession({})).token, "unknown"])
      await refused(bff.confirmEmail({ emailToken, token }), "SESSION_INSUFFICIENT", NEEDS_PROOF);
    await refused(bff.confirmEmail({ emailToken, password: "a guess" }), "LOGIN_FAILED");
    expect(await accountOf()).toMatchObject({ emailVerified: false, user: { fields: { email: ANN.name } } });

    await bff.confirmEmail({ emailToken, token: "unknown", password: PASSWORD });
    expect(await accountOf()).toMatchObject({ emailVerified: true, user: { fields: { email: newEmail || ANN.name } } });
  });

  test("takes the password of a user who may not log in yet, and counts wrong ones", async () => {
    const type = { userFilter: where("approved = true"), lockout: { maxFailures: 1 } };
    const { bff, admin, emailToken } = await withLink(type);
    await refused(bff.confirmEmail({ emailToken, password: "a guess" }), "LOGIN_FAILED");
    await refused(bff.confirmEmail({ emailToken, password: PASSWORD }), "LOGIN_LOCKED");
    await admin.unlockUser({ userId: "ann" });
    expect((await bff.confirmEmail({ emailToken, password: PASSWORD })).email).toBe(ANN.name);
  });

  test("can follow the owner's reset, which leaves the stranger nothing", async () => {
    const { bff, emailToken, logIn, levelOf, reset } = await withLink();
    const remembered = await logIn({ extended: true });
    await bff.logout({ token: remembered, soft: true });
    const app = URI.parse((await bff.startTotp({ token: await logIn() })).url);
    await reset("the owner's password");

    expect(await levelOf(remembered)).toBe("ANONYMOUS");
    const token = await logIn({ password: "the owner's password" });
    await refused(bff.confirmTotp({ token, oneTimeCode: app.generate() }), "NOT_FOUND");
    await refused(bff.confirmEmail({ emailToken, token: remembered }), "SESSION_INSUFFICIENT");
    await bff.confirmEmail({ emailToken, token });
  });
});

test("a reset ends a change of address that the stranger began", async () => {
  const { bff, linkFor, reset } = await withLink();
  const emailToken = await linkFor(NEW);
  await reset(PASSWORD);
  await refused(bff.confirmEmail({ emailToken, password: PASSWORD }), "TOKEN_INVALID");
});

test("of a reset and a change of address that race, only one succeeds", async () => {
  const { admin, bff, store, logIn } = await withAnn();
  for (let round = 0; round < 10; round++) {
    await fill(store, { "/Users/ann": { email: ANN.name } });
    const token = await logIn();
    const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
    const results = await outcomes(2, (n) =>
      n
        ? bff.updateProfile({ token, fields: { email: NEW } })
        : bff.resetPassword({ recoveryToken, newPassword: PASSWORD }),
    );
    expect(results.filter((result) => result === "OK")).toHaveLength(1);
  }
});

test.each(["", NEW])("confirming again succeeds, and changes nothing (new address: %j)", async (newEmail) => {
  const { admin, bff, store, linkFor, logIn } = await withLink();
  const [token, emailToken] = [await logIn(), await linkFor(newEmail)];
  expect(await outcomes(4, () => bff.confirmEmail({ emailToken, token }))).toEqual(Array(4).fill("OK"));
  expect(await bff.confirmEmail({ emailToken })).toEqual({ userId: "ann", email: newEmail || ANN.name });
  expect((await admin.listAuditEvents({ kind: "AUDIT_KIND_EMAIL_VERIFIED" })).events).toHaveLength(1);
  await fill(store, { "/Users/ann": { email: "third@example.com" } });
  await refused(bff.confirmEmail({ emailToken, token }), "TOKEN_INVALID");
});

test("a confirmed address gets the recovery links until its successor is confirmed", async () => {
  const { admin, bff, emailToken, linkFor, logIn } = await withLink({
    loginFields: [{ field: "email" }, { field: "#id" }],
  });
  const recoveryAddress = async () => (await admin.createRecoveryToken({ name: "ann" })).user.fields.email;
  const token = await logIn();
  await bff.confirmEmail({ emailToken, token });
  for (const change of [{ fields: { email: NEW } }, { removeFields: ["email"] }])
    await refused(bff.updateProfile({ token, ...change }), "FIELD_INVALID", { field: "fields.email" });
  await bff.updateProfile({ token, fields: { email: "Ann@example.com" } });
  const successor = await linkFor(NEW);
  expect(await recoveryAddress()).toBe("Ann@example.com");
  await bff.confirmEmail({ emailToken: successor, token });
  expect(await recoveryAddress()).toBe(NEW);
});

describe("a second factor", () => {
  test.each([RECOVERY, VERIFICATION])("needs a confirmed address where links are mailed (%#)", async (type) => {
    const { bff, emailToken, logIn, enrol } = await withLink(type);
    const token = await logIn();
    await refused(bff.startTotp({ token }), "SESSION_INSUFFICIENT", { needs: "verified_email" });
    await bff.confirmEmail({ emailToken, token });
    expect(await enrol(token)).toHaveLength(10);
  });

  test("from before that rule still guards its account, but cannot be renewed or moved to another address", async () => {
    const { admin, bff, logIn, enrol, reset } = await withLink();
    const token = await logIn();
    await enrol(token);
    const app = URI.parse((await bff.startTotp({ token })).url);
    const { userType } = await admin.getUserType({});
    await admin.putUserType({ userType: { ...userType, mail: { ...userType.mail, ...RECOVERY.mail } } });

    await refused(bff.confirmTotp({ token, oneTimeCode: app.generate() }), "SESSION_INSUFFICIENT");
    await refused(bff.updateProfile({ token, fields: { email: NEW } }), "FIELD_INVALID", { field: "fields.email" });
    await reset(PASSWORD);
    await refused(logIn(), "SECOND_FACTOR_REQUIRED");
  });

  test.each([
    ["DisableTotp", ({ bff }, token) => bff.disableTotp(byToken(token)), "VERIFIED"],
    ["an administrator's DisableTotp", ({ admin }) => admin.disableTotp(byUserId("ann")), "ANONYMOUS"],
    ["RenewBackupCodes", ({ bff }, token) => bff.renewBackupCodes({ token }), "VERIFIED"],
  ])("that is changed by %s ends the other sessions", async (_, change, ownLevel) => {
    const made = await withLink();
    const token = await made.logIn();
    const other = await made.logIn({ oneTimeCode: (await made.enrol(token))[0] });
    await change(made, token);
    expect([await made.levelOf(token), await made.levelOf(other)]).toEqual([ownLevel, "ANONYMOUS"]);
  });

  test("that is turned off takes its lock with it", async () => {
    const { admin, logIn, enrol, reset, accountOf } = await withLink({ lockout: { maxFailures: 1 } });
    await enrol(await logIn());
    await refused(logIn({ oneTimeCode: "wrong" }), "LOGIN_FAILED");
    await reset(PASSWORD);
    await admin.disableTotp(byUserId("ann"));
    expect((await accountOf()).lockExpireTime).toBeUndefined();
  });
});
