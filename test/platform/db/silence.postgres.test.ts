import pg from "pg";
import { test, vi } from "vitest";
import { startProxy } from "../../../scripts/chaos/proxy.mjs";
import { postgresUrl } from "../../support/plinth.ts";
import { createDatabase } from "../../support/postgres.mjs";
import { atPort, open } from "./support.ts";

const UNAVAILABLE = { reason: "STORAGE_UNAVAILABLE" };
const url = new URL(await createDatabase(postgresUrl));

async function behindProxy(onTestFinished) {
  const proxy = await startProxy(Number(url.port));
  const { database, run } = await open(atPort(url, proxy.port), { PLINTH_DATABASE_TIMEOUT_SECONDS: "4" });
  onTestFinished(() => database.close().finally(proxy.close));
  return { proxy, database, run };
}

test.concurrent("a silent database is UNAVAILABLE until it answers again", async ({ expect, onTestFinished }) => {
  const { proxy, run } = await behindProxy(onTestFinished);
  proxy.silence();
  await expect(run("select 1")).rejects.toMatchObject(UNAVAILABLE);
  // One after another, as a site's writers come. If each waited, the test would run out of time.
  for (let count = 0; count < 100; count++) await expect(run("select 1")).rejects.toMatchObject(UNAVAILABLE);
  proxy.restore();
  await expect.poll(() => run("select 1 as n")).toEqual([{ n: 1 }]);
});

test.concurrent("a dead connection is given up, and its session's locks too", async ({ expect, onTestFinished }) => {
  const { proxy, database, run } = await behindProxy(onTestFinished);
  const stranded = database.transaction(async (tx) => {
    await run("select pg_advisory_xact_lock(7)", tx);
    proxy.strand();
  });
  await expect(stranded).rejects.toMatchObject(UNAVAILABLE);
  await expect.poll(() => run("select pg_try_advisory_xact_lock(7) as free")).toEqual([{ free: true }]);
});

test.concurrent("a query may run for longer than the time-out", async ({ expect, onTestFinished }) => {
  const { run } = await behindProxy(onTestFinished);
  expect(await run("select 1 as n from pg_sleep(5)")).toEqual([{ n: 1 }]);
});

test("a stall of this process is not taken for silence", async ({ expect, onTestFinished }) => {
  const { run } = await behindProxy(onTestFinished);
  await run("select 1");
  // The next connection is the watchdog's. The process stands still for longer than the whole time-out as it opens.
  const { connect } = pg.Client.prototype;
  const spy = vi.spyOn(pg.Client.prototype, "connect").mockImplementationOnce(function () {
    setImmediate(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4500));
    return connect.call(this);
  });
  onTestFinished(() => spy.mockRestore());
  expect(await run("select 1 as n from pg_sleep(7)")).toEqual([{ n: 1 }]);
  expect(spy).toHaveBeenCalled();
});
