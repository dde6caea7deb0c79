import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { startProxy } from "../../../scripts/chaos/proxy.mjs";
import { withAnn } from "../../support/identity.ts";
import { hasPgbouncer, startPgbouncer } from "../../support/pgbouncer.mjs";
import { newStorage, ownServer, postgresUrl } from "../../support/plinth.ts";
import { createDatabase, query } from "../../support/postgres.mjs";
import { fieldsAt } from "../../support/store.ts";
import { atPort, countRunning, open } from "./support.ts";

const UNAVAILABLE = { reason: "STORAGE_UNAVAILABLE" };

/** The database behind PgBouncer, with a proxy on either side of it. */
async function pooled(settings = {}) {
  const url = await createDatabase(postgresUrl);
  const far = await startProxy(Number(new URL(url).port));
  const bouncerUrl = await startPgbouncer(atPort(url, far.port), settings);
  const near = await startProxy(Number(new URL(bouncerUrl).port));
  const opened = await open(atPort(bouncerUrl, near.port), { PLINTH_DATABASE_TIMEOUT_SECONDS: "4" });
  onTestFinished(() => opened.database.close().finally(() => [near.close(), far.close()]));
  return { ...opened, url, bouncerUrl, near, far };
}

describe.runIf(hasPgbouncer)("behind PgBouncer", () => {
  test("a server works in session mode", async () => {
    const storage = await newStorage();
    const server = await ownServer({
      ...storage,
      PLINTH_DATABASE_URL: await startPgbouncer(storage.PLINTH_DATABASE_URL),
    });
    const { store, logIn, levelOf } = await withAnn({}, { address: server.address });
    await store.putObject({ path: "/A/1", fields: { n: 1 } });
    expect(await fieldsAt(store, "/A/1")).toEqual({ n: 1 });
    expect(await levelOf(await logIn())).toBe("VERIFIED");
    expect((await fetch(`${server.httpUrl}/readyz`)).status).toBe(200);
    expect(await server.stop()).toBe(0);
  });

  test.each([
    { pool_mode: "transaction" },
    { pool_mode: "transaction", server_round_robin: 1, min_pool_size: 5 },
    { pool_mode: "transaction", default_pool_size: 1 },
    { pool_mode: "statement" },
  ])("%o is refused, and the pooler's sessions are left as they were", async (settings) => {
    const url = await startPgbouncer(await createDatabase(postgresUrl), settings);
    await expect(open(url)).rejects.toThrow(/transaction or statement mode.*pool_mode = session/);
    expect(await query(url, "show enable_seqscan")).toEqual([{ enable_seqscan: "on" }]);
  });

  test("statements have their time limit, and an abandoned one is cancelled", async () => {
    const { database, run, url } = await pooled();
    expect(await run("show statement_timeout")).toEqual([{ statement_timeout: "30s" }]);
    const controller = new AbortController();
    const outcome = run("select pg_sleep(600)", database.of(1, controller).sql).catch((error) => error.name);
    await expect.poll(() => countRunning(url, "%pg_sleep%")).toBe(1);
    const abortedAt = performance.now();
    controller.abort();
    expect(await outcome).toBe("AbortError");
    expect(await countRunning(url, "%pg_sleep%")).toBe(0);
    // So it was not the time limit that stopped it.
    expect(performance.now() - abortedAt).toBeLessThan(15_000);
  });

  test("a slow query is not taken for silence, even when the pooler has no session left", async () => {
    const { run, bouncerUrl } = await pooled({ default_pool_size: 3 });
    const others = [new pg.Client(bouncerUrl), new pg.Client(bouncerUrl)];
    onTestFinished(() => Promise.all(others.map((other) => other.end())));
    for (const other of others) await other.on("error", () => {}).connect();
    for (const other of others) other.query("select 1").catch(() => {});
    expect(await run("select 1 as n from pg_sleep(5)")).toEqual([{ n: 1 }]);
  });

  test("a database that falls silent behind it is UNAVAILABLE until it answers again", async () => {
    const { run, far } = await pooled();
    far.silence();
    await expect(run("select 1")).rejects.toMatchObject(UNAVAILABLE);
    far.restore();
    await expect.poll(() => run("select 1 as n")).toEqual([{ n: 1 }]);
  });

  test("a dead connection's locks are freed", async () => {
    const { database, run, near } = await pooled();
    const stranded = database.transaction(async (tx) => {
      await run("select pg_advisory_xact_lock(7)", tx);
      near.strand();
    });
    await expect(stranded).rejects.toMatchObject(UNAVAILABLE);
    await expect.poll(() => run("select pg_try_advisory_xact_lock(7) as free")).toEqual([{ free: true }]);
  });

  test("a session that the pooler has passed on to another client is not ended", async () => {
    const { run, near, bouncerUrl } = await pooled();
    const [{ pid }] = await run("select pg_backend_pid() as pid");
    near.silence();
    await expect(run("select 1")).rejects.toMatchObject(UNAVAILABLE);
    // The pooler learns that the connections have ended, while Plinth cannot reach it yet.
    near.away();
    const others = [];
    onTestFinished(() => Promise.all(others.map((other) => other.end())));
    const pidOfNewClient = async () => {
      others.unshift(new pg.Client({ connectionString: bouncerUrl, application_name: "plinth" }).on("error", () => {}));
      await others[0].connect();
      return (await others[0].query("select pg_backend_pid() as pid")).rows[0].pid;
    };
    await expect.poll(pidOfNewClient, { interval: 500 }).toBe(pid);
    near.restore();
    await expect.poll(() => run("select 1 as n")).toEqual([{ n: 1 }]);
    expect((await others[0].query("select pg_backend_pid() as pid")).rows).toEqual([{ pid }]);
  });
});
