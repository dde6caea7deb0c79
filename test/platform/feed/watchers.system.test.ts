// Many watchers, slow watchers and a busy database, on real servers.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { changesSince, present, summary } from "../../services/object-store/watching.ts";
import { inMs, newContent, ref } from "../../support/content.ts";
import { byUserId, withAnn } from "../../support/identity.ts";
import { PHOTOS } from "../../support/mirrors.ts";
import { client, newKey, ownServer, postgresUrl } from "../../support/plinth.ts";
import { fill, outcomes } from "../../support/store.ts";
import { scrape } from "../../system/operations/support.ts";

const WATCHERS = 1000;
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

/** Opens a stream and reads it in the background. It resolves with the first response. */
async function follow(open) {
  const ending = new AbortController();
  onTestFinished(() => ending.abort());
  const stream = open({ signal: ending.signal })[Symbol.asyncIterator]();
  const watcher = { first: (await stream.next()).value, seen: [], error: undefined, end: () => ending.abort() };
  void (async () => {
    for (;;) watcher.seen.push((await stream.next()).value);
  })().catch((error) => Object.assign(watcher, { error }));
  return watcher;
}

const changesOf = ({ seen }) => seen.filter(({ change }) => change).map(summary);
const errorsOf = (watchers) => watchers.flatMap(({ error }) => error?.message ?? []);

/** The statements and transactions that a server runs during `work`, and the seconds that it takes. */
async function cost(server, work) {
  const count = async () => (await scrape(server)).plinth_database_wait_seconds_count;
  const [before, start] = [await count(), performance.now()];
  const result = await work();
  return { result, statements: (await count()) - before, seconds: (performance.now() - start) / 1000 };
}

/** Polls come at most 20 times a second, each with one read, however many watchers there are. */
const expectShared = ({ statements, seconds }, own = 0) =>
  expect(statements - own).toBeLessThan(Math.min(20 + 50 * seconds, WATCHERS / 2));

test("watchers cost no statements of their own: idle, beside other commits, and as all reconnect", async () => {
  const server = await ownServer({ PLINTH_METRICS_ADDRESS: "127.0.0.1:0", PLINTH_LOG_LEVEL: "warn" });
  const store = server.root.objectStore;
  const keys = await Promise.all(times(20, () => newKey(server.root, ["objects:read"])));
  const open = (at, resumeToken = "") =>
    follow((options) => keys[at % 20].objectStore.watch({ path: `/Quiet/${at}`, resumeToken }, options));
  const opening = await cost(server, () => Promise.all(times(WATCHERS, open)));
  const watchers = opening.result;
  expectShared(opening);

  const idle = await cost(server, () => sleep(3500));
  expect(idle.statements / idle.seconds).toBeLessThan(15);
  const busy = await cost(server, async () => {
    for (let at = 0; at < 20; at++) await store.putObject({ path: `/Other/${at}` });
    await store.putObject({ path: "/Quiet/7" });
    await expect.poll(() => changesOf(watchers[7])).toEqual(["CREATED /Quiet/7"]);
  });
  expectShared(busy, 21);
  expect(errorsOf(watchers)).toEqual([]);
  expect(watchers.flatMap(changesOf)).toHaveLength(1);

  // The next server has nothing in memory.
  await fill(store, Object.fromEntries(times(WATCHERS, (at) => [`/Quiet/${at}`, {}])));
  await server.stop();
  const next = await ownServer(server.settings);
  for (const [at, { key }] of keys.entries()) keys[at] = client({ address: next.address, key });
  const storm = await cost(next, async () => {
    const resumed = await Promise.all(watchers.map(({ first }, at) => open(at, first.resumeToken)));
    await expect.poll(() => resumed.flatMap(changesOf).length).toBe(WATCHERS + 1);
    return resumed;
  });
  expectShared(storm);
  expect(changesOf(storm.result[7])).toEqual(["CREATED /Quiet/7", "UPDATED /Quiet/7"]);
});

