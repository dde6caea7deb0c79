// Ranked search in a generated catalogue: visitors' queries beside Meilisearch, growth with size, and the cost to writes.
// A quick run: npm run bench -- search --products 10000 --many-products 0 --rounds 3 --database postgres
import assert from "node:assert/strict";
import { connect } from "../../sdk/dist/index.js";
import { compare, report, reportRatio, residentMegabytes } from "./measure.mjs";
import { startMeilisearch } from "./meilisearch.mjs";
import { product, queries, RARE_MATCHES, RARE_WORDS, wordsOf } from "./products.mjs";

const IN_FLIGHT = 8;
const WRITERS = 32;
const PAGE_SIZE = 20;
const FIELDS = ["name", "description", "price"];
const QUERIES = 5000;
const CHECKED_QUERIES = 300;
const BATCH = 1000;
const MEILISEARCH_BATCH = 50_000;

export async function run(stage, options) {
  const [size, largeSize] = [Number(options.products), Number(options["many-products"])];
  assert.ok(
    size >= RARE_WORDS.length * RARE_MATCHES,
    `--products must be at least ${RARE_WORDS.length * RARE_MATCHES}`,
  );
  assert.ok([undefined, "postgres", "embedded"].includes(options.database), "--database must be postgres or embedded");
  const mix = queries(QUERIES, size);
  const peer = await meilisearch(stage, size);
  if (peer) await checkAnswers("Meilisearch", peer, mix);

  for (const database of options.database ? [options.database] : ["postgres", "embedded"]) {
    const storage = database === "postgres" ? await stage.postgres() : {};
    if (!storage) {
      console.log("Skipped on PostgreSQL: neither Docker nor PostgreSQL 15+ was found.");
      continue;
    }
    console.log(`Plinth on ${database}`);
    const server = await stage.plinth(storage);
    const { secret } = await server.sites.createApiKey({ scopes: ["objects:write"] });
    const plinth = connect({ address: server.address, key: secret, transport: "http" });
    stage.defer(() => plinth.close());
    const setting = { server, plinth, rounds: options.rounds };
    await measureImports(setting, size);
    await measureMix(setting, mix, peer);
    await measureCreates(setting, size);
    // The embedded database is not meant for a million objects.
    if (largeSize && database === "postgres") await measureGrowth(setting, size, largeSize);
  }
}

const range = (from, to) => Array.from({ length: to - from }, (_, n) => from + n);

/** Returns a function from a query to the fields of its first page. */
const searcher = (plinth, path) => async (query) => {
  const { docs } = await plinth.collection(path).page({ query, pageSize: PAGE_SIZE, fields: FIELDS });
  return docs.map(({ fields }) => fields);
};

async function meilisearch(stage, size) {
  const peer = await startMeilisearch(stage);
  if (!peer) return undefined;
  await peer.task("/indexes", { uid: "products", primaryKey: "id" });
  await peer.task("/indexes/products/settings", { searchableAttributes: ["name", "description"] }, "PATCH");
  const start = performance.now();
  for (let at = 0; at < size; at += MEILISEARCH_BATCH) {
    const documents = range(at, Math.min(at + MEILISEARCH_BATCH, size)).map((id) => ({ id, ...product(id) }));
    await peer.task("/indexes/products/documents", documents);
  }
  report(`Meilisearch ${peer.version}: indexing ${size} products`, (size * 1000) / (performance.now() - start), "/s");
  // Its default strategy would fill a short page with partial matches, which is more work than Plinth does.
  const settings = { limit: PAGE_SIZE, attributesToRetrieve: FIELDS, matchingStrategy: "all" };
  return async (q) => (await peer.call("/indexes/products/search", { body: { q, ...settings } })).hits;
}

/** A typo can spell another real word, so the first result cannot always be the one that was meant. */
async function checkAnswers(name, search, mix) {
  let [right, results] = [0, 0];
  for (const { query, meant } of mix.slice(0, CHECKED_QUERIES)) {
    const found = await search(query);
    assert.ok(found.length, `${name} finds nothing for "${query}"`);
    assert.deepEqual(Object.keys(found[0]).sort(), FIELDS.toSorted());
    right += meant.every((word) => wordsOf(found[0]).includes(word));
    results += found.length;
  }
  report(`${name}: first results with all the words that were meant`, (100 * right) / CHECKED_QUERIES, "%");
  report("results on a page, on average", results / CHECKED_QUERIES, "");
  assert.ok(right >= 0.85 * CHECKED_QUERIES, `too few of ${name}'s first results are right`);
}

