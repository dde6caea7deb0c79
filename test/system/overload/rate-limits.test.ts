import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { client, newKey, newSite, ownServer, postgresUrl, refused, sharedSettings } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { outcomes } from "../../support/store.ts";
import { openCall } from "../../support/wire.ts";

/** This rate is so slow that no call is earned while a test runs. */
const only = (burst) => ({ rateLimit: { callsPerSecond: 0.001, burst } });
const call = (key) => key.sites.getCaller({});
const passing = async (key, count) => (await outcomes(count, () => call(key))).filter((one) => one === "OK").length;

test("a key gets its burst, is refused before its request is read, and leaves other keys alone", async () => {
  const site = await newSite();
  const [limited, free] = [await newKey(site, ["*"], only(5)), await newKey(site, ["*"])];
  const rateLimit = { callsPerSecond: 0.001, burst: 5, apiKeyId: limited.id };
  expect((await call(limited)).apiKey.rateLimit).toEqual(rateLimit);
  expect((await site.sites.listApiKeys({})).apiKeys.map((key) => key.rateLimit)).toEqual([rateLimit, undefined]);
  expect([await passing(limited, 20), await passing(free, 20)]).toEqual([4, 20]);

  const error = await refused(call(limited), "OVERLOADED", { api_key_id: limited.id, burst: "5" });
  expect(error.retryAfterMs).toBeGreaterThan(900_000);
  expect(error.retryAfterMs).toBeLessThanOrEqual(1_000_000);
  await refused(openCall(limited, "/plinth.v1.ImageOps/Transform").outcome, "OVERLOADED");
});

test("a call made when RetryInfo says so passes", async () => {
  const key = await newKey(await newSite(), ["*"], { rateLimit: { callsPerSecond: 3, burst: 1 } });
  for (let round = 0; round < 3; round++) {
    const settled = await Promise.allSettled([call(key), call(key), call(key)]);
    const waits = settled.flatMap(({ reason }) => reason?.retryAfterMs ?? []);
    expect(Math.max(...waits)).toBeLessThanOrEqual(334);
    // A timer may fire a millisecond early.
    await sleep(Math.max(...waits) + 2);
    await call(key);
  }
});

test("the keys that a key makes share its allowance, and may have less", async () => {
  const maker = await newKey(await newSite(), ["*"], only(12));
  const heir = await newKey(maker, ["*"]);
  const tighter = await newKey(heir, ["*"], only(3));
  const last = await newKey(tighter, ["*"]);
  await refused(newKey(maker, ["*"], only(13)), "FIELD_INVALID", { field: "rate_limit.burst" });
  await refused(newKey(heir, ["*"], { rateLimit: { callsPerSecond: 1 } }), "FIELD_INVALID", {
    field: "rate_limit.calls_per_second",
  });
  expect((await call(heir)).apiKey.rateLimit.apiKeyId).toBe(maker.id);
  expect([await passing(last, 9), await passing(heir, 9), await passing(maker, 9)]).toEqual([2, 4, 0]);
});

test("a rate limit that makes no sense is refused, and so is a ninth over one key", async () => {
  let key = await newSite();
  for (const [field, rateLimit] of [
    ["calls_per_second", {}],
    ["calls_per_second", { callsPerSecond: 1e6 + 1 }],
    ["burst", { callsPerSecond: 1, burst: 1e6 + 1 }],
    ["api_key_id", { callsPerSecond: 1, apiKeyId: "another" }],
  ]) {
    await refused(newKey(key, ["*"], { rateLimit }), "FIELD_INVALID", { field: `rate_limit.${field}` });
  }
  for (let depth = 0; depth < 8; depth++) key = await newKey(key, ["*"], only(100));
  await refused(newKey(key, ["*"], only(100)), "LIMIT_EXCEEDED", { limit: "nested_rate_limits", actual: "9" });
});

test("the server's default holds for a key and those it makes, but not for the root key; a restart forgives nothing", async () => {
  const server = await ownServer({ PLINTH_KEY_CALLS_PER_SECOND: "2" });
  const first = await newKey(server.root, ["*"]);
  const second = await newKey(first, ["*"]);
  expect((await call(second)).apiKey.rateLimit).toEqual({ callsPerSecond: 2, burst: 2, apiKeyId: first.id });
  expect(await passing(second, 50)).toBeLessThan(50);
  expect(await passing(server.root, 50)).toBe(50);
  expect(await passing(await newKey(server.root, ["*"], only(50)), 50)).toBe(50);

  const { key } = await newKey(server.root, ["*"], only(200));
  const at = ({ address }) => client({ address, key });
  await passing(at(server), 200);
  await server.stop();
  const restarted = at(await ownServer(server.settings));
  await expect.poll(() => passing(restarted, 1)).toBe(0);
});

test.runIf(postgresUrl)("replicas share an allowance, and what they let through unawares is owed", async () => {
  const { address } = await ownServer(sharedSettings);
  const here = await newKey(await newSite(), ["*"], only(200));
  const there = client({ address, key: here.key });
  const counted = async () =>
    (
      await query(
        sharedSettings.PLINTH_DATABASE_URL,
        `select calls::int from key_allowances where key_id = '${here.id}'`,
      )
    )[0]?.calls;
  await passing(here, 200);
  await expect.poll(counted).toBe(200);
  let unawares = 0;
  while (unawares < 200 && (await passing(there, 1))) {
    unawares++;
    await sleep(50);
  }
  expect(unawares).toBeLessThan(200);
  await expect.poll(counted).toBe(200 + unawares);
  await expect.poll(async () => (await refused(call(here), "OVERLOADED")).retryAfterMs).toBeGreaterThan(unawares * 1e6);
});