test("watchers of releases share their statements too, and all get a scheduled release", async () => {
  const server = await ownServer({ PLINTH_METRICS_ADDRESS: "127.0.0.1:0", PLINTH_LOG_LEVEL: "warn" });
  const { site, release } = await newContent(server.address);
  const keys = await Promise.all(times(20, () => newKey(site, ["content:read"])));
  const open = (at) => follow((options) => keys[at % 20].content.watchReleases({}, options));
  const opening = await cost(server, () => Promise.all(times(WATCHERS, open)));
  const watchers = opening.result;
  expectShared(opening);
  const waiting = await cost(server, async () => {
    const { id } = await release({ a: "a" }, { publishTime: inMs(3000) });
    await expect.poll(() => watchers.filter(({ seen }) => seen[0]?.release.id === id).length).toBe(WATCHERS);
  });
  expect(waiting.statements).toBeLessThan(20 + 15 * waiting.seconds);
  expect(errorsOf(watchers)).toEqual([]);
});

test("a watch outlives a database whose queue is full", async () => {
  const { root, address } = await ownServer({ PLINTH_DATABASE_QUEUE: "20", PLINTH_DATABASE_CONNECTIONS: "2" });
  const store = root.objectStore;
  const resumeToken = await present(store, "/A");
  await fill(store, Object.fromEntries(times(3000, (at) => [`/A/${at}`, {}])));
  const searcher = client({ address }).objectStore;
  const refusals = new Set();
  let isBusy = true;
  const load = Promise.all(
    times(60, async () => {
      while (isBusy) refusals.add((await outcomes(1, () => searcher.aggregate({ collection: "/A" })))[0]);
    }),
  );
  await expect.poll(() => refusals.has("OVERLOADED")).toBe(true);
  const watching = follow((options) => store.watch({ path: "/A", resumeToken }, options));
  await sleep(2000);
  isBusy = false;
  await load;
  const watcher = await watching;
  await expect.poll(() => watcher.error ?? changesOf(watcher).length).toBe(3000);
  expect(changesOf(watcher)).toEqual(times(3000, (at) => `CREATED /A/${at}`));
});

test("what is erased or purged leaves the memory of every replica", async () => {
  const writer = await ownServer();
  const { address } = postgresUrl ? await ownServer(writer.settings) : writer;
  const { site, store, admin } = await withAnn({}, { address: writer.address });
  const reader = client({ address, site: site.site });
  const live = await follow((options) => reader.objectStore.watch({ path: "/" }, options));
  const path = (await admin.getUser(byUserId("ann"))).account.user.path;
  await store.putObject({ path, fields: { note: "private" } });
  await expect.poll(() => JSON.stringify(live.seen)).toContain("private");
  await admin.deleteUser({ userId: "ann" });
  const resumed = await changesSince(reader.objectStore, "/", live.first.resumeToken, 1);
  expect(resumed.map(summary)).toEqual([`DELETED ${path}`]);

  const releases = await follow((options) => reader.content.watchReleases({}, options));
  for (const name of ["private", "kept"]) await site.content.saveDraft({ name, text: "a" });
  await site.content.publish({ items: [ref("private"), ref("kept")] });
  await expect.poll(() => JSON.stringify(releases.seen)).toContain("private");
  await site.content.purgeItem({ item: ref("private") });
  const again = await follow((options) =>
    reader.content.watchReleases({ resumeTime: releases.first.resumeTime }, options),
  );
  await expect
    .poll(() => again.seen)
    .toMatchObject([{ release: { items: [{ name: "kept" }] } }, { historyChanged: true }]);
});

test("writes to other collections start no mirror", async () => {
  const server = await ownServer({ PLINTH_METRICS_ADDRESS: "127.0.0.1:0" });
  const { imageCache, objectStore: store } = server.root;
  const names = times(4, (at) => `m${at}`);
  for (const name of names)
    await imageCache.putMirror({ mirror: { ...PHOTOS, name, collection: `/${name}`, followChanges: true } });
  for (const name of names)
    await expect.poll(async () => (await imageCache.getMirror({ name })).status.run?.endTime).toBeInstanceOf(Date);
  const { statements, seconds } = await cost(server, async () => {
    for (let at = 0; at < 15; at++) await sleep(200, await store.putObject({ path: `/Other/${at}` }));
  });
  expect(statements - 15).toBeLessThan(10 + 25 * seconds);
  await store.putObject({ path: "/m2/a", fields: { src: "" } });
  await expect.poll(async () => (await imageCache.listMirrorItems({ name: "m2" })).items).toHaveLength(1);
});
