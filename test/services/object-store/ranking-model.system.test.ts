// Random queries must find what a naive search finds, in its order, while the index is folded, merged and reopened.
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { ownServer, postgresUrl } from "../../support/plinth.ts";
import { put, remove, searchAll, streamOf, take, where } from "../../support/store.ts";
import { naiveScores, QUERY_WORDS, WEIGHTS, WORDS } from "./ranking-model.ts";

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = 12;
const SHOPS = ["a", "b", "c"];
const PATTERN = "/Shops/*/Products";
/** The index ignores signs, so these fill a tail without slowing the model. */
const PADDING = ".".repeat(7000);

const aText = (maxLength) =>
  fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength }).map((words) => words.join(" "));
const aProduct = fc.record(
  { title: aText(3), body: aText(8), tags: fc.array(aText(2), { maxLength: 2 }), price: fc.nat(40), color: fc.nat(5) },
  { requiredKeys: ["title", "price", "color"] },
);
const aPath = fc.tuple(fc.constantFrom(...SHOPS), fc.nat(1200)).map(([shop, id]) => `/Shops/${shop}/Products/${id}`);
const aWrite = fc.record({ path: aPath, fields: aProduct, kind: fc.nat(5) });
const FILTERS = {
  "": () => true,
  "price = 7": ({ price }) => price === 7,
  "price < 30": ({ price }) => price < 30,
  "color = 2": ({ color }) => color === 2,
  "color = 2 and price > 38": ({ color, price }) => color === 2 && price > 38,
};
const aQuery = fc.record({
  words: fc.uniqueArray(fc.constantFrom(...QUERY_WORDS), { minLength: 1, maxLength: 3 }),
  isQuoted: fc.nat(5).map((n) => n === 0),
  match: fc.constantFrom("UNSPECIFIED", "UNSPECIFIED", "ALL", "ANY"),
  shop: fc.constantFrom("*", "*", ...SHOPS),
  filter: fc.constantFrom("", ...Object.keys(FILTERS)),
  order: fc.constantFrom("", "", "", "price", "color"),
  distinct: fc.constantFrom("", "", "", "price"),
  pageSize: fc.constantFrom(97, 400),
  skip: fc.constantFrom(0, 0, 3),
});

let draws = 0;
const draw = (arbitrary, numRuns) => fc.sample(fc.noBias(arbitrary), { seed: 1000 * SEED + draws++, numRuns });

const define = (store, more = {}) =>
  store.defineCollection({
    collection: PATTERN,
    searchLanguage: "en",
    fields: [
      ...Object.entries(WEIGHTS).map(([name, searchWeight]) => ({
        name,
        type: "FIELD_TYPE_TEXT",
        searchWeight,
        list: name === "tags",
      })),
      { name: "price", type: "FIELD_TYPE_INTEGER", indexed: true },
    ],
    replace: true,
    ...more,
  });

const padded = (fields) => ({ ...fields, title: `${fields.title} ${PADDING}` });

