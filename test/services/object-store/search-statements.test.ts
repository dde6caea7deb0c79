// What a search costs the database, counted in statements and pages. Two stores in this process stand for two replicas.
import { sql } from "kysely";
import { CommitRequest, DefineCollectionRequest, SearchRequest } from "plinth-sdk";
import { afterAll, expect, test, vi } from "vitest";
import { Pager } from "../../../server/dist/api/paging.js";
import { readSettings } from "../../../server/dist/config/settings.js";
import { Connection } from "../../../server/dist/platform/db/connections/connection.js";
import { MAX_CACHED_STATEMENTS } from "../../../server/dist/platform/db/connections/statement-cache.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { Keyring } from "../../../server/dist/platform/secrets/keyring.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { objectStoreHandlers } from "../../../server/dist/services/object-store/handlers.js";
import { Store } from "../../../server/dist/services/object-store/store.js";
import { newStorage } from "../../support/plinth.ts";
import { fill, ids, where } from "../../support/store.ts";

const settings = readSettings({ ...(await newStorage({ forFile: true })), PLINTH_DATABASE_CONNECTIONS: "1" });
const database = await openDatabase(settings, createLog("silent"));
afterAll(() => database.close());
const run = async (text) => (await sql.raw(text).execute(database.sql)).rows;
const [site] = await run("select id from sites");

function replica() {
  const keyring = new Keyring("secret");
  const handlers = objectStoreHandlers(
    new Store(database, keyring, new Pager(keyring, settings.limits), settings.limits, undefined, {
      cacheBytes: 2 ** 20,
    }),
  );
  const context = { caller: { site }, signal: new AbortController().signal };
  return {
    define: (request) =>
      handlers.defineCollection(DefineCollectionRequest.create({ ...request, replace: true }), context),
    commit: (request) => handlers.commit(CommitRequest.create(request), context),
    search: (request, actingFor = undefined) =>
      handlers.search(SearchRequest.create(request), { ...context, caller: { site, actingFor } }),
  };
}
const [store, other] = [replica(), replica()];

async function statementsOf(work) {
  const query = vi.spyOn(Connection.prototype, "query");
  await work();
  const count = query.mock.calls.length;
  query.mockRestore();
  return count;
}

async function pagesRead() {
  await run("select pg_stat_force_next_flush()");
  const [{ pages }] = await run(`select sum(heap_blks_hit + heap_blks_read + idx_blks_hit + idx_blks_read)::int as pages
    from pg_statio_user_tables where relname in ('objects', 'index_entries')`);
  return pages;
}

// Most prices tie, most items are of one kind, and those of the kind "cheap" come last when the dearest come first.
const item = (n) => ({
  kind: n % 400 === 7 ? "rare" : n % 10 === 1 ? "cheap" : "common",
  price: n % 10 === 1 ? 0 : n % 3 ? 50 : 1 + (n % 97),
});
const idOf = (n) => String(n).padStart(5, "0");
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const addItems = (from, to) =>
  fill(store, Object.fromEntries(range(from, to).map((n) => [`/Items/${idOf(n)}`, item(n)])));
const COUNT = 4000;
const indexed = (...names) => names.map((name) => ({ name, indexed: true }));

test("a common search is one statement, whose plan stays cheap as its collection grows and is analysed", async () => {
  await store.define({ collection: "/Items", fields: indexed("kind", "price") });
  await addItems(0, 30);
  await fill(store, Object.fromEntries(range(0, 12).map((n) => [`/Notes/${idOf(n)}`, { n }])));
  const searches = [
    {},
    { orderBy: ["-#id"] },
    { orderBy: ["price"] },
    { orderBy: ["-price"], filter: where("price <= 50") },
    { filter: where("kind = 'common'") },
    { orderBy: ["-price"], filter: where("kind = 'common' and price <= 50") },
    { orderBy: ["price"], filter: where("kind = 'rare'") },
    { filter: where("kind = 'rare' and price >= 0") },
    { collection: "/Notes" },
    { collection: "/Notes", orderBy: ["-n"], filter: where("n > 1"), count: true },
  ].map((search) => ({ collection: "/Items", pageSize: 5, ...search }));
  async function checkCosts({ maxPages }) {
    for (const search of searches) {
      const { nextPageToken } = await store.search(search);
      for (const pageToken of ["", nextPageToken]) {
        const [label, before] = [JSON.stringify(search), await pagesRead()];
        expect(await statementsOf(() => store.search({ ...search, pageToken })), label).toBe(1);
        const pages = (await pagesRead()) - before;
        expect(pages, label).toBeGreaterThan(0);
        expect(pages, label).toBeLessThan(maxPages);
      }
    }
  }
  await checkCosts({ maxPages: 150 });
  await addItems(30, COUNT);
  await fill(store, Object.fromEntries(range(0, 2000).map((n) => [`/Notes/${idOf(0)}/Lines/${n}`, {}])));
  await checkCosts({ maxPages: 150 });
  await run("analyze objects, index_entries");
  await checkCosts({ maxPages: 150 });
});

test.each(["rare", "cheap", "common", "none"])("one index narrows to the kind %s and another orders", async (kind) => {
  for (const sign of [1, -1]) {
    const wanted = range(0, COUNT)
      .filter((n) => item(n).kind === kind)
      .sort((a, b) => sign * (item(a).price - item(b).price))
      .map(idOf);
    const search = {
      collection: "/Items",
      filter: where(`kind = '${kind}'`),
      orderBy: [sign > 0 ? "price" : "-price"],
    };
    expect(await ids(store, { ...search, pageSize: kind === "common" ? 150 : 9 })).toEqual(wanted);
    const { objects, totalSize } = await store.search({ ...search, pageSize: 3, skip: 4, count: true });
    expect([objects.map(({ id }) => id), totalSize]).toEqual([wanted.slice(4, 7), wanted.length]);
  }
});

