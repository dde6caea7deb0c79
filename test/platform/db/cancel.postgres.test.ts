import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../../../scripts/chaos/proxy.mjs";
import { postgresUrl } from "../../support/plinth.ts";
import { createDatabase } from "../../support/postgres.mjs";
import { atPort, countRunning, open } from "./support.ts";

const url = await createDatabase(postgresUrl);

test("a cancel request that arrives late does not hit the next caller's statement", async () => {
  const proxy = await startProxy(Number(new URL(url).port));
  const { database, run } = await open(atPort(url, proxy.port), { PLINTH_DATABASE_CONNECTIONS: "1" });
  onTestFinished(() => database.close().finally(proxy.close));
  const controller = new AbortController();
  const first = run("select pg_backend_pid() as pid from pg_sleep(2)", database.of(1, controller).sql);
  await expect.poll(() => countRunning(url, "%pg_sleep%")).toBe(1);
  proxy.holdNew();
  controller.abort();
  // The statement has ended by itself, so its result stands.
  const [{ pid }] = await first;
  expect(proxy.turnedAway).toBeGreaterThan(0);

  const second = run("select pg_backend_pid() as pid from pg_sleep(1)");
  await sleep(300);
  proxy.restore();
  expect((await second)[0].pid).not.toBe(pid);
});

test("a query that reaches its time limit fails with a reason that is not retried", async () => {
  const { database, run } = await open(url);
  onTestFinished(() => database.close());
  expect(await run("show statement_timeout")).toEqual([{ statement_timeout: "30s" }]);
  const slow = database.transaction((tx) => sql`set local statement_timeout = 10; select pg_sleep(60)`.execute(tx));
  await expect(slow).rejects.toMatchObject({
    reason: "DEADLINE_EXCEEDED",
    retryAfterMs: undefined,
    message: expect.stringContaining("time limit"),
  });
});

test("however many sites run slow queries, look-ups find a connection", async () => {
  const { database, run } = await open(url);
  const controller = new AbortController();
  onTestFinished(() => Promise.resolve(controller.abort()).then(() => database.close()));
  const hog = (siteId) => void run("select pg_sleep(25)", database.of(siteId, controller).sql).catch(() => {});
  for (let count = 0; count < 5; count++) for (const siteId of [1, 2]) hog(siteId);
  await expect.poll(() => countRunning(url, "%pg_sleep%")).toBe(7);
  expect(await run("select 1 as n", database.of(3).sql)).toEqual([{ n: 1 }]);
  for (const siteId of [3, 4, 5, 6]) hog(siteId);
  await expect.poll(() => countRunning(url, "%pg_sleep%")).toBe(9);
  expect(await run("select 1 as n")).toEqual([{ n: 1 }]);
  expect(await countRunning(url, "%pg_sleep%")).toBe(9);
});
