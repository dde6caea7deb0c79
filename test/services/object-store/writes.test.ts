import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, newStore, put, remove, take, where } from "../../support/store.ts";

describe("PutObject", () => {
  test("stores any JSON, and gives it back", async () => {
    const store = await newStore();
    const fields = {
      "": 0,
      constructor: [1e308, -5e-324, 0.1, null],
      "a.b/`c": { toString: "\uFEFFé😀\\\"'" },
      empty: {},
    };
    const { object } = await store.putObject({ path: "/Café/ид 1", fields });
    expect(object).toEqual({
      path: "/Café/ид 1",
      id: "ид 1",
      fields,
      etag: expect.any(String),
      createTime: expect.any(Date),
      updateTime: object.createTime,
    });
    expect((await store.getObject({ path: object.path })).object).toEqual(object);
    await refused(store.getObject({ path: "/café/ид 1" }), "NOT_FOUND", { kind: "object", name: "/café/ид 1" });
  });

  test("merges, updates, replaces and creates", async () => {
    const store = await newStore();
    const write = (mode, fields, path = "/A/1") => store.putObject({ path, fields, mode: `WRITE_MODE_${mode}` });
    await refused(write("UPDATE", {}), "NOT_FOUND");
    const first = (await write("CREATE", { a: 1, b: { c: 1 } })).object;
    await refused(write("CREATE", {}), "ALREADY_EXISTS", { name: "/A/1" });
    await write("MERGE", {}, "/A/1/B/1");
    const merged = (await write("MERGE", { a: null, b: { d: 2 }, e: 3 })).object;
    expect(merged).toMatchObject({ createTime: first.createTime, etag: expect.not.stringContaining(first.etag) });
    expect((await write("UPDATE", { e: 4 })).object.fields).toEqual({ a: null, b: { d: 2 }, e: 4 });
    await write("REPLACE", { z: 1 });
    expect([await fieldsAt(store, "/A/1"), await fieldsAt(store, "/A/1/B/1")]).toEqual([{ z: 1 }, {}]);
  });

  test("generates an id, only when asked to create", async () => {
    const store = await newStore();
    const { object } = await store.putObject({ path: "/A", mode: "WRITE_MODE_CREATE" });
    expect(object.path).toMatch(/^\/A\/[a-z\d]{29}$/);
    await refused(store.putObject({ path: "/A" }), "FIELD_INVALID", { field: "path" });
    await refused(store.putObject({ path: "/A/none/B/1" }), "NOT_FOUND", { name: "/A/none" });
  });

  test("removes and increments", async () => {
    const store = await newStore();
    await fill(store, { "/A/1": { n: 1.5, gone: 1, text: "1", huge: 1e308 } });
    const write = (more) => store.putObject({ path: "/A/1", ...more });
    const { object } = await write({ removeFields: ["gone", "never"], increments: { n: -2, constructor: 3 } });
    expect(object.fields).toEqual({ n: -0.5, constructor: 3, text: "1", huge: 1e308 });
    await refused(write({ increments: { text: 1 } }), "FIELD_INVALID", { field: "increments.text" });
    await refused(write({ increments: { huge: 1e308 } }), "FIELD_INVALID", { field: "increments.huge" });
    for (const setting of [{ fields: { n: 1 } }, { increments: { n: 1 } }])
      await refused(write({ ...setting, removeFields: ["n"] }), "FIELD_INVALID", { field: "remove_fields[0]" });
  });

  test("checks the etag, which a recreated object does not share", async () => {
    const store = await newStore();
    const { etag } = (await store.putObject({ path: "/A/1" })).object;
    await store.deleteObject({ path: "/A/1", etag });
    await refused(store.putObject({ path: "/A/1", etag }), "ETAG_MISMATCH");
    await store.putObject({ path: "/A/1" });
    expect((await refused(store.deleteObject({ path: "/A/1", etag }), "ETAG_MISMATCH")).status).toBe("ABORTED");
  });

  test("refuses U+0000, __proto__ and an object that merging makes too large", async () => {
    const store = await newStore();
    const write = (fields) => store.putObject({ path: "/A/1", fields });
    await refused(write({ note: ["a\0"] }), "FIELD_INVALID", { field: "fields.note[0]" });
    await refused(write(JSON.parse('{"a": {"__proto__": 1}}')), "FIELD_INVALID", { field: "fields.a.__proto__" });
    await write({ a: "x".repeat(600_000) });
    await refused(write({ b: "x".repeat(600_000) }), "LIMIT_EXCEEDED", { limit: "object_bytes" });
    expect(Object.keys(await fieldsAt(store, "/A/1"))).toEqual(["a"]);
  });
});