async function check(store, model, { words, isQuoted, match, shop, filter, order, distinct, pageSize, skip }) {
  const collection = `/Shops/${shop}/Products`;
  const query = isQuoted ? `"${words.join(" ")}"` : words.join(" ");
  const selection = {
    collection,
    query,
    queryMatch: `QUERY_MATCH_${match}`,
    filter: filter ? where(filter) : undefined,
  };
  const request = { ...selection, orderBy: order ? [order] : [], distinct, pageSize, fields: ["price"] };
  const what = JSON.stringify(request);
  const passes = ([path]) => (shop === "*" || path.startsWith(`${collection}/`)) && FILTERS[filter](model.get(path));
  const find = (mode) => new Map([...naiveScores(model, words, isQuoted, mode)].filter(passes));
  let scores = find(match === "ANY" ? "any" : "all");
  const fallsBack = match === "UNSPECIFIED" && !scores.size;
  if (fallsBack) scores = find("most");
  const partial = fallsBack && scores.size > 0;

  const rankOf = (path) => (order ? model.get(path)[order] : -scores.get(path));
  const sorted = [...scores.keys()].sort((a, b) => rankOf(a) - rankOf(b) || (a < b ? -1 : 1));
  const groupOf = (path) => (distinct ? model.get(path)[distinct] : path);
  const seen = new Set();
  const expected = sorted.filter((path) => !seen.has(groupOf(path)) && seen.add(groupOf(path)));

  const found = (await searchAll(store, request)).map(({ path }) => path);
  expect(found.map(groupOf).sort(), what).toEqual(expected.map(groupOf).sort());
  // The model adds in another order, so it may swap two objects whose scores differ only by rounding.
  expect(
    found.filter((path, at) => !(Math.abs(rankOf(path) - rankOf(expected[at])) < 1e-5)),
    what,
  ).toEqual([]);
  if (order) expect(found, what).toEqual(expected);

  const page = await store.search({ ...request, pageSize: 5, skip, count: true });
  expect([page.objects.map(({ path }) => path), page.totalSize, page.queryResult.partial], what).toEqual([
    found.slice(skip, skip + 5),
    found.length,
    partial,
  ]);
  const total = await store.aggregate({ ...selection, aggregations: [{ kind: { $case: "sum", value: "price" } }] });
  expect([total.objectCount, total.results[0].value, total.queryResult.partial], what).toEqual([
    scores.size,
    sorted.reduce((sum, path) => sum + model.get(path).price, 0),
    partial,
  ]);
  return found;
}

test("searches agree with a naive one through writes, rollbacks, merges and crashes", async () => {
  // The cache is too small for the index, so parts of it are read again.
  let server = await ownServer({ PLINTH_SEARCH_CACHE_BYTES: String(2 ** 20) });
  const replica = postgresUrl && (await ownServer(server.settings));
  const servers = [server, replica || server];
  // A merge that fails changes no result, and shows only in the log.
  onTestFinished(() =>
    expect(servers.flatMap(({ log }) => log().filter(({ level }) => level === "error"))).toEqual([]),
  );
  const model = new Map();
  await server.root.objectStore.commit({ writes: SHOPS.map((shop) => put(`/Shops/${shop}`)) });
  await define(server.root.objectStore);

  for (let round = 0; round < ROUNDS; round++) {
    const store = server.root.objectStore;
    const imported = new Map(draw(aWrite, 300).map(({ path, fields }) => [path, fields]));
    const objects = [...imported].map(([path, fields]) => ({ path, fields: padded(fields) }));
    await take(store.import(streamOf({ mode: "IMPORT_MODE_REPLACE", objects })));
    for (const [path, fields] of imported) model.set(path, fields);

    const small = new Map(draw(aWrite, 40).map((write) => [write.path, write]));
    await Promise.all(
      [...small.values()].map(async ({ path, fields, kind }) => {
        const old = model.get(path);
        if (old && kind < 3) return store.deleteObject({ path }).then(() => model.delete(path));
        model.set(path, old && kind === 3 ? { ...old, price: fields.price } : { ...old, ...fields });
        await store.commit({ writes: [put(path, padded(model.get(path)))] });
      }),
    );
    // The deletion flushes the writes before it, which fold the tail, and the last write then fails.
    const doomed = draw(aWrite, 150).map(({ path, fields }) => put(path, padded(fields)));
    const writes = [...doomed, remove("/Shops/a", { recursive: true }), put("/Shops/none/Products/1")];
    await expect(store.commit({ writes })).rejects.toThrow("/Shops/none");

    if (round === 7) {
      await store.commit({ writes: [remove("/Shops/b", { recursive: true }), put("/Shops/b")] });
      for (const path of model.keys()) if (path.startsWith("/Shops/b/")) model.delete(path);
    }
    if (round === 10) await define(store, { indexes: [{ fields: ["price", "#id"] }] });
    if (round % 5 === 3) {
      await server.stop("SIGKILL");
      server = await ownServer(server.settings);
      servers.push(server);
    }
    for (const query of draw(aQuery, 6)) {
      const found = await check(server.root.objectStore, model, query);
      if (replica) expect(await check(replica.root.objectStore, model, query)).toEqual(found);
    }
  }
}, 240_000);
