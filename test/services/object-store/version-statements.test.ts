// What a search of versions costs the database, counted in pages, whatever its statistics say.
import { sql } from "kysely";
import { CollectionDefinition, SearchContentRequest } from "plinth-sdk";
import { afterAll, expect, test } from "vitest";
import { Pager } from "../../../server/dist/api/paging.js";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { Keyring } from "../../../server/dist/platform/secrets/keyring.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { Definition } from "../../../server/dist/services/object-store/definitions/definition.js";
import { Path } from "../../../server/dist/services/object-store/paths.js";
import { Store } from "../../../server/dist/services/object-store/store.js";
import { defineVersioned } from "../../../server/dist/services/object-store/versions/define.js";
import { searchVersions } from "../../../server/dist/services/object-store/versions/search.js";
import { storeVersions } from "../../../server/dist/services/object-store/versions/write.js";
import { newStorage } from "../../support/plinth.ts";
import { where } from "../../support/store.ts";

const settings = readSettings({ ...(await newStorage({ forFile: true })), PLINTH_DATABASE_CONNECTIONS: "1" });
const database = await openDatabase(settings, createLog("silent"));
afterAll(() => database.close());
const run = async (text) => (await sql.raw(text).execute(database.sql)).rows;
const [site] = await run("select id from sites");
const keyring = new Keyring("secret");
const store = new Store(database, keyring, new Pager(keyring, settings.limits), settings.limits, undefined, {
  cacheBytes: 2 ** 20,
});

const VERSIONS = 5;
const collection = Path.versioned("items/");
const fields = ["kind", "price"].map((name) => ({ name, indexed: true }));
const definition = new Definition(CollectionDefinition.create({ collection: collection.text, fields }));

function addItems(from, to) {
  const versions = Array.from({ length: VERSIONS * (to - from) }, (_, at) => {
    const [n, version] = [from + Math.floor(at / VERSIONS), at % VERSIONS];
    return {
      key: collection.child(String(n).padStart(5, "0")).key,
      locale: "",
      validFrom: version,
      validTo: version + 1 < VERSIONS ? version + 1 : Infinity,
      fields: { kind: n % 500 === 7 ? "rare" : "common", price: (n * 31 + version * 17) % 997 },
      etag: "e",
      create_time: new Date(0),
      update_time: new Date(version),
    };
  });
  return store.write({ siteId: site.id }, (session) => storeVersions(session, definition, versions));
}

async function pagesRead() {
  await run("select pg_stat_force_next_flush()");
  const [{ pages }] = await run(`select sum(heap_blks_hit + heap_blks_read + idx_blks_hit + idx_blks_read)::int as pages
    from pg_statio_user_tables where relname in ('object_versions', 'version_entries')`);
  return pages;
}

test("a common search reads few pages in every view, as its collection grows and is analysed", async () => {
  await store.write({ siteId: site.id }, (session) => defineVersioned(session, definition, {}));
  await addItems(0, 10);
  const searches = [
    {},
    { orderBy: ["price"] },
    { orderBy: ["-price"], filter: where("price <= 500") },
    { orderBy: ["price"], filter: where("kind = 'rare'") },
  ];
  const views = [
    { time: VERSIONS, withDrafts: false, locales: [""] },
    { time: 1, withDrafts: false, locales: ["de", ""] },
    { time: VERSIONS, withDrafts: true, locales: [""] },
  ];
  async function checkCosts() {
    for (const view of views) {
      for (const search of searches) {
        const before = await pagesRead();
        const { objects } = await searchVersions(
          store,
          { site },
          {
            prefix: "items/",
            request: SearchContentRequest.create({ pageSize: 5, ...search }),
            viewIn: async () => ({ view }),
            boundTo: [],
            present: (row) => row,
          },
        );
        expect(objects.length).toBeGreaterThan(0);
        expect((await pagesRead()) - before, JSON.stringify([view, search])).toBeLessThan(150);
      }
    }
  }
  await checkCosts();
  await addItems(10, 3000);
  await checkCosts();
  await run("discard plans");
  await checkCosts();
  await run("analyze object_versions, version_entries");
  await checkCosts();
});
