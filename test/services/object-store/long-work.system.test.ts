// Long work must leave the server to other calls. The assertions count calls, and hold however slow the machine is.
import { expect, test } from "vitest";
import { withAnn } from "../../support/identity.ts";
import { client, newSite, ownServer, refused } from "../../support/plinth.ts";
import { condition, fill, ids, remove, take, where } from "../../support/store.ts";

const COUNT = 4000;
const ITEMS = "/Shops/main/Items";
const DEFINITION = {
  collection: ITEMS,
  fields: [
    { name: "code", unique: true },
    { name: "stock", defaultValue: 0 },
    { name: "title", wordsIndexed: true },
  ],
};
const all = (...filters) => ({ kind: { $case: "all", value: { filters } } });
const not = (value) => ({ kind: { $case: "negate", value } });
/** Every object passes it, slowly. */
const slow = (count = 100) =>
  all(...Array.from({ length: count }, (_, at) => not(condition("title", "CONTAINS", `absent${at}`))));

async function newShop(address = undefined, count = COUNT) {
  const site = await newSite(address);
  const items = Array.from({ length: count }, (_, code) => [
    `${ITEMS}/${code}`,
    { code, title: `Item ${code} of shelf ${code % 97}`, price: code % 53, tags: [`t${code % 7}`, `u${code % 300}`] },
  ]);
  await fill(site.objectStore, { "/Shops/main": {}, ...Object.fromEntries(items) });
  return site;
}

const countOf = async ({ objectStore }, filter = undefined) =>
  (await objectStore.search({ collection: ITEMS, filter, count: true, pageSize: 1 })).totalSize;

/** Repeats `call` until `work` has ended, and returns the results of those calls that ended first. */
async function during(work, call) {
  let isRunning = true;
  const ended = work.finally(() => (isRunning = false));
  const results = [];
  while (isRunning) results.push(await call());
  await ended;
  return results.slice(0, -1);
}

async function bystander(address = undefined) {
  const ann = await withAnn({}, { address });
  const token = await ann.logIn();
  return { ...ann, check: async () => expect(await ann.levelOf(token)).toBe("VERIFIED") };
}

test("another site writes during a long search, which gives what a quick one gives", async () => {
  const [{ objectStore }, other] = [await newShop(undefined, 1500), await bystander()];
  const search = objectStore.search({ collection: ITEMS, filter: slow(200), orderBy: ["-price"], count: true });
  const writes = await during(search, () => other.store.putObject({ path: "/Notes/1", fields: {} }));
  expect(writes.length).toBeGreaterThan(4);
  expect((await search).totalSize).toBe(1500);

  await objectStore.defineCollection({ collection: ITEMS, fields: [{ name: "code", indexed: true }] });
  for (const request of [
    { orderBy: ["-price", "title"], skip: 7 },
    { orderBy: ["-code"] },
    { orderBy: ["-#id"] },
    { orderBy: ["title"], distinct: "price", pageSize: 30, count: true },
    {},
  ]) {
    const read = (filter) => ids(objectStore, { collection: ITEMS, pageSize: 800, ...request, filter });
    expect(await read(slow())).toEqual(await read(undefined));
  }
  const aggregations = [
    { kind: { $case: "sum", value: "price" } },
    { kind: { $case: "maximum", value: "title" } },
    { kind: { $case: "countBy", value: "tags" }, maxValues: 20 },
  ];
  const aggregate = (filter) => objectStore.aggregate({ collection: ITEMS, filter, aggregations });
  expect(await aggregate(slow())).toEqual(await aggregate(undefined));
});

test("a search through one object's many children is sliced too, and sees one state", async () => {
  const [{ objectStore }, other] = [await newShop(), await bystander()];
  const last = all(slow(80), condition("code", "EQ", 999));
  const child = (filter) => ({ kind: { $case: "child", value: { collection: "Items", filter } } });
  const found = ids(objectStore, { collection: "/Shops", filter: all(child(last), not(child(not(slow(80))))) });
  expect((await during(found, other.check)).length).toBeGreaterThan(4);
  expect(await found).toEqual(["main"]);

  const counted = countOf({ objectStore }, slow(30));
  const swap = (from, to) => ({
    writes: [remove(`${ITEMS}/${from}`), { kind: { $case: "put", value: { path: `${ITEMS}/${to}` } } }],
  });
  let [from, to] = ["0", "zero"];
  await during(counted, async () => {
    await objectStore.commit(swap(from, to));
    [from, to] = [to, from];
  });
  expect(await counted).toBe(COUNT);
});

test("calls pass a definition, an export, a backup and deletions, and never see half of one", async () => {
  const { address, root } = await ownServer();
  const [shop, other] = [await newShop(address, 3 * COUNT), await bystander(address)];
  const { objectStore } = shop;
  const passes = async (work) => expect((await during(work, other.check)).length).toBeGreaterThan(2);
  const ends = async () => {
    const paths = [`${ITEMS}/0`, `${ITEMS}/9999`];
    return (await objectStore.batchGetObjects({ paths })).objects.map(({ fields }) => fields.stock ?? "none").join();
  };
  const states = async (work) => {
    const [seen] = await Promise.all([during(work, ends), passes(work)]);
    return new Set(seen);
  };

  expect([...(await states(objectStore.defineCollection(DEFINITION))).add("0,0")]).toEqual(["none,none", "0,0"]);
  const exported = take(objectStore.export({ path: "/" }));
  await passes(exported);
  const paths = (await exported).flatMap(({ objects }) => objects.map(({ path }) => path));
  expect(paths).toEqual([...new Set(paths)].sort());
  expect(paths).toHaveLength(3 * COUNT + 1);
  await passes(take(root.installation.backup({})));
  const deletion = objectStore.deleteObject({ path: "/Shops/main", recursive: true });
  expect([...(await states(deletion)).add("")]).toEqual(["0,0", ""]);
  await passes(root.sites.deleteSite({ name: shop.site }));
  await refused(shop.sites.getSite({}), "NOT_FOUND");
});

test.each(["abandoned", "killed"])("a long write that is %s midway leaves nothing", async (fate) => {
  const server = await ownServer();
  const [shop, other] = [await newShop(server.address, 2 * COUNT), await bystander(server.address)];
  const caller = new AbortController();
  // The definition's default changes every object.
  const outcome = shop.objectStore.defineCollection(DEFINITION, { signal: caller.signal }).catch((error) => error);
  for (let count = 0; count < 4; count++) await other.check();
  if (fate === "killed") await server.stop("SIGKILL");
  else caller.abort();
  expect(await outcome).toBeInstanceOf(Error);

  const { address } = fate === "killed" ? await ownServer(server.settings) : server;
  const after = client({ address, site: shop.site });
  // This waits for a definition that is still running.
  await after.objectStore.putObject({ path: "/Notes/1" });
  expect(await countOf(after)).toBe(2 * COUNT);
  expect(await countOf(after, where("stock = 0"))).toBe(0);
  await refused(after.objectStore.getDefinition({ collection: ITEMS }), "NOT_FOUND");
});
