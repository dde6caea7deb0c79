// Lists typed entries that have a long history, beside the store with the one version of each that the view shows.
import assert from "node:assert/strict";
import { ContentDefinition } from "../../sdk/dist/gen/plinth/v1/content.js";
import { ObjectStoreDefinition } from "../../sdk/dist/gen/plinth/v1/object_store.js";
import { compare, report, reportRatio, seededRandom } from "./measure.mjs";

const IN_FLIGHT = 32;
const PAGE_SIZE = 20;
const [ENTRIES, VERSIONS, CATEGORIES, SCORES] = [10_000, 20, 8, 5000];
const PAST_VERSION = 9;
const DAY_MS = 86_400_000;

const SCHEMA = {
  fields: [
    { name: "title", type: "FIELD_TYPE_TEXT" },
    { name: "category", type: "FIELD_TYPE_TEXT", indexed: true },
    { name: "score", type: "FIELD_TYPE_INTEGER", indexed: true },
  ],
  indexes: [{ fields: ["category", "-score"] }],
};

/** Each version of an entry has a new title, category and score, so each has index entries of its own. */
function history() {
  const random = seededRandom();
  return Array.from({ length: VERSIONS }, (_, version) =>
    Array.from({ length: ENTRIES }, (_, n) => ({
      title: `Article number ${n}, revision ${version}`,
      summary:
        "A few lines that a list of articles shows beneath each title, so that a reader can choose what to open.",
      category: `c${random(CATEGORIES)}`,
      score: random(SCORES),
    })),
  );
}

const releaseTime = (version) => new Date(Date.UTC(2024, 0, 1) + version * DAY_MS);

export async function run(stage, { rounds, database }) {
  const postgres = database === "embedded" ? undefined : await stage.postgres();
  if (!postgres && !database) console.log("Skipped on PostgreSQL: neither Docker nor PostgreSQL 15+ was found.");
  const storages = { ...(postgres && { PostgreSQL: postgres }), ...(database !== "postgres" && { embedded: {} }) };
  for (const [name, storage] of Object.entries(storages)) {
    const server = await stage.plinth(storage);
    await load(server);
    await measure(name, await contenders(stage, server), rounds);
  }
}

export async function measure(name, pages, rounds) {
  for (const callers of [IN_FLIGHT, 1]) {
    const rates = await compare(pages, { callers, rounds, roundMs: 500 });
    report(`${name}, ${callers} in flight: the store's page of ${PAGE_SIZE}`, rates.liveObjects, "/s");
    report("live entries", rates.live, "/s");
    reportRatio("their time against the store's", rates.liveObjects / rates.live, { max: 1.5 });
    report("entries as of a past date", rates.past, "/s");
    reportRatio("their time against the store's", rates.pastObjects / rates.past, { max: 1.5 });
  }
}

export async function contenders(stage, server) {
  const search = await stage.method(server, ObjectStoreDefinition, "search", "objects:read");
  const searchContent = await stage.method(server, ContentDefinition, "searchContent", "content:read");
  function request(n) {
    const params = { category: `c${n % CATEGORIES}`, score: 1000 + ((n * 37) % 4000) };
    const filter = {
      kind: { $case: "expression", value: { text: "category = :category and score < :score", params } },
    };
    return { filter, orderBy: ["-score"], pageSize: PAGE_SIZE };
  }
  const asOf = { kind: { $case: "asOf", value: new Date(releaseTime(PAST_VERSION).getTime() + DAY_MS / 2) } };
  const objects = (collection) => async (n) => (await search({ collection, ...request(n) })).objects;
  const entries = (view) => async (n) => (await searchContent({ prefix: "articles/", view, ...request(n) })).entries;
  const pages = { liveObjects: objects("/Live"), live: entries(), pastObjects: objects("/Past"), past: entries(asOf) };

  const shown = async (page, n) => (await page(n)).map(({ id, fields }) => ({ id, fields }));
  for (let n = 0; n < CATEGORIES; n++) {
    assert.equal((await pages.live(n)).length, PAGE_SIZE);
    assert.deepEqual(await shown(pages.live, n), await shown(pages.liveObjects, n));
    assert.deepEqual(await shown(pages.past, n), await shown(pages.pastObjects, n));
  }
  return pages;
}

export async function load(server) {
  const versions = history();
  const slices = (items) => Array.from({ length: ENTRIES / 1000 }, (_, at) => items.slice(1000 * at, 1000 * (at + 1)));
  for (const [collection, version] of [
    ["/Live", VERSIONS - 1],
    ["/Past", PAST_VERSION],
  ]) {
    await server.collection(collection).define(SCHEMA);
    const objects = versions[version].map((fields, n) => ({ path: `${collection}/a${n}`, fields }));
    for await (const _progress of server.objectStore.import(
      streamOf(slices(objects).map((some) => ({ objects: some }))),
    ));
  }

  await server.content.defineContentType({ prefix: "articles/", ...SCHEMA });
  const requests = versions.flatMap((entries, version) =>
    slices(
      entries.map((fields, n) => ({
        name: `articles/a${n}`,
        text: JSON.stringify(fields),
        mimeType: "application/json",
        publishTime: releaseTime(version),
      })),
    ).map((some) => ({ versions: some })),
  );
  await server.content.importContent(streamOf(requests));
}

async function* streamOf(requests) {
  yield* requests;
}
