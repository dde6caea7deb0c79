import { describe, expect, test } from "vitest";
import { refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, newStore, put, where } from "../../support/store.ts";

const typed = (type, more = {}) => ({ name: "f", type: `FIELD_TYPE_${type}`, ...more });

async function defined(fields, more = {}) {
  const store = await newStore();
  await store.defineCollection({ collection: "/A", fields, ...more });
  return store;
}

test.each([
  [typed("TEXT"), ["", null], [1, ["a"]]],
  [typed("INTEGER"), [2 ** 53 - 1, -(2 ** 53 - 1)], [2 ** 53, 1.5, "1"]],
  [typed("REAL", { minValue: 0, maxValue: 1 }), [0, 1], [-0.1, 1.1, true]],
  [typed("BOOLEAN", { required: true }), [false], [0, null, undefined]],
  [
    typed("TIME"),
    ["2024-02-29T23:59:59.123456789Z"],
    ["2023-02-29T00:00:00Z", "2024-01-01", "2024-01-01T00:00:00", "0000-01-01T00:00:00Z"],
  ],
  [typed("TEXT", { minLength: 2, maxLength: 3 }), ["ab", "😀😀😀"], ["😀", "abcd"]],
  [typed("TEXT", { allowedValues: ["Paid"], collation: "COLLATION_IGNORE_CASE" }), ["PAID"], ["open"]],
  [typed("INTEGER", { list: true, maxValue: 5 }), [[], [1, 5]], [1, [6], [null]]],
  [typed("TEXT", { name: "f.city", required: true }), [{ city: "Rye" }], [{}, { city: 1 }, [{ city: "Rye" }]]],
])("%j takes %j and refuses %j", async (field, good, bad) => {
  const store = await defined([field]);
  const write = (f) => store.putObject({ path: "/A/1", mode: "WRITE_MODE_REPLACE", fields: { f, undeclared: 1 } });
  for (const value of good) expect((await write(value)).object.fields.f).toEqual(value);
  for (const value of bad) await refused(write(value), "FIELD_INVALID", { field: `fields.${field.name}` });
});

test.each([
  ["collection", { collection: "/A/1" }],
  ["collection", { collection: "/*" }],
  ["fields[0].name", { fields: [{ name: "" }] }],
  ["fields[0].name", { fields: [{ name: "#id" }] }],
  ["fields[0].name", { fields: [{ name: "__proto__", defaultValue: 1 }] }],
  ["fields[1].name", { fields: [{ name: "f" }, { name: "`f`" }] }],
  ["fields[0].default_value", { fields: [typed("INTEGER", { defaultValue: "1" })] }],
  ["fields[0].default_value", { fields: [{ name: "f.nested", defaultValue: 1 }] }],
  ["fields[0].allowed_values[1]", { fields: [typed("TEXT", { allowedValues: ["a", 1] })] }],
  ["fields[0].max_length", { fields: [typed("INTEGER", { maxLength: 1 })] }],
  ["fields[0].collation", { fields: [typed("TIME", { collation: "COLLATION_IGNORE_CASE" })] }],
  ["fields[0].min_value", { fields: [typed("REAL", { minValue: 2, maxValue: 1 })] }],
  ["fields[0]", { fields: [{ name: "f", unique: true, uniquePerParent: true }] }],
  ["indexes[0].fields[1]", { fields: [typed("TEXT")], indexes: [{ fields: ["f", "g"] }] }],
  ["expiry_field", { fields: [typed("TEXT")], expiryField: "f" }],
  ["search_defaults.order_by[0]", { searchDefaults: { orderBy: ["B/x"] } }],
])("a definition with a wrong %s is refused", async (field, more) => {
  await refused(defined([], more), "FIELD_INVALID", { field });
});

test("a default fills a missing field, in stored objects too", async () => {
  const store = await newStore();
  await fill(store, { "/A/old": {}, "/A/own": { f: 1 } });
  const own = await store.getObject({ path: "/A/own" });
  await store.defineCollection({
    collection: "/A",
    fields: [typed("INTEGER", { required: true, defaultValue: 7, indexed: true })],
  });
  expect(await store.getObject({ path: "/A/own" })).toEqual(own);
  await store.commit({
    writes: [put("/A/new"), put("/A/own", {}, { removeFields: ["f"] }), put("/A/added", {}, { increments: { f: 1 } })],
  });
  expect(await ids(store, { collection: "/A", filter: where("f = 7") })).toEqual(["new", "old", "own"]);
  expect(await fieldsAt(store, "/A/added")).toEqual({ f: 1 });
});

