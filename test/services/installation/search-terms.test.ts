// Schema 13 folded no punctuation, ordered text by code point, and took Content's words from the source.
import { expect, test } from "vitest";
import { CollectionDefinition } from "../../../sdk/dist/gen/plinth/v1/object_store.js";
import { readSettings } from "../../../server/dist/config/settings.js";
import { digest } from "../../../server/dist/lib/digest.js";
import { Keyring } from "../../../server/dist/platform/secrets/keyring.js";
import { parsePath } from "../../../server/dist/services/object-store/offline.js";
import { PREVIEW } from "../../support/content.ts";
import { client, ownServer, ROOT_KEY, refused } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { condition, ids } from "../../support/store.ts";
import { fileWith, jsonFrame, newTarget, restoreInto, tableFrames, tablesOf } from "./support.ts";

const TIME = "2020-01-02 03:04:05+00";
/** An object's id, its name, and that name folded and with its words marked. */
const NAMES = [
  ["1", "Zoe O’Neil", "zoe o’neil", "AzoeZ AoZ’AneilZ"],
  ["2", "Zoe O'Neil", "zoe o'neil", "AzoeZ AoZ'AneilZ"],
  ["3", "dampf\u00ader", "dampf\u00ader", "AdampfZ\u00adAerZ"],
];
const bytea = (...parts) => `\\x${Buffer.concat(parts.map((part) => Buffer.from(part))).toString("hex")}`;
const table = (name, rows) => tableFrames(name, Object.keys(rows[0]), rows.map(Object.values));
const ofSite = (name, rows) =>
  table(
    name,
    rows.map((row) => ({ site_id: "7", ...row })),
  );

function oldBackup() {
  const { fingerprint } = new Keyring(SECRET).sealing;
  const fields = [
    { name: "name", unique: true, wordsIndexed: true },
    { name: "login", unique: true, collation: "COLLATION_IGNORE_CASE_AND_ACCENTS" },
  ];
  const definition = CollectionDefinition.encode(CollectionDefinition.create({ collection: "/T", fields })).finish();
  const entry = (field, comparison, text) =>
    bytea(digest(JSON.stringify(["/T", [[`["${field}"]`, comparison, false]]]), 8), `\0\x06${text}\0`);
  const objects = NAMES.map(([id, name, folded, marked]) => {
    const { text, key, shape } = parsePath(`/T/${id}`, "path", readSettings({}).limits, {});
    const json = JSON.stringify({ name, login: name });
    const tag = digest('7/T["name"]', 3).toString("base64url");
    const terms = {
      id: `A${id}Z`,
      marked: { name: marked, login: marked },
      compared: { '["login"]': { login: folded } },
    };
    return {
      ...{ key, path: text, shape: bytea(shape), etag: `e${id}`, create_time: TIME, update_time: TIME },
      ...{ size: `${Buffer.byteLength(json)}`, fields: json, terms: JSON.stringify(terms) },
      words: folded.replace(/(\w+)\W?/g, `'${tag}w$1' `),
    };
  });
  const entries = NAMES.flatMap(([, name, folded], at) =>
    [entry("name", "exact", name), entry("login", "accents", folded)].map((entry) => ({
      entry,
      key: objects[at].key,
      irregular: "false",
    })),
  );
  const version = { item_id: "1", update_time: TIME, comment: "", author: "", mime_type: "text/html" };
  const usage = { objects: "600", content: "400", images: "0", fonts: "0", templates: "0" };
  const tables = [
    table("installation", [{ only_row: "true" }]),
    table("sites", [{ id: "7", name: "old", config: "{}", create_time: TIME, storage_quota: "1" }]),
    ofSite("storage_usage", [usage]),
    ofSite("store_state", [{ last_change: "3", pruned_through: "3" }]),
    ofSite("definitions", [{ key: "/T", definition: bytea(definition) }]),
    ofSite("objects", objects),
    ofSite("index_entries", entries),
    ofSite("content_items", [{ id: "1", name: "menu", locale: "" }]),
    ofSite("content_versions", [
      { ...version, text: '<p class="lead">Caf&eacute;', words: " p class lead caf eacute " },
    ]),
  ];
  const about = { release: "0.1.0", time: "2020-01-02T03:04:05Z", secrets: [SECRET], rootKey: ROOT_KEY, schema: 13 };
  return fileWith([
    jsonFrame("M", { ...about, fingerprints: [fingerprint], sequences: { sites_id_seq: "7" } }),
    ...tables.flat(),
    jsonFrame("E", { rows: 16, files: 0, fileBytes: 0, lostFiles: 0, snapshotMs: 0 }),
  ]);
}

test("the search terms of schema 13 are rebuilt on a full site, and nothing else changes", async () => {
  const target = await newTarget();
  await restoreInto(target, await oldBackup());
  const stored = async () => {
    const tables = await tablesOf(target);
    // Housekeeping moves `counted_through` as it measures the change log.
    const withoutTerms = (line) => ({ ...JSON.parse(line), terms: null, words: null, counted_through: null });
    const names = ["objects", "changes", "store_state", "content_items", "content_versions", "storage_usage"];
    return names.map((name) => tables[name].map(withoutTerms));
  };
  const before = await stored();
  await (await ownServer(target)).stop();
  expect(await stored()).toEqual(before);

  const { objectStore, content } = client({ address: (await ownServer(target)).address, site: "old" });
  const find = (...test) => ids(objectStore, { collection: "/T", filter: condition(...test) });
  expect(await find("name", "WORD", "o'neil")).toEqual(["1", "2"]);
  expect(await find("name", "CONTAINS", "mpfer")).toEqual(["3"]);
  expect(await find("name", "EQ", "Zoe O’Neil")).toEqual(["1"]);
  expect(await find("login", "EQ", "zoe o'neil")).toEqual(["2"]);
  expect(await ids(objectStore, { collection: "/T", orderBy: ["name"] })).toEqual(["3", "2", "1"]);
  const countItems = async (words) => (await content.listItems({ view: PREVIEW, words })).items.length;
  expect([await countItems("café"), await countItems("lead")]).toEqual([1, 0]);

  // Values that were distinct still are. These writes do not grow the site.
  await objectStore.putObject({ path: "/T/1", fields: { name: "Zoe O’Nei" } });
  await refused(objectStore.putObject({ path: "/T/1", fields: { name: "Zoe O'Neil" } }), "ALREADY_EXISTS");
});
