import { expect, onTestFinished, test } from "vitest";
import { ANN, withAnn } from "../../support/identity.ts";
import { newKey, ownServer, refused } from "../../support/plinth.ts";
import { outcomes } from "../../support/store.ts";

const lockout = { maxClientFailures: 1 };

const failureCount = async (admin) => (await admin.listAuditEvents({ kind: "AUDIT_KIND_LOGIN_FAILED" })).events.length;

/** Sends a failing login, whose answer nobody waits for. */
function guess(bff, n) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  bff.login({ name: `user${n}`, password: "wrong" }, { signal: stop.signal }).catch(() => {});
}

test("a key's failures without an address are slowed across names, and nothing else is", async () => {
  const { site, admin, bff, logIn } = await withAnn({ lockout });
  const other = await newKey(site, ["identity:login"]);
  for (let n = 0; n < 25; n++) guess(bff, n);
  await expect.poll(() => failureCount(admin), { timeout: 20_000 }).toBe(25);
  const wrong = { ...ANN, password: "wrong" };
  const slowed = bff.login(wrong, { timeoutMs: 4000 }).catch(({ status }) => status);
  const rest = Promise.all([
    logIn(),
    refused(bff.login({ ...wrong, clientAddress: "192.0.2.1" }), "LOGIN_FAILED"),
    refused(other.identity.login(wrong), "LOGIN_FAILED"),
  ]).then(() => "the rest");
  expect([await Promise.race([slowed, rest]), await slowed]).toEqual(["the rest", "DEADLINE_EXCEEDED"]);
});

test("a slowed failure is still LOGIN_FAILED", async () => {
  const { logIn } = await withAnn({ lockout });
  expect(await outcomes(3, (n) => logIn({ name: `user${n}` }))).toEqual(Array(3).fill("LOGIN_FAILED"));
});

test("failures that wait leave the hashing queue and most calls free", async () => {
  const { address } = await ownServer({
    PLINTH_OPEN_CALLS: "8",
    PLINTH_HASHING_THREADS: "1",
    PLINTH_HASHING_QUEUE: "1",
  });
  const { admin, bff } = await withAnn({ lockout }, { address });
  for (let n = 1; n <= 20; n++) {
    guess(bff, n);
    await expect.poll(() => failureCount(admin), { interval: 5, timeout: 10_000 }).toBe(n);
    await bff.login(ANN, { retries: 0 });
  }
});
