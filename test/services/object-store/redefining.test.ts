import { expect, test } from "vitest";
import { newWorkspace } from "../../support/cli.ts";
import { newSite, refused } from "../../support/plinth.ts";
import { fill, ids, newStore, where } from "../../support/store.ts";

const code = { name: "code", type: "FIELD_TYPE_TEXT", unique: true };
const stock = { name: "stock", minValue: 0, defaultValue: 0 };
const until = { name: "until", type: "FIELD_TYPE_TIME" };
const whole = {
  collection: "/A",
  fields: [code, stock, until],
  indexes: [{ fields: ["code", "until"], unique: true }],
  searchDefaults: { filter: where("stock > 0") },
  expiryField: "until",
};

test.each([
  ['fields["code"].unique', { fields: [{ ...code, unique: false }, stock, until] }],
  ['fields["stock"]', { fields: [code, until] }],
  ['fields["stock"].min_value', { fields: [code, { ...stock, minValue: undefined }, until] }],
  ['fields["stock"].default_value', { fields: [code, { ...stock, defaultValue: undefined }, until] }],
  ['indexes["code, until"].unique', { indexes: [{ fields: ["code", "until"] }] }],
  ["search_defaults.filter", { searchDefaults: { pageSize: 5 } }],
  ["expiry_field", { expiryField: "" }],
])("a definition loses %s only with its etag or replace", async (dropped, change) => {
  const store = await newStore();
  const { definition } = await store.defineCollection(whole);
  const smaller = { ...whole, ...change };
  await refused(store.defineCollection(smaller), "WOULD_LOSE_DATA", { dropped });
  await refused(store.defineCollection({ ...smaller, etag: "stale" }), "ETAG_MISMATCH");
  expect((await store.listDefinitions({})).definitions).toEqual([definition]);

  for (const _repeat of [1, 2]) await store.defineCollection({ ...smaller, etag: definition.etag });
  await store.defineCollection({ ...whole, replace: true });
  const replaced = await store.defineCollection({ ...smaller, replace: true });
  expect(replaced).toEqual(await store.getDefinition({ collection: "/A" }));
  expect(replaced.definition.etag).not.toBe(definition.etag);
});

test("the SDK's helper adds and changes rules freely, and drops them only when told to", async () => {
  const items = (await newSite()).collection("/A");
  expect(await items.definition()).toBeUndefined();
  await items.define({ fields: [{ name: "n", minValue: 1 }], searchDefaults: { filter: where("n > 1") } });
  await items.define({ fields: [code, { name: "n", minValue: 0 }], searchDefaults: { filter: where("n > 2") } });
  await refused(items.define({ fields: [code] }), "WOULD_LOSE_DATA");
  const { fields } = await items.define({ ...(await items.definition()), fields: [code] });
  expect(fields).toMatchObject([code]);
});

test("the command line reads a definition, and stores it by the same rule", async () => {
  const { cli } = await newWorkspace({ "a.json": JSON.stringify({ fields: [code] }), "none.json": "{}" });
  expect((await cli("objects define /A a.json")).code).toBe(0);
  const refusal = await cli("objects define /A none.json");
  expect([refusal.code, refusal.stderr]).toEqual([1, expect.stringContaining("would lose fields")]);
  const read = JSON.parse((await cli("objects definition /A")).stdout);
  expect(read).toEqual({ collection: "/A", fields: [code], etag: expect.any(String) });
  const stdin = JSON.stringify({ ...read, fields: [until] });
  expect((await cli("objects define /B -", { stdin })).code).toBe(2);
  expect((await cli("objects define /A - --json", { stdin })).json[0].fields).toEqual([until]);
  expect((await cli(`objects define /A none.json --etag ${read.etag}`)).stderr).toContain("has changed");
  expect((await cli("objects define /A none.json --replace")).code).toBe(0);
});

test("a default filter narrows every search, count and facet, unless it is ignored", async () => {
  const plinth = await newSite();
  const store = plinth.objectStore;
  await store.defineCollection({ collection: "/S/1/A", searchDefaults: { filter: where("shown = true") } });
  await fill(store, {
    "/S/1": {},
    "/S/2": {},
    "/S/1/A/shown": { shown: true, kind: "x" },
    "/S/1/A/hidden": { kind: "x" },
    "/S/2/A/other": { kind: "x" },
  });
  const request = { collection: "/S/1/A", filter: where('kind = "x"') };
  expect(await ids(store, request)).toEqual(["shown"]);
  expect(await ids(store, { ...request, ignoreDefaults: true })).toEqual(["hidden", "shown"]);
  expect(await ids(store, { ...request, collection: "/S/*/A" })).toEqual(["shown", "other"]);
  expect((await store.aggregate(request)).objectCount).toBe(1);
  expect((await store.aggregate({ ...request, ignoreDefaults: true })).objectCount).toBe(2);
  expect(await plinth.collection("/S/1/A").page({ facets: { kind: [] }, count: true })).toMatchObject({
    totalSize: 1,
    facets: { kind: [{ value: "x", objectCount: 1 }] },
  });
});
