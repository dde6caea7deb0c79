// Calls that share a transaction neither harm nor help each other. write-model.test.ts covers their order.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { PASSWORD, password, withAnn } from "../../support/identity.ts";
import { newKey, newSite, newStorage, ownServer, postgresUrl, sharedSettings } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, outcomes, put, searchAll } from "../../support/store.ts";

const times = (count, outcome) => Array(count).fill(outcome);

/** Makes the calls while a large commit holds the site's lock, so that they wait for it together. */
async function together(store, count, call) {
  const ahead = store.commit({ writes: Array.from({ length: 300 }, (_, n) => put(`/Ahead/${n}`)) });
  const [, reasons] = await Promise.all([ahead, outcomes(count, call)]);
  return reasons;
}

test("a quota refuses the calls that exceed it, even beside one that frees more", async () => {
  const { objectStore: store, sites } = await newSite();
  await fill(store, { "/A/large": { text: "x".repeat(5000) } });
  await together(store, 0, () => {});
  await sites.setSiteQuota({ quotaBytes: 100 });
  const call = (n) => store.putObject(n === 5 ? { path: "/A/large", removeFields: ["text"] } : { path: `/A/${n}` });
  expect(await together(store, 10, call)).toEqual([...times(9, "LIMIT_EXCEEDED"), "OK"]);
  expect(await ids(store, { collection: "/A" })).toEqual(["large"]);
});

test("a quota admits as many calls as fit", async () => {
  const { objectStore: store, sites } = await newSite();
  await together(store, 0, () => {});
  const { storage } = (await sites.getSite({})).site;
  await sites.setSiteQuota({ quotaBytes: storage.usedBytes + 3500 });
  const call = (n) => store.putObject({ path: `/A/${n}`, fields: { text: "x".repeat(1000) } });
  expect(await together(store, 10, call)).toEqual([...times(7, "LIMIT_EXCEEDED"), ...times(3, "OK")]);
});

test("each call is guarded by its own key's scopes, also against a change that a later call undoes", async () => {
  const { site, store } = await withAnn({}, { fields: { role: "buyer" } });
  const { objectStore: writer } = await newKey(site, ["objects:write"]);
  await writer.putObject({ path: "/Warm/1" });
  const setRole = (client, role) => client.putObject({ path: "/Users/ann", fields: { role } });
  const call = (n) => (n % 2 ? setRole(n % 4 === 1 ? store : writer, "buyer") : setRole(writer, "admin"));
  expect(await together(store, 12, call)).toEqual([...times(6, "OK"), ...times(6, "SCOPE_MISSING")]);
});

test("of sign-ups that wait together, one gets each name, with its own password", async () => {
  const { store, bff } = await withAnn();
  const winners = [];
  async function signUp(n) {
    const name = `u${n % 8}@example.com`;
    const { user } = await bff.createUser({ fields: { email: name }, credential: password(`${PASSWORD} ${n}`) });
    winners.push({ name, password: `${PASSWORD} ${n}`, id: user.id });
  }
  expect(await together(store, 12, signUp)).toEqual([...times(4, "ALREADY_EXISTS"), ...times(8, "OK")]);
  for (const { id, ...login } of winners) expect((await bff.login(login)).session.user.id).toBe(id);
  expect(await ids(store, { collection: "/Users" })).toHaveLength(9);
});

test("a request id that two different calls use is refused for one of them", async () => {
  const { objectStore: store } = await newSite();
  const call = (n) => store.putObject({ path: `/A/${n}`, requestId: `id${n >> 1}` });
  expect(await together(store, 10, call)).toEqual([...times(5, "FIELD_INVALID"), ...times(5, "OK")]);
  expect(await ids(store, { collection: "/A" })).toHaveLength(5);
});

test("a transaction takes a bounded number of objects and of bytes", async () => {
  const { objectStore: store } = await newSite();
  async function largestGroup(collection, count, call) {
    expect(await together(store, count, call)).toEqual(times(count, "OK"));
    const commits = (await searchAll(store, { collection })).map(({ updateTime }) => +updateTime);
    return Math.max(...commits.map((time) => commits.filter((other) => other === time).length));
  }
  const ten = (n) => store.commit({ writes: Array.from({ length: 10 }, (_, at) => put(`/A/${n}-${at}`)) });
  expect(await largestGroup("/A", 30, ten)).toBeLessThanOrEqual(128);
  const large = (n) => store.putObject({ path: `/B/${n}`, fields: { text: "x".repeat(60_000) } });
  expect(await largestGroup("/B", 12, large)).toBeLessThanOrEqual(4);
  const touch = (n) => store.putObject({ path: `/B/${n}`, increments: { n: 1 } });
  expect(await largestGroup("/B", 12, touch)).toBeLessThanOrEqual(4);
});

describe.runIf(postgresUrl)("on PostgreSQL", () => {
  /** Locks the site's row as another replica would, so that the next calls form one group. Returns what unlocks it. */
  async function block(url, { site, objectStore: store }) {
    await store.putObject({ path: "/Ahead/1" });
    const blocker = new pg.Client(url);
    await blocker.connect();
    onTestFinished(() => blocker.end());
    await blocker.query("begin");
    await blocker.query("select from store_state where site_id = (select id from sites where name = $1) for update", [
      site,
    ]);
    return async () => {
      await sleep(500);
      await blocker.query("commit");
    };
  }

  test("calls that are abandoned while they wait write nothing, and the others commit", async () => {
    const site = await newSite();
    const release = await block(sharedSettings.PLINTH_DATABASE_URL, site);
    const first = outcomes(1, () =>
      site.objectStore.putObject({ path: "/A/first" }, { signal: AbortSignal.timeout(300) }),
    );
    await sleep(100);
    const options = (n) => (n % 2 ? {} : { signal: AbortSignal.timeout(100) });
    const calls = outcomes(6, (n) => site.objectStore.putObject({ path: `/A/${n}` }, options(n)));
    await release();
    expect([...(await first), ...(await calls)].filter((outcome) => outcome === "OK")).toHaveLength(3);
    expect(await ids(site.objectStore, { collection: "/A" })).toEqual(["1", "3", "5"]);
  });

  test("a group whose commit gets no answer is not applied again", async () => {
    const storage = await newStorage();
    const url = new URL(storage.PLINTH_DATABASE_URL);
    const target = { host: url.hostname, port: Number(url.port) };
    const proxy = createServer((near) => {
      const far = connect(target);
      let stage = "open";
      for (const end of [near, far]) end.on("error", () => {}).on("close", () => [near.destroy(), far.destroy()]);
      near.on("data", (bytes) => {
        if (stage === "open" && bytes.includes("in-doubt") && bytes.includes("etag")) stage = "written";
        if (stage === "written" && bytes.includes("commit\0")) stage = "committing";
        far.write(bytes);
      });
      far.on("data", (bytes) => (stage === "committing" ? near.destroy() : near.write(bytes)));
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void proxy.close());
    url.host = `127.0.0.1:${proxy.address().port}`;
    const site = await newSite((await ownServer({ ...storage, PLINTH_DATABASE_URL: url.href })).address);

    const release = await block(storage.PLINTH_DATABASE_URL, site);
    const calls = outcomes(6, () => site.objectStore.putObject({ path: "/A/in-doubt", increments: { n: 1 } }));
    await release();
    expect(await calls).toEqual(times(6, "STORAGE_UNAVAILABLE"));
    expect(await fieldsAt(site.objectStore, "/A/in-doubt")).toEqual({ n: 6 });
  });
});
