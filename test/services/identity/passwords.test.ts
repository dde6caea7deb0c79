import { describe, expect, test } from "vitest";
import { ANN, PASSWORD, password, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { streamOf, take } from "../../support/store.ts";

describe("a new password", () => {
  test("counts in all of its bytes, however its accents are composed", async () => {
    const { admin, logIn, levelOf } = await withAnn();
    const head = `crème ${"long ".repeat(20)}`;
    await admin.setPassword({ userId: "ann", credential: password(`${head}a`) });
    await refused(logIn({ password: `${head}b` }), "LOGIN_FAILED");
    expect(await levelOf(await logIn({ password: `${head.normalize("NFD")}a` }))).toBe("VERIFIED");
  });

  test.each([
    ["min_length", "😀🦊😀🦊😀🦊😀"],
    ["max_length", "ab".repeat(513)],
    ["common", "Password123"],
    ["common", "zzzzzzzzzzzzzzzzzzzzzzzzzzzz"],
  ])("that breaks the rule %s is refused wherever one is set", async (rule, weak) => {
    const { bff, admin, logIn } = await withAnn();
    const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
    const token = await logIn();
    for (const call of [
      () => bff.createUser({ fields: { email: "bo@example.com" }, credential: password(weak) }),
      () => bff.changePassword({ token, currentPassword: PASSWORD, newPassword: weak }),
      () => bff.resetPassword({ recoveryToken, newPassword: weak }),
      () => admin.setPassword({ userId: "ann", credential: password(weak) }),
      () => admin.hashPassword({ password: weak }),
    ]) {
      await refused(call(), "PASSWORD_WEAK", { rule });
    }
    await refused(bff.resetPassword({ recoveryToken, newPassword: "ANN@example.com" }), "PASSWORD_WEAK", {
      rule: "login_name",
    });
    expect((await bff.resetPassword({ recoveryToken, newPassword: "the token is not spent" })).userId).toBe("ann");
  });

  test("the rule never applies at login", async () => {
    const { admin, logIn, levelOf } = await withAnn();
    await admin.putUserType({ replace: true, userType: { password: { minLength: 100, bcryptCost: 5 } } });
    expect(await levelOf(await logIn())).toBe("VERIFIED");
  });
});

test("users move to another site with their hashes, ids and times", async () => {
  const source = await withAnn({ password: { legacySchemes: ["PASSWORD_SCHEME_PLAINTEXT"] } });
  const user = (id) => ({ id, fields: { email: `${id}@example.com` }, createTime: new Date("2003-04-05T00:00:00Z") });
  const users = [
    { user: user("plain"), passwordHash: PASSWORD, emailVerified: true },
    {
      user: user("made"),
      passwordHash: (await source.admin.hashPassword({ password: PASSWORD })).passwordHash,
      disabled: true,
    },
    { user: user("none") },
  ];
  await refused(
    take(
      source.admin.importUsers(streamOf({ users: [users[0], { user: { id: "twin", fields: { email: ANN.name } } }] })),
    ),
    "ALREADY_EXISTS",
    { write: "1" },
  );
  const requests = streamOf({ users: users.slice(0, 1) }, { users, mode: "IMPORT_MODE_SKIP" });
  expect((await take(source.admin.importUsers(requests))).at(-1)).toEqual({ importedCount: 3, skippedCount: 1 });

  const [exported] = await take(source.admin.exportUsers({}));
  expect([exported.totalCount, JSON.stringify(exported).includes(PASSWORD)]).toEqual([4, false]);
  const target = await withAnn();
  const token = await target.logIn();
  await take(target.admin.importUsers(streamOf({ users: exported.users, mode: "IMPORT_MODE_REPLACE" })));
  expect(await target.levelOf(token)).toBe("ANONYMOUS");
  const { session } = await target.bff.login({ name: "plain@example.com", password: PASSWORD });
  expect(session).toMatchObject({ emailVerified: true, user: user("plain") });
  for (const id of ["made", "none"]) await refused(target.logIn({ name: `${id}@example.com` }), "LOGIN_FAILED");
  await target.admin.setUserDisabled({ userId: "made" });
  await target.logIn({ name: "made@example.com" });
});

test("an import with a wrong user names the field, and stores none of them", async () => {
  const { admin } = await withAnn();
  const user = { id: "bo" };
  for (const [field, wrong] of [
    ["user", {}],
    ["user.id", { user: { id: "a/b" } }],
    ["user.path", { user: { ...user, path: "/Users/cy" } }],
    ["password_hash", { user, passwordHash: "plain text" }],
    ["email_verified", { user, emailVerified: true }],
    ["totp_secret", { user, totpSecret: "SHORT" }],
    ["backup_code_digests", { user, totpSecret: "A".repeat(16), backupCodeDigests: ["a code"] }],
    ["backup_code_digests", { user, backupCodeDigests: ["ab".repeat(32)] }],
  ]) {
    const importing = take(admin.importUsers(streamOf({ users: [{ user: { id: "al" } }, wrong] })));
    await refused(importing, "FIELD_INVALID", { field: `users[1].${field}`, write: "1" });
  }
  expect((await admin.listUsers({})).accounts).toHaveLength(1);
});