describe("uniqueness", () => {
  test("follows the collation, exempts missing and null, and frees a value that goes", async () => {
    const store = await defined([{ name: "f", unique: true, collation: "COLLATION_IGNORE_CASE_AND_ACCENTS" }]);
    await fill(store, {
      "/A/1": { f: "Émile" },
      "/A/2": {},
      "/A/3": {},
      "/A/4": { f: null },
      "/A/5": { f: null },
      "/A/6": { f: ["x", "X"] },
    });
    const write = (id, f) => store.putObject({ path: `/A/${id}`, fields: { f } });
    for (const taken of ["emile", "E\u0301MILE", "x", ["y", "emile"]])
      await refused(write(2, taken), "ALREADY_EXISTS", { field: "fields.f" });
    await store.commit({ writes: [put("/A/1", { f: "x" }), put("/A/6", { f: "emile" })] });
    await store.deleteObject({ path: "/A/6" });
    expect((await write(2, "emile")).object.id).toBe("2");
  });

  test("tells long values apart by their ends", async () => {
    const store = await defined([{ name: "f", unique: true }]);
    const long = (end) => "long ".repeat(5000) + end;
    await fill(store, { "/A/1": { f: long("c") }, "/A/2": { f: long("a") }, "/A/3": { f: long("b") } });
    await refused(store.putObject({ path: "/A/4", fields: { f: long("a") } }), "ALREADY_EXISTS");
    expect(await ids(store, { collection: "/A", filter: where("f = :f", { f: long("b") }) })).toEqual(["3"]);
    expect(
      await ids(store, { collection: "/A", filter: where("f > :f", { f: long("a") }), orderBy: ["f"], pageSize: 1 }),
    ).toEqual(["3", "1"]);
  });

  test("is site-wide or per parent, over one field or several", async () => {
    const store = await newStore();
    await store.defineCollection({
      collection: "/A/*/B",
      fields: [
        { name: "all", unique: true },
        { name: "each", uniquePerParent: true },
        typed("TEXT"),
        typed("INTEGER", { name: "g" }),
      ],
      indexes: [{ fields: ["f", "g"], unique: true }],
    });
    await fill(store, {
      "/A/1": {},
      "/A/2": {},
      "/A/1/B/1": { all: 1, each: 1, f: "a", g: 1 },
      "/A/2/B/1": { each: 1, f: "a", g: 2 },
    });
    for (const fields of [{ all: 1 }, { each: 1 }, { f: "a", g: 1 }])
      await refused(store.putObject({ path: "/A/2/B/2", fields }), "ALREADY_EXISTS");
    await store.deleteObject({ path: "/A/1", recursive: true });
    await store.putObject({ path: "/A/2/B/2", fields: { all: 1, f: "a", g: 1 } });
  });
});

test.each([typed("INTEGER"), { name: "f", unique: true, collation: "COLLATION_IGNORE_CASE" }])(
  "stored data that breaks %j is named, and the old definition stays",
  async (field) => {
    const old = [{ name: "f", indexed: true }];
    const store = await defined(old);
    await fill(store, { "/A/1": { f: field.unique ? "a" : 1 }, "/A/2": { f: "A" } });
    const error = await refused(
      store.defineCollection({ collection: "/A", fields: [field], replace: true }),
      "DEFINITION_CONFLICT",
      {
        path: "/A/2",
        field: "f",
      },
    );
    expect(error.status).toBe("FAILED_PRECONDITION");
    expect((await store.getDefinition({ collection: "/A" })).definition.fields).toMatchObject(old);
    expect(await ids(store, { collection: "/A", filter: where('f = "A"') })).toEqual(["2"]);
  },
);

test("definitions are read, listed and deleted, and never overlap", async () => {
  const store = await defined([{ name: "f", unique: true, defaultValue: null, collation: "COLLATION_IGNORE_CASE" }]);
  for (const collection of ["/B/1/C", "/B/2/C"])
    expect(await store.defineCollection({ collection })).toEqual(await store.getDefinition({ collection }));
  await refused(store.defineCollection({ collection: "/B/*/C" }), "FIELD_INVALID", { field: "collection" });
  const first = await store.listDefinitions({ pageSize: 2 });
  const second = await store.listDefinitions({ pageToken: first.nextPageToken });
  expect([...first.definitions, ...second.definitions].map(({ collection }) => collection)).toEqual([
    "/A",
    "/B/1/C",
    "/B/2/C",
  ]);
  expect(first.definitions[0].fields[0].defaultValue).toBe(null);

  await fill(store, { "/A/1": { f: "x" } });
  await store.deleteDefinition({ collection: "/A" });
  await fill(store, { "/A/2": { f: "x" }, "/A/3": { f: "X" } });
  expect(await ids(store, { collection: "/A", filter: where('f = "x"') })).toEqual(["1", "2"]);
  for (const call of [store.getDefinition, store.deleteDefinition])
    await refused(call({ collection: "/A" }), "NOT_FOUND", { kind: "definition" });
});

test("search defaults stand in for what a request leaves unset", async () => {
  const searchDefaults = { filter: where("n > 1"), orderBy: ["-n"], fields: ["n"], pageSize: 2, distinct: "n" };
  const store = await defined([], { searchDefaults });
  await fill(store, Object.fromEntries([1, 2, 3, 4, 4].map((n, id) => [`/A/${id}`, { n, more: 1 }])));
  const found = async (more) =>
    (await store.search({ collection: "/A", ...more })).objects.map(({ fields }) => Object.values(fields).join());
  expect(await found({})).toEqual(["4", "3"]);
  expect(await found({ orderBy: ["n"], pageSize: 9 })).toEqual(["2", "3", "4"]);
  expect(await found({ ignoreDefaults: true })).toHaveLength(5);
  expect((await store.aggregate({ collection: "/A" })).objectCount).toBe(4);
});

test("a page of large definitions ends early", async () => {
  const store = await newStore();
  const fields = [{ name: "f", defaultValue: "x".repeat(1_000_000) }];
  for (const collection of ["/A", "/B", "/C", "/D"]) await store.defineCollection({ collection, fields });
  const first = await store.listDefinitions({});
  const second = await store.listDefinitions({ pageToken: first.nextPageToken });
  expect([first.definitions.length, second.definitions.length]).toEqual([3, 1]);
});
