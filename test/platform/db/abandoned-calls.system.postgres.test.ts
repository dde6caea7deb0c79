import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { ANN, withAnn } from "../../support/identity.ts";
import { newSite, ownServer } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { condition, fill, ids } from "../../support/store.ts";
import { countRunning } from "./support.ts";

/** A server, and a way to make a call wait in the middle of a statement. */
async function lockableServer() {
  const server = await ownServer();
  const url = server.settings.PLINTH_DATABASE_URL;
  const locker = new pg.Client(url);
  await locker.connect();
  onTestFinished(() => locker.end());
  const blocked = "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
  return {
    ...server,
    lock: (table) => locker.query(`begin; lock table ${table} in share mode`),
    unlock: () => locker.query("commit"),
    untilBlocked: (count) => expect.poll(async () => (await query(url, blocked)).length).toBe(count),
    rowsOf: (table) => query(url, `select t::text from ${table} t order by 1`),
  };
}

test("an abandoned call's statement stops and commits nothing, in every service", async () => {
  const { address, root, lock, unlock, untilBlocked, rowsOf } = await lockableServer();
  const site = await newSite(address);
  await fill(site.objectStore, { "/A/1": {}, "/A/1/B/1": {}, "/A/1/B/2": {} });
  const calls = [
    ["objects", (options) => site.objectStore.deleteObject({ path: "/A/1", recursive: true }, options)],
    ["objects", (options) => site.objectStore.putObject({ path: "/A/2" }, options)],
    ["content_versions", (options) => site.content.saveDraft({ name: "title", text: "Hello" }, options)],
    ["api_keys", (options) => site.sites.createApiKey({ scopes: ["objects:read"] }, options)],
    ["sites", (options) => root.sites.createSite({ name: "late" }, options)],
    ["sites", (options) => root.sites.deleteSite({ name: site.site }, options)],
  ];
  for (const [table, call] of calls) {
    const before = await rowsOf(table);
    const controller = new AbortController();
    await lock(table);
    const outcome = call({ signal: controller.signal }).catch((error) => error.name);
    await untilBlocked(1);
    controller.abort();
    expect(await outcome).toBe("AbortError");
    await untilBlocked(0);
    await unlock();
    expect(await rowsOf(table)).toEqual(before);
  }
  await site.objectStore.putObject({ path: "/A/3" });
  expect(await ids(site.objectStore, { collection: "/A" })).toEqual(["1", "3"]);
});

test("searches that pass their deadline leave the database, and free their site's connections", async () => {
  const { root, settings } = await ownServer();
  const store = root.objectStore;
  const title = "A title with many words in it. ".repeat(30);
  await fill(store, Object.fromEntries(Array.from({ length: 10_000 }, (_, n) => [`/Items/${n}`, { title }])));
  const filters = Array.from({ length: 200 }, (_, n) => condition("title", "CONTAINS", `absent${n}`));
  const request = { collection: "/Items", filter: { kind: { $case: "any", value: { filters } } } };
  const searches = Array.from({ length: 8 }, () => store.search(request, { timeoutMs: 2000 }).catch((error) => error));
  for (const error of await Promise.all(searches)) expect(error.status).toBe("DEADLINE_EXCEEDED");
  // Left alone, each would run until the time limit of 30 seconds.
  await expect.poll(() => countRunning(settings.PLINTH_DATABASE_URL, "%"), { timeout: 10_000 }).toBe(0);
  await store.putObject({ path: "/Notes/1" }, { timeoutMs: 10_000 });
});

describe("a login whose caller leaves while it is being checked", () => {
  async function abandonLogin(password) {
    const server = await lockableServer();
    const { bff } = await withAnn({}, { address: server.address });
    const sessions = await server.rowsOf("sessions");
    const controller = new AbortController();
    await server.lock("login_failures");
    const outcome = bff.login({ ...ANN, password }, { signal: controller.signal }).catch(() => {});
    await server.untilBlocked(1);
    controller.abort();
    await outcome;
    await expect.poll(() => server.log().some(({ status }) => status === "CANCELLED")).toBe(true);
    await server.unlock();
    const counts = async () =>
      (await query(server.settings.PLINTH_DATABASE_URL, "select count from login_failures")).map((row) => row.count);
    return { ...server, sessions, counts };
  }

  test("is counted and audited if its password is wrong", async () => {
    const { counts, rowsOf } = await abandonLogin("wrong");
    await expect.poll(async () => JSON.stringify(await rowsOf("audit_events"))).toContain("LOGIN_FAILED");
    expect(await counts()).toContain(1);
  });

  test("is no failure, and starts no session, if its password is right", async () => {
    const { counts, rowsOf, sessions } = await abandonLogin(ANN.password);
    await expect.poll(counts).toEqual([0]);
    expect(await rowsOf("sessions")).toEqual(sessions);
  });
});
