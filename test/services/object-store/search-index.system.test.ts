// The search index must follow every way in which objects change, and must not keep what has been erased.
import { expect, test } from "vitest";
import { client, newSite, ownServer, ROOT_KEY } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { fill, ids, newStore, searchAll, where } from "../../support/store.ts";
import { backUp, newTarget, restoreInto, tablesOf, withSql } from "../installation/support.ts";

const text = (name, more = {}) => ({ name, type: "FIELD_TYPE_TEXT", searchWeight: 1, ...more });
const find = (store, query, collection = "/T") => ids(store, { collection, query, queryMatch: "QUERY_MATCH_ALL" });
const many = (count, fieldsOf, collection = "/T") =>
  Object.fromEntries(
    Array.from({ length: count }, (_, n) => [`${collection}/${String(n).padStart(5, "0")}`, fieldsOf(n)]),
  );
/** A hundred of these fill a tail. */
const long = (words) => `${words} ${".".repeat(11_000)}`;

test("the index follows definitions, renames, cascades and expiry", async () => {
  const store = await newStore();
  await fill(store, { "/Makers/m": {}, ...many(300, (n) => ({ old: long(`pot w${n}`), about: "stone", maker: "m" })) });
  const define = (fields, more = {}) => store.defineCollection({ collection: "/T", fields, replace: true, ...more });
  await define([text("old")]);
  expect([await find(store, "w17 pot"), await find(store, "stone")]).toEqual([["00017"], []]);

  const maker = { name: "maker", references: "/Makers", onDelete: "ON_DELETE_CASCADE" };
  const fields = [
    text("about"),
    text("name", { renamedFrom: "old" }),
    maker,
    { name: "until", type: "FIELD_TYPE_TIME" },
  ];
  await define(fields, { expiryField: "until" });
  expect(await find(store, "w17 stone")).toEqual(["00017"]);

  await fill(store, { "/T/own": { name: "pot" }, "/T/gone": { name: "pot", until: "2020-01-01T00:00:00Z" } });
  await store.deleteObject({ path: "/Makers/m" });
  expect(await store.search({ collection: "/T", query: "pot", count: true })).toMatchObject({
    objects: [{ id: "own" }],
    totalSize: 1,
  });
  await fill(store, { "/T/gone": { name: "jug" } });
  expect([await find(store, "pot"), await find(store, "jug")]).toEqual([["own"], ["gone"]]);

  await store.deleteDefinition({ collection: "/T" });
  await fill(store, { "/T/own": { name: "bowl" } });
  await define([text("name")]);
  expect([await find(store, "pot"), await find(store, "bowl")]).toEqual([[], ["own"]]);
});

test("objects whose paths are longer than a key are found, filtered and ordered", async () => {
  const store = await newStore();
  const parent = `/A/${"a".repeat(200)}/B/${"b".repeat(200)}`;
  const collection = "/A/*/B/*/T";
  await store.defineCollection({ collection, fields: [text("name"), { name: "n", indexed: true }] });
  const objects = many(1200, (n) => ({ name: "pot", n: -n }), `${parent}/T`);
  await fill(store, { [parent.slice(0, 203)]: {}, [parent]: {}, ...objects });
  const first = async (more) =>
    (await store.search({ collection, query: "pot", pageSize: 2, ...more })).objects.map(({ id }) => id);
  expect(await first({})).toEqual(["00000", "00001"]);
  expect(await first({ filter: where("n = -1100") })).toEqual(["01100"]);
  expect(await first({ orderBy: ["n"] })).toEqual(["01199", "01198"]);
});

test("paging neither repeats nor skips an object while writes change the words' frequencies", async () => {
  const store = await newStore();
  await store.defineCollection({ collection: "/T", fields: [text("name")] });
  const objects = many(60, (n) => ({ name: `${"amber ".repeat(1 + (n % 4))}${"mug ".repeat(1 + (n % 5))}` }));
  await fill(store, objects);
  const before = await find(store, "amber mug");
  let round = 0;
  const between = () => {
    const name = round++ % 2 ? "amber" : "mug of a rather long name";
    return fill(store, Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`/T/new${round}-${n}`, { name }])));
  };
  const paged = await searchAll(store, { collection: "/T", query: "amber mug", pageSize: 7 }, between);
  expect([paged.map(({ id }) => id), before.length]).toEqual([before, 60]);
});

