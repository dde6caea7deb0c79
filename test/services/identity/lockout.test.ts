import { expect, test } from "vitest";
import { ANN, password, seconds, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { outcomes } from "../../support/store.ts";

const repeat = (count, outcome) => Array(count).fill(outcome);

test("an unknown name and a wrong password fail alike, and lock alike", async () => {
  const { logIn } = await withAnn({ lockout: { maxFailures: 3 } });
  async function story(name) {
    const errors = [];
    for (let tries = 0; tries < 4; tries++)
      errors.push(await logIn({ name, password: "wrong" }).catch((error) => error));
    return errors.map(({ status, reason, message, metadata, retryAfterMs }) => [
      status,
      reason,
      message,
      metadata,
      Math.round((retryAfterMs ?? 0) / 60_000),
    ]);
  }
  const known = await story(ANN.name);
  expect(await story("nobody@example.com")).toEqual(known);
  expect(known.map(([, reason, , , minutes]) => `${reason} ${minutes}`)).toEqual([
    ...repeat(3, "ERROR_REASON_LOGIN_FAILED 0"),
    "ERROR_REASON_LOGIN_LOCKED 15",
  ]);
});

test("wrong guesses at once get no more tries than the limit", async () => {
  const { admin, logIn, accountOf } = await withAnn();
  const guess = (n) => logIn({ name: n % 3 ? ANN.name : " ANN@example.com", password: `guess ${n}` });
  expect(await outcomes(20, guess)).toEqual([...repeat(10, "LOGIN_FAILED"), ...repeat(10, "LOGIN_LOCKED")]);
  expect(await accountOf()).toMatchObject({
    failureCount: 10,
    lockExpireTime: expect.any(Date),
  });
  expect((await admin.listAuditEvents({ kind: "AUDIT_KIND_LOGIN_LOCKED" })).events).toMatchObject([{ userId: "ann" }]);
});

test("right logins at once lock nobody out, and a success clears the failures", async () => {
  const { logIn } = await withAnn({ lockout: { maxFailures: 2, maxClientFailures: 5 } });
  expect(await outcomes(20, () => logIn({ clientAddress: "192.0.2.1" }))).toEqual(repeat(20, "OK"));
  for (let round = 0; round < 3; round++) {
    await refused(logIn({ password: "wrong" }), "LOGIN_FAILED");
    await logIn();
  }
});

test("a lock leaves sessions be, and is lifted by recovery, by an administrator and by time", async () => {
  const { bff, admin, logIn, levelOf } = await withAnn({ lockout: { maxFailures: 1 } });
  const token = await logIn();
  async function lock() {
    await refused(logIn({ password: "wrong" }), "LOGIN_FAILED");
    return refused(logIn(), "LOGIN_LOCKED");
  }
  await lock();
  expect(await levelOf(token)).toBe("VERIFIED");
  await admin.unlockUser({ userId: "ann" });
  await lock();
  await admin.setPassword({ userId: "ann", credential: password(ANN.password) });
  await lock();
  const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
  await bff.resetPassword({ recoveryToken, newPassword: ANN.password });
  await admin.putUserType({
    replace: true,
    userType: { password: { bcryptCost: 4 }, lockout: { maxFailures: 1, duration: seconds(0.1) } },
  });
  await refused(logIn({ password: "wrong" }), "LOGIN_FAILED");
  await expect.poll(() => outcomes(1, () => logIn())).toEqual(["OK"]);
});

test("with locking off, failures are only counted", async () => {
  const { logIn, accountOf } = await withAnn({ lockout: { maxFailures: 0 } });
  expect(await outcomes(12, () => logIn({ password: "wrong" }))).toEqual(repeat(12, "LOGIN_FAILED"));
  expect(await accountOf()).toMatchObject({ failureCount: 12, lockExpireTime: undefined });
});

test.each([
  [(n) => (n % 2 ? "192.0.2.1" : `[::ffff:192.0.2.1]:${n}`), "192.0.2.2"],
  [(n) => `2001:db8:0:1::${n}`, "2001:db8::1"],
])("one address that tries many names is stopped, and others are not (%#)", async (addressOf, elsewhere) => {
  const { logIn } = await withAnn({ lockout: { maxClientFailures: 6 } });
  const spray = (n) => logIn({ name: `user${n}@example.com`, clientAddress: addressOf(n) });
  expect(await outcomes(10, spray)).toEqual([...repeat(6, "LOGIN_FAILED"), ...repeat(4, "LOGIN_LOCKED")]);
  await logIn({ clientAddress: elsewhere });
});

test("the failure that locks an address is in the audit trail, once", async () => {
  const { admin, logIn } = await withAnn({ lockout: { maxClientFailures: 2 } });
  const clientAddress = "192.0.2.9";
  const locks = async () => (await admin.listAuditEvents({})).events.filter(({ kind }) => kind.endsWith("_LOCKED"));
  await refused(logIn({ clientAddress, name: "bo@example.com" }), "LOGIN_FAILED");
  await logIn({ clientAddress });
  expect(await locks()).toEqual([]);
  await refused(logIn({ clientAddress, password: "wrong" }), "LOGIN_FAILED");
  await refused(logIn({ clientAddress }), "LOGIN_LOCKED");
  expect(await locks()).toMatchObject([{ kind: "AUDIT_KIND_CLIENT_ADDRESS_LOCKED", clientAddress, userId: "" }]);
});