describe("paths", () => {
  test.each([
    "",
    "A/1",
    "/A/",
    "/A//B/1",
    "/A/1/",
    "/A/*",
    "/A/..",
    "/./1",
    "/A/a\nb",
    "/A/\u0085",
    `/A/${"é".repeat(101)}`,
  ])("%j is refused", async (path) => {
    await refused((await newStore()).putObject({ path }), "FIELD_INVALID", { field: "path" });
  });

  test("the root object always exists", async () => {
    const store = await newStore();
    const { object } = await store.getObject({ path: "/" });
    expect(object.fields).toEqual({});
    await store.putObject({ path: "/", fields: { project: "shop" }, etag: object.etag });
    expect(await fieldsAt(store, "/")).toEqual({ project: "shop" });
    expect((await store.listCollections({ path: "/" })).names).toEqual([]);
    await refused(store.deleteObject({ path: "/", recursive: true }), "FIELD_INVALID");
  });

  test("the longest and deepest path works in every call, and a deeper one is refused", async () => {
    const store = await newStore();
    const name = () => randomBytes(100).toString("hex");
    const paths = [];
    for (let depth = 0; depth < 16; depth++) paths.push(`${paths.at(-1) ?? ""}/${name()}/${name()}`);
    const [parent, deepest] = paths.slice(-2);
    const [collection, childName] = [deepest.slice(0, -201), deepest.split("/").at(-2)];
    await store.defineCollection({ collection, fields: [{ name: "n", unique: true }] });
    await fill(store, {
      ...Object.fromEntries(paths.map((path, n) => [path, { n }])),
      [`${collection}/other`]: { n: 99 },
    });

    expect(await ids(store, { collection, orderBy: ["-n"], pageSize: 1 })).toEqual(["other", deepest.slice(-200)]);
    expect(await ids(store, { collection, filter: where("../n = 14 and n > 50") })).toEqual(["other"]);
    expect(await ids(store, { collection: parent.slice(0, -201), filter: where(`${childName}/n = 99`) })).toHaveLength(
      1,
    );
    expect((await store.listCollections({ path: parent })).names).toEqual([childName]);
    expect((await take(store.export({ path: parent })))[0].objects.map(({ fields }) => fields.n)).toEqual([14, 15, 99]);
    await refused(store.putObject({ path: `${deepest}/a/b` }), "LIMIT_EXCEEDED", { limit: "path_depth", actual: "17" });
    await store.deleteObject({ path: parent, recursive: true });
    expect((await store.batchGetObjects({ paths })).missingPaths).toEqual([parent, deepest]);
  });
});

test("deleting recursively takes the whole subtree, and nothing beside it", async () => {
  const store = await newStore();
  const [doomed, kept] = [
    ["/A/1", "/A/1/B/1", "/A/1/B/1/C/1", "/A/1/\u{10FFFF}/1"],
    ["/A/10", "/A/10/B/1", "/A/1 ", "/A/1%", "/A_/1"],
  ];
  await fill(store, Object.fromEntries([...doomed, ...kept].map((path) => [path, {}])));
  await refused(store.deleteObject({ path: "/A/1" }), "WOULD_LOSE_DATA", { name: "/A/1/B/1" });
  await store.deleteObject({ path: "/A/1", recursive: true });
  expect((await store.batchGetObjects({ paths: [...doomed, ...kept] })).missingPaths).toEqual(doomed);
  await refused(store.deleteObject({ path: "/A/1" }), "NOT_FOUND");
});