test("a search during writes and merges sees each commit whole", async () => {
  const store = await newStore();
  await store.defineCollection({ collection: "/T", fields: [text("name")] });
  await fill(store, { "/T/0": { name: "baton" } });
  let isWriting = true;
  const reading = Array.from({ length: 2 }, async () => {
    while (isWriting) {
      const { objects, totalSize } = await store.search({ collection: "/T", query: "baton", count: true });
      expect([objects.map(({ fields }) => fields.name.slice(0, 5)), totalSize]).toEqual([["baton"], 1]);
    }
  });
  const writing = async () => {
    for (let n = 1; n <= 50; n++) {
      await fill(store, { [`/T/${n - 1}`]: { name: "empty" }, [`/T/${n}`]: { name: `baton ${".".repeat(180_000)}` } });
      expect(await find(store, "baton")).toEqual([String(n)]);
    }
  };
  await Promise.all([writing().finally(() => (isWriting = false)), ...reading]);
});

test("a backup holds the index, a rebuild makes it anew, and a deleted site leaves none of it", async () => {
  const source = await ownServer();
  const { site, objectStore: store } = await newSite(source.address);
  await store.defineCollection({ collection: "/T", fields: [text("name")] });
  await fill(
    store,
    many(250, (n) => ({ name: long(`pot ${"w ".repeat(n % 7)}`) })),
  );
  await store.deleteObject({ path: "/T/00007" });
  const before = await find(store, "pot");
  expect(before).toHaveLength(249);
  const file = await backUp(source);

  await source.root.sites.deleteSite({ name: site });
  await source.root.sites.createSite({ name: site });
  await store.defineCollection({ collection: "/T", fields: [text("name")] });
  expect(await find(store, "pot")).toEqual([]);
  await source.stop();
  const left = Object.entries(await tablesOf(source.settings)).filter(([name]) => name.startsWith("search_"));
  expect(left.map(([, rows]) => rows)).toEqual([[], [], [], []]);

  const target = { ...(await newTarget()), PLINTH_ROOT_KEY: ROOT_KEY, PLINTH_SECRET: SECRET };
  await restoreInto(target, file);
  for (const _ of ["restored", "rebuilt"]) {
    const server = await ownServer(target);
    expect(await find(client({ address: server.address, site }).objectStore, "pot")).toEqual(before);
    await server.stop();
    await withSql(target, async (run) => {
      await run("update search_blocks set data = ''");
      await run("insert into pending_rebuilds (site_id, name) select id, 'search terms' from sites");
    });
  }
});

test("housekeeping removes a deleted user's words, and those of earlier versions", async () => {
  const server = await ownServer({ PLINTH_MAINTENANCE_SECONDS: "1" });
  const { identity, objectStore: store } = server.root;
  await identity.putUserType({ userType: { name: "clerk", collection: "/Clerks" } });
  const collection = "/Clerks/*/Notes";
  await store.defineCollection({ collection, fields: [text("name")] });
  await fill(store, { "/Clerks/a": { email: "a@example.com" }, "/Clerks/b": { email: "b@example.com" } });
  for (const round of [1, 2]) {
    await fill(store, { "/Clerks/a/Notes/1": { name: `private${round}` } });
    const others = Array.from({ length: 150 }, (_, n) => [`/Clerks/b/Notes/${round}-${n}`, { name: long("public") }]);
    await fill(store, Object.fromEntries(others));
  }
  await fill(store, { "/Clerks/a/Notes/2": { name: "private3" } });
  await identity.deleteUser({ userType: "clerk", userId: "a", recursive: true });
  await server.stop();

  const holding = () =>
    withSql(server.settings, (run) =>
      run(`select number from search_blocks where position('private' in data) > 0
        union all select number from search_tails where entries like '%private%'`),
    );
  async function afterHousekeeping() {
    const again = await ownServer(server.settings);
    await expect.poll(() => again.log().filter(({ job }) => job === "search-housekeeping").length).toBeGreaterThan(1);
    expect(await find(again.root.objectStore, "public", collection)).toHaveLength(300);
    await again.stop();
    return holding();
  }
  await expect.poll(afterHousekeeping, { timeout: 80_000 }).toEqual([]);
});

test("other calls are answered while a query ranks common words", async () => {
  const [store, other] = [await newStore(), await newStore()];
  await store.defineCollection({ collection: "/T", fields: [text("name")] });
  const words = Array.from({ length: 60 }, (_, n) => `w${n}`).join(" ");
  await fill(
    store,
    many(1000, () => ({ name: `${words} `.repeat(20) })),
  );
  await find(store, "w1");
  let isRunning = true;
  const request = { collection: "/T", query: words, queryMatch: "QUERY_MATCH_ANY", pageSize: 1, count: true };
  const searches = Promise.all(Array.from({ length: 8 }, () => store.search(request))).finally(
    () => (isRunning = false),
  );
  let answered = 0;
  for (; isRunning; answered++) await other.putObject({ path: "/Notes/1", fields: {} });
  expect((await searches).map(({ totalSize }) => totalSize)).toEqual(Array(8).fill(1000));
  expect(answered).toBeGreaterThan(4);
});