test("a selective condition beyond a reference reads few pages, from either end's index", async () => {
  await store.define({ collection: "/Cities", fields: indexed("name") });
  await store.define({ collection: "/Makers", fields: [...indexed("name"), { name: "city", references: "/Cities" }] });
  await store.define({ collection: "/Wares", fields: [...indexed("price"), { name: "maker", references: "/Makers" }] });
  const add = (name, count, fieldsOf) =>
    fill(store, Object.fromEntries(range(0, count).map((n) => [`/${name}/${idOf(n)}`, fieldsOf(n)])));
  await add("Cities", 1000, (n) => ({ name: `c${n}` }));
  await add("Makers", 1000, (n) => ({ name: `m${n}`, nickname: `m${n}`, city: idOf(n) }));
  await add("Wares", 2000, (n) => ({ price: n, maker: idOf(n % 1000) }));
  async function pagesOf(text, orderBy) {
    const before = await pagesRead();
    const found = await ids(store, { collection: "/Wares", filter: where(text), orderBy, pageSize: 5 });
    expect(found, text).toEqual([idOf(777), idOf(1777)]);
    return (await pagesRead()) - before;
  }
  for (const orderBy of [[], ["price"]]) {
    for (const text of ["maker.name = 'm777'", "maker.city.name = 'c777'", `maker.#id = '${idOf(777)}'`])
      expect(await pagesOf(text, orderBy), text).toBeLessThan(150);
  }
  expect(await pagesOf("maker.nickname = 'm777'", [])).toBeGreaterThan(2000);
});

test("a search follows a definition that another replica has just changed", async () => {
  const collection = "/People";
  await fill(store, {
    "/People/1": { name: "b", born: "soon" },
    "/People/2": { name: "A" },
    "/People/3": { name: "C" },
  });
  const byName = () => ids(store, { collection, orderBy: ["name"] });
  await store.define({ collection, fields: indexed("name") });
  expect(await byName()).toEqual(["2", "1", "3"]);
  await other.define({ collection, fields: [{ name: "name", collation: "COLLATION_EXACT" }] });
  expect(await byName()).toEqual(["2", "3", "1"]);
  await other.define({ collection, searchDefaults: { filter: where("name = 'nobody'") } });
  expect(await byName()).toEqual([]);
  await other.define({ collection, fields: [{ name: "seen", type: "FIELD_TYPE_TIME" }] });
  expect(await byName()).toEqual(["2", "1", "3"]);

  const bySeen = () => ids(store, { collection, filter: where("seen != 'never'") });
  await expect(bySeen()).rejects.toThrow("RFC 3339");
  await other.define({ collection });
  expect(await bySeen()).toEqual(["1", "2", "3"]);
});

test("a search notices that a write has made its index irregular", async () => {
  await store.define({ collection: "/Tags", fields: indexed("tag") });
  await fill(store, { "/Tags/1": { tag: "m" }, "/Tags/2": { tag: "b" } });
  const byTag = () => ids(store, { collection: "/Tags", orderBy: ["tag"] });
  expect(await byTag()).toEqual(["2", "1"]);
  await fill(other, { "/Tags/3": { tag: ["a", "c"] } });
  expect(await byTag()).toEqual(["2", "1", "3"]);
});

test("a connection keeps a bounded number of searches prepared, and none of their settings", async () => {
  const searchWith = (count) =>
    ids(store, {
      collection: "/Notes",
      filter: where(
        range(0, count)
          .map((n) => `n = ${n}`)
          .join(" or "),
      ),
    });
  for (const count of [...range(1, MAX_CACHED_STATEMENTS + 10), 1, 2])
    expect(await searchWith(count)).toHaveLength(Math.min(count, 12));
  expect(await run("select from pg_prepared_statements where name like 'cached%'")).toHaveLength(MAX_CACHED_STATEMENTS);
  const shown = await run(`select current_setting(name) as value
    from unnest(array['enable_sort', 'plan_cache_mode', 'statement_timeout']) name`);
  expect(shown.map(({ value }) => value)).toEqual(["on", "auto", "30s"]);
});

test("a user's search reads through the owner's index, in one statement that all users share", async () => {
  await store.define({ collection: "/Owned", ownerField: "owner" });
  await fill(store, Object.fromEntries(range(0, COUNT).map((n) => [`/Owned/${idOf(n)}`, { owner: `u${n % 800}` }])));
  await store.search({ collection: "/Owned", pageSize: 1 });
  const texts = new Set();
  for (const n of [1, 2, 799]) {
    const user = { type: "user", id: `u${n}`, path: `/Users/u${n}`, fields: {} };
    const before = await pagesRead();
    const query = vi.spyOn(Connection.prototype, "query");
    const { objects } = await store.search({ collection: "/Owned" }, { user });
    const statements = query.mock.calls.map(([statement]) => statement.text ?? statement);
    query.mockRestore();
    expect(objects.map(({ id }) => id)).toEqual(range(0, 5).map((at) => idOf(n + 800 * at)));
    expect(statements).toEqual([expect.stringContaining("index_entries")]);
    expect((await pagesRead()) - before).toBeLessThan(60);
    texts.add(statements[0]);
  }
  expect(texts.size).toBe(1);
});