describe("Commit", () => {
  test("applies its writes in order, each seeing those before", async () => {
    const store = await newStore();
    const writes = [
      put("/A/1", { n: 1 }),
      put("/A/1/B/1"),
      put("/A/1", {}, { increments: { n: 1 } }),
      remove("/A/1", { recursive: true }),
      put("/A/1", { fresh: true }),
    ];
    const { objects } = await store.commit({ writes });
    expect(objects.map(({ fields }) => fields)).toEqual([{ n: 1 }, {}, { n: 2 }, {}, { fresh: true }]);
    expect(objects[3]).toMatchObject({ path: "/A/1", etag: "" });
    expect(await ids(store, { collection: "/A/*/B" })).toEqual([]);
    expect((await store.commit({})).objects).toEqual([]);
  });

  test.each([
    ["NOT_FOUND", put("/A/kept/B/1"), {}],
    ["FIELD_INVALID", put("A"), { field: "writes[2].put.path" }],
    ["FIELD_INVALID", put("/A/2", { code: "text" }), { field: "writes[2].put.fields.code" }],
    ["FIELD_INVALID", put("/A/2", {}, { requestId: "inner" }), { field: "writes[2].put.request_id" }],
    ["FIELD_INVALID", {}, {}],
    ["ALREADY_EXISTS", put("/A/2", { code: 1 }), { field: "writes[2].put.fields.code" }],
  ])("that fails with %s names the write, and changes nothing", async (reason, write, metadata) => {
    const store = await newStore();
    await store.defineCollection({
      collection: "/A",
      fields: [{ name: "code", type: "FIELD_TYPE_INTEGER", unique: true }],
    });
    await fill(store, { "/A/kept": {}, "/A/other": {} });
    const writes = [remove("/A/kept"), put("/A/1", { code: 1 }), write, remove("/A/other")];
    expect((await refused(store.commit({ writes }), reason, { write: "2", ...metadata })).message).toMatch(
      /^writes\[2\]: (?!writes)/,
    );
    expect(await ids(store, { collection: "/A" })).toEqual(["kept", "other"]);
  });

  test("is bounded in bytes", async () => {
    const store = await newStore();
    await fill(store, { "/A/1": { text: "x".repeat(1_000_000) } });
    await refused(store.commit({ writes: Array(40).fill(put("/A/1")) }), "LIMIT_EXCEEDED", { limit: "batch_bytes" });
  });
});

test("a repeated request id gives the first result and writes nothing", async () => {
  const store = await newStore();
  const create = (fields) => store.putObject({ path: "/A", mode: "WRITE_MODE_CREATE", fields, requestId: "r1" });
  const results = await Promise.all([create({ a: 1, b: 2 }), create({ b: 2, a: 1 }), create({ a: 1, b: 2 })]);
  expect(results).toEqual(Array(3).fill(results[0]));
  await refused(create({ a: 2 }), "FIELD_INVALID", { field: "request_id" });

  const commit = () =>
    store.commit({ writes: [put("/B/1", {}, { increments: { n: 1 } }), remove("/C/1")], requestId: "r2" });
  await refused(commit(), "NOT_FOUND");
  await fill(store, { "/C/1": {} });
  expect(await commit()).toEqual(await commit());
  expect([await ids(store, { collection: "/A" }), await fieldsAt(store, "/B/1")]).toEqual([
    [results[0].object.id],
    { n: 1 },
  ]);
});

describe("reading", () => {
  test("returns only the fields asked for", async () => {
    const store = await newStore();
    await fill(store, { "/A/1": { a: 1, "x.y": 2, address: { city: "Rye", zip: 3 }, items: [{ sku: "k", n: 1 }] } });
    const { object } = await store.getObject({
      path: "/A/1",
      fields: ["a", "x.y", "address.city", "items.sku", "constructor"],
    });
    expect(object.fields).toEqual({ a: 1, "x.y": 2, address: { city: "Rye" }, items: [{ sku: "k" }] });
  });

  test("many look-ups at once each get their own object", async () => {
    const store = await newStore();
    await fill(store, Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`/A/${2 * n}`, { n: 2 * n }])));
    const read = (_, n) =>
      fieldsAt(store, `/A/${n}`).then(
        (fields) => fields.n,
        (error) => error.status,
      );
    expect(await Promise.all(Array.from({ length: 200 }, read))).toEqual(
      Array.from({ length: 200 }, (_, n) => (n % 2 ? "NOT_FOUND" : n)),
    );
    const batch = await store.batchGetObjects({ paths: ["/A/4", "/A/3", "/A/2", "/A/4", "/A/3"], fields: ["none"] });
    expect(batch).toMatchObject({ objects: [{ id: "4" }, { id: "2" }], missingPaths: ["/A/3"] });
    expect(batch.objects[0].fields).toEqual({});
  });

  test("lists an object's collections, in pages", async () => {
    const store = await newStore();
    await fill(store, {
      "/A/1": {},
      "/A/1/B/1": {},
      "/A/1/B/2": {},
      "/A/1/B/2/Deep/1": {},
      "/A/1/B-x/1": {},
      "/A/1/B0/1": {},
      "/A/10": {},
      "/A/10/Z/1": {},
    });
    const first = await store.listCollections({ path: "/A/1", pageSize: 2 });
    const second = await store.listCollections({ path: "/A/1", pageToken: first.nextPageToken });
    expect([first.names, second.names, second.nextPageToken]).toEqual([["B-x", "B"], ["B0"], ""]);
    await refused(store.listCollections({ path: "/A/2" }), "NOT_FOUND");
  });
});
