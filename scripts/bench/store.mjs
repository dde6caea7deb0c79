import assert from "node:assert/strict";
import { ObjectStoreDefinition } from "../../sdk/dist/index.js";
import { compare, median, report, reportRatio, residentMegabytes } from "./measure.mjs";

const IN_FLIGHT = 32;
const SMALL = 10_000;
const COLLECTION = "/Products";
const WORDS = "oak pine brass steel glass linen wool clay tray lamp chair shelf bowl mug rug vase".split(" ");
const where = (text) => ({ kind: { $case: "expression", value: { text } } });
const idOf = (n) => `p${String(n).padStart(7, "0")}`;

export async function run(stage, options) {
  if (await stage.postgres()) await measureStore(stage, options, () => stage.postgres());
  else console.log("Skipped: neither Docker nor PostgreSQL 15+ was found.");
}

/** Each size has a server and a database of its own, so that the small one's indexes are small. */
export async function measureStore(stage, { rounds, objects }, storage) {
  const size = Number(objects);
  const many = size.toLocaleString("en");
  const [small, large] = [await stage.plinth(await storage()), await stage.plinth(await storage())];
  await load(small, SMALL);
  await measureMemory(`Import of ${many}`, large, size, (onProgress) => load(large, size, onProgress));
  await measureMemory(`Export of ${many}`, large, size, async (onProgress) => {
    for await (const { exportedCount } of large.objectStore.export({ path: COLLECTION })) onProgress(exportedCount);
  });

  const getObject = await stage.method(large, ObjectStoreDefinition, "getObject", "objects:read");
  const path = () => `${COLLECTION}/${idOf(Math.floor(Math.random() * size))}`;
  const calls = await compare(
    { empty: await stage.emptyCall(), get: () => getObject({ path: path() }) },
    { callers: IN_FLIGHT, rounds },
  );
  report("an empty call to a bare grpc-js server", calls.empty, "/s");
  report(`GetObject, at random among ${many}`, calls.get, "/s");
  reportRatio("GetObject against the empty call", calls.get / calls.empty, { min: 0.75 });

  const [few, lots] = [await searches(small, SMALL), await searches(large, size)];
  for (const name of Object.keys(few)) {
    const rates = await compare({ few: few[name], lots: lots[name] }, { callers: IN_FLIGHT, rounds, roundMs: 500 });
    report(`${name}, among 10,000`, rates.few, "/s");
    report(`${name}, among ${many}`, rates.lots, "/s");
    reportRatio("time at the larger size", rates.few / rates.lots, { max: 1.5 });
  }

  const increment = () => large.objectStore.putObject({ path: path(), increments: { stock: 1 } });
  report("PutObject, to one site", (await compare({ increment }, { callers: IN_FLIGHT, rounds: 3 })).increment, "/s");
}

/** Ten objects hold the rare word, at any size. */
async function load({ objectStore }, size, onProgress = undefined) {
  const fields = [
    { name: "name", type: "FIELD_TYPE_TEXT", wordsIndexed: true },
    { name: "price", type: "FIELD_TYPE_INTEGER", indexed: true },
  ];
  await objectStore.defineCollection({ collection: COLLECTION, fields });
  const product = (n) => ({
    path: `${COLLECTION}/${idOf(n)}`,
    fields: {
      name: `${WORDS[n % 8]} ${WORDS[8 + ((n >> 3) % 8)]} ${n % (size / 10) === 7 ? "zebrawood" : `no${n % 9973}`}`,
      price: (n * 7919) % 5000,
      stock: n % 40,
      active: n % 3 > 0,
    },
  });
  async function* batches() {
    for (let at = 0; at < size; at += 1000) yield { objects: Array.from({ length: 1000 }, (_, n) => product(at + n)) };
  }
  for await (const { importedCount } of objectStore.import(batches())) onProgress?.(importedCount);
}

async function measureMemory(label, server, size, work) {
  const samples = [];
  let done = 0;
  const start = performance.now();
  await work((count) => {
    done = count;
    if (count % (size / 100) === 0) samples.push(residentMegabytes(server.pid));
  });
  assert.equal(done, size);
  report(label, (size * 1000) / (performance.now() - start), " objects/s");
  const quarter = samples.length >> 2;
  const [early, late] = [median(samples.slice(quarter, 2 * quarter)), median(samples.slice(-quarter))];
  report("memory in its second quarter", early, " MB");
  reportRatio("memory in its last quarter", late / early, { max: 1.1 });
}

async function searches({ objectStore }, size) {
  const byPrice = { collection: COLLECTION, orderBy: ["-price"], pageSize: 20 };
  const { nextPageToken } = await objectStore.search({ ...byPrice, skip: size * 0.9 });
  const finding = (count, request) => async () =>
    assert.equal((await objectStore.search(request)).objects.length, count);
  return {
    "an indexed page of 20": finding(20, { ...byPrice, filter: where("price >= 1000 and price < 2000") }),
    "a rare word": finding(10, { collection: COLLECTION, filter: where('name wq "zebrawood"') }),
    "a rare word, by price": finding(10, { ...byPrice, filter: where('name wq "zebrawood"') }),
    "a page with no filter or order": finding(20, { collection: COLLECTION, pageSize: 20 }),
    "a page by token, nine tenths deep": finding(20, { ...byPrice, pageToken: nextPageToken }),
  };
}