/** Defines and fills a collection, and returns the objects stored in a second. */
async function load({ server, plinth }, path, size, isSearchable) {
  const text = (name, weight) => ({ name, type: "FIELD_TYPE_TEXT", searchWeight: isSearchable ? weight : 0 });
  await server.collection(path).define({
    fields: [text("name", 3), text("description", 1), { name: "price", type: "FIELD_TYPE_INTEGER" }],
    searchLanguage: isSearchable ? "en" : "",
  });
  async function* batches() {
    for (let at = 0; at < size; at += BATCH)
      yield {
        objects: range(at, Math.min(at + BATCH, size)).map((n) => ({ path: `${path}/p${n}`, fields: product(n) })),
      };
  }
  const start = performance.now();
  for await (const _progress of server.objectStore.import(batches()));
  // The first query is part of the time, so that no indexing can be left for it unmeasured.
  if (isSearchable) await searcher(plinth, path)(RARE_WORDS[0]);
  return (size * 1000) / (performance.now() - start);
}

async function measureImports(setting, size) {
  const plain = await load(setting, "/Plain", size, false);
  const searchable = await load(setting, "/Products", size, true);
  report(`Import of ${size} plain products`, plain, "/s");
  report("the same, searchable", searchable, "/s");
  reportRatio("against the plain ones", searchable / plain, { min: 0.5 });
}

async function measureMix({ server, plinth, rounds }, mix, peer) {
  const searches = { http: searcher(plinth, "/Products"), grpc: searcher(server, "/Products"), ...(peer && { peer }) };
  await checkAnswers("Plinth", searches.http, mix);
  // Each contender goes on through the mix from round to round, and does not repeat its first queries.
  const asking =
    (search, next = 0) =>
    async () => {
      const { query } = mix[next++ % mix.length];
      // Meilisearch misses a few of the misspelled queries.
      assert.ok((await search(query)).length || search === peer, `Plinth finds nothing for "${query}"`);
    };
  const contenders = Object.fromEntries(Object.entries(searches).map(([name, search]) => [name, asking(search)]));
  const rates = await compare(contenders, { callers: IN_FLIGHT, rounds });
  if (peer) report("the mix of queries: Meilisearch", rates.peer, "/s");
  for (const transport of ["http", "grpc"]) {
    report(`the mix of queries: Plinth's SDK over ${transport}`, rates[transport], "/s");
    if (peer) reportRatio("against Meilisearch", rates[transport] / rates.peer, { min: 0.5 });
  }
  report("the server's memory", residentMegabytes(server.pid), " MB");
}

async function measureCreates({ plinth, rounds }, size) {
  let next = size;
  const creating = (path) => () => plinth.collection(path).create(product(next++));
  const searchable = Object.assign(creating("/Products"), {
    finish: () => searcher(plinth, "/Products")(RARE_WORDS[0]),
  });
  const rates = await compare({ plain: creating("/Plain"), searchable }, { callers: WRITERS, rounds });
  report("single creates of plain products", rates.plain, "/s");
  report("the same, searchable", rates.searchable, "/s");
  reportRatio("against the plain ones", rates.searchable / rates.plain, { min: 0.5 });
}

async function measureGrowth(setting, size, largeSize) {
  await load(setting, "/Few", size, true);
  report(`Import of ${largeSize} searchable products`, await load(setting, "/Many", largeSize, true), "/s");
  for (const [label, before] of Object.entries({ "a rare word": "", "a common and a rare word": "classic " })) {
    const asking = (path) => async (n) => {
      const found = await searcher(setting.plinth, path)(before + RARE_WORDS[n % RARE_WORDS.length]);
      assert.equal(found.length, RARE_MATCHES);
    };
    const rates = await compare({ few: asking("/Few"), many: asking("/Many") }, { callers: 1, rounds: setting.rounds });
    report(`${label} among ${size}`, 1000 / rates.few, " ms");
    reportRatio(`its time among ${largeSize}`, rates.few / rates.many, { max: 1.5 });
  }
  report("the server's memory", residentMegabytes(setting.server.pid), " MB");
}
