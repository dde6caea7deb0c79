// Creates objects and lists them as a website does: through the SDK's collections, beside Payload's REST API.
import assert from "node:assert/strict";
import { allOf, connect, where } from "../../sdk/dist/index.js";
import { compare, rate, report, reportRatio } from "./measure.mjs";

const IN_FLIGHT = 32;
const LISTED = 10_000;
const PAGE_SIZE = 20;
const CATEGORIES = "trays lamps chairs shelves bowls mugs rugs vases".split(" ");
const TARGETS = {
  create: { payload: 3, postgres: 0.35, embedded: 0.25 },
  page: { payload: 2, postgres: 0.25, embedded: 0.15 },
};

const product = (n) => ({
  name: `Product number ${n}`,
  category: CATEGORIES[n % CATEGORIES.length],
  price: (n * 7919) % 5000,
  stock: n % 40,
  active: n % 3 > 0,
});
/** Each page has the dearest products below another price, either of one category or of all. */
const PAGES = {
  "by category and price": (n) => ({ category: CATEGORIES[n % CATEGORIES.length], below: 1000 + ((n * 37) % 4000) }),
  "by price": (n) => ({ below: 1000 + ((n * 37) % 4000) }),
};

export async function run(stage, { rounds }) {
  const storage = await stage.postgres();
  if (!storage) return console.log("Skipped: neither Docker nor PostgreSQL 15+ was found.");
  const stores = {
    payload: await payloadStore(stage),
    postgres: await plinthStore(stage, storage),
    embedded: await plinthStore(stage, {}),
  };
  const each = (workOf) => Object.fromEntries(Object.entries(stores).map(([name, store]) => [name, workOf(store)]));
  const empty = await stage.emptyCall();
  async function measure(label, contenders, targets) {
    const rates = await compare({ empty, ...contenders }, { callers: IN_FLIGHT, rounds });
    report("an empty call to a bare grpc-js server", rates.empty, "/s");
    report(`${label}: Payload`, rates.payload, "/s");
    report(`${label}: Plinth on PostgreSQL`, rates.postgres, "/s");
    reportRatio("against Payload", rates.postgres / rates.payload, { min: targets.payload });
    reportRatio("against the empty call", rates.postgres / rates.empty, { min: targets.postgres });
    report(`${label}: Plinth, embedded`, rates.embedded, "/s");
    reportRatio("against the empty call", rates.embedded / rates.empty, { min: targets.embedded });
  }

  for (const [label, listing] of Object.entries(PAGES)) {
    const pages = each((store) => (n) => store.page(listing(n)));
    const [expected, ...others] = await Promise.all(Object.values(pages).map((page) => page(13)));
    for (const prices of others) assert.deepEqual(prices, expected);
    await measure(`a page of ${PAGE_SIZE} ${label}`, pages, TARGETS.page);
  }

  const creates = each((store) => store.create);
  await measure("create", creates, TARGETS.create);
  const lone = await compare(creates, { callers: 1, rounds, roundMs: 300 });
  report("a lone create: Payload", 1000 / lone.payload, " ms");
  report("a lone create: Plinth on PostgreSQL", 1000 / lone.postgres, " ms");
  report("a lone create: Plinth, embedded", 1000 / lone.embedded, " ms");
}

async function plinthStore(stage, storage) {
  const server = await stage.plinth(storage);
  const fields = [
    { name: "category", type: "FIELD_TYPE_TEXT", indexed: true },
    { name: "price", type: "FIELD_TYPE_INTEGER", indexed: true },
  ];
  for (const path of ["/Created", "/Listed"]) await server.collection(path).define({ fields });
  async function* batches() {
    for (let at = 0; at < LISTED; at += 1000) {
      yield {
        objects: Array.from({ length: 1000 }, (_, n) => ({ path: `/Listed/${at + n}`, fields: product(at + n) })),
      };
    }
  }
  for await (const _progress of server.objectStore.import(batches()));

  const { secret } = await server.sites.createApiKey({ scopes: ["objects:read", "objects:write"] });
  const plinth = connect({ address: server.address, key: secret });
  stage.defer(() => plinth.close());
  const [created, listed] = [plinth.collection("/Created"), plinth.collection("/Listed")];
  return {
    create: async (n) => assert.ok((await created.create(product(n))).id),
    async page({ category, below }) {
      const filter = allOf(category && where("category").eq(category), where("price").lt(below));
      const { docs } = await listed.page({ filter, orderBy: ["-price"], pageSize: PAGE_SIZE });
      assert.equal(docs.length, PAGE_SIZE);
      return docs.map(({ fields }) => fields.price);
    },
  };
}

/** Payload checks no key here, and does not count the matches, as Plinth does not by default. */
async function payloadStore(stage) {
  const { PLINTH_DATABASE_URL } = await stage.postgres();
  const call = stage.jsonCall(await stage.peer("payload", PLINTH_DATABASE_URL));
  const creator = (slug) => async (n) => assert.ok((await call(`/api/${slug}`, { body: product(n) })).doc.id);
  await rate(creator("listed"), IN_FLIGHT, (count) => count >= LISTED);
  return {
    create: creator("created"),
    async page({ category, below }) {
      const filter = `${category ? `where[category][equals]=${category}&` : ""}where[price][less_than]=${below}`;
      const { docs } = await call(`/api/listed?${filter}&sort=-price&limit=${PAGE_SIZE}&pagination=false`);
      assert.equal(docs.length, PAGE_SIZE);
      return docs.map(({ price }) => price);
    },
  };
}
