import fc from "fast-check";
import * as sdk from "plinth-sdk";
import { expect, test } from "vitest";
import { newWorkspace } from "../../support/cli.ts";
import { newSite, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, newStore, put, where } from "../../support/store.ts";

async function withObject(fields) {
  const store = await newStore();
  await fill(store, { "/A/1": fields });
  return { store, write: async (more) => (await store.putObject({ path: "/A/1", ...more })).object.fields };
}

test("increments and removals take a filter's field paths", async () => {
  const { store, write } = await withObject({ stats: { views: 1, old: 1, kept: 1 }, "a.b": 1, "c.d": 1 });
  expect(
    await write({
      increments: { "stats.views": 2, "new.count": 1, "`a.b`": 1 },
      removeFields: ["stats.old", "`c.d`", "never.there", "stats.kept.inner"],
    }),
  ).toEqual({ stats: { views: 3, kept: 1 }, new: { count: 1 }, "a.b": 2 });
  expect(await ids(store, { collection: "/A", filter: where("stats.views = 3") })).toEqual(["1"]);
});

test("set_fields changes a nested field and keeps its siblings, in the indexes too", async () => {
  const { store, write } = await withObject({ address: { city: "Rye", zip: "1" }, none: null });
  await store.defineCollection({ collection: "/A", fields: [{ name: "address.city", indexed: true }] });
  expect(await write({ setFields: { "address.city": "Ely", "none.a.b": null } })).toEqual({
    address: { city: "Ely", zip: "1" },
    none: { a: { b: null } },
  });
  expect(await ids(store, { collection: "/A", filter: where('address.city = "Ely"') })).toEqual(["1"]);
});

test("a path that cannot be followed, or that contradicts another, is refused", async () => {
  const before = { text: "a", items: [{ n: 1 }], stats: { n: 1 } };
  const { store, write } = await withObject(before);
  for (const [field, change] of [
    ["increments.text.n", { increments: { "text.n": 1 } }],
    ["increments.items.n", { increments: { "items.n": 1 } }],
    ["increments.__proto__.n", { increments: { "__proto__.n": 1 } }],
    ["increments.B/n", { increments: { "B/n": 1 } }],
    ["set_fields.#id", { setFields: { "#id": 1 } }],
    ["set_fields.a", { setFields: { a: {}, "a.b": 1 } }],
    ["remove_fields[0]", { removeFields: ["items.n"] }],
    ["remove_fields[0]", { removeFields: ["stats"], increments: { "stats.n": 1 } }],
    ["remove_fields[0]", { removeFields: ["stats.n"], fields: { stats: { n: 2 } } }],
  ])
    await refused(write(change), "FIELD_INVALID", { field });
  await refused(write({ setFields: { [Array(99).fill("a").join(".")]: [[[1]]] } }), "LIMIT_EXCEEDED");
  expect(await fieldsAt(store, "/A/1")).toEqual(before);
});

test("the SDK's helper and the command line change nested fields", async () => {
  const { cli, plinth } = await newWorkspace();
  const items = plinth.collection("/A");
  await items.put("1", { a: { gone: 1 } });
  const odd = sdk.fieldPath("a", "x.`/#");
  await items.patch("1", {}, { setFields: { "a.b": 1 }, increments: { [odd]: 2 }, removeFields: ["a.gone"] });
  const { json } = await cli('objects put /A/1 --set a.c="x=y" --increment a.b=0.5 --json');
  expect(json[0].fields).toEqual({ a: { b: 1.5, c: "x=y", "x.`/#": 2 } });
  expect((await cli("objects put /A/1 --set a.c=bare")).code).toBe(2);
});

test("a session's data and a profile take the same paths", async () => {
  const { identity } = await newSite();
  await identity.putUserType({ userType: { name: "user", selfServiceFields: ["address"] }, replace: true });
  const [name, password] = ["ann@example.com", "a long and unusual password"];
  const fields = { email: name, address: { city: "Rye", zip: "1" }, plan: { paid: false } };
  await identity.createUser({ fields, credential: { $case: "password", value: password } });
  const { token } = await identity.login({ name, password });
  const { data } = await identity.updateSessionData({ token, setFields: { "a.b": 1 }, increments: { "a.n": 2 } });
  expect(data).toEqual({ a: { b: 1, n: 2 } });
  const { user } = await identity.updateProfile({ token, removeFields: ["address.zip"] });
  expect(user.fields.address).toEqual({ city: "Rye" });
  await refused(identity.updateProfile({ token, removeFields: ["plan.paid"] }), "SCOPE_MISSING");
});

test("increments and sums are decimal", async () => {
  const { store, write } = await withObject({ n: 0.3 });
  await write({ increments: { n: -0.1 } });
  expect(await write({ increments: { n: -0.2 } })).toEqual({ n: 0 });

  const cents = fc.sample(fc.integer({ min: -1e9, max: 1e9 }), { seed: 1, numRuns: 200 });
  const total = cents.reduce((sum, amount) => sum + amount) / 100;
  await store.commit({ writes: cents.map((amount) => put("/A/1", {}, { increments: { n: amount / 100 } })) });
  expect(await fieldsAt(store, "/A/1")).toEqual({ n: total });
  await fill(store, { "/B/1": { n: cents.map((amount) => amount / 100) } });
  const { results } = await store.aggregate({
    collection: "/B",
    aggregations: [{ kind: { $case: "sum", value: "n" } }],
  });
  expect(results[0].value).toBe(total);
});

test("an integer that would be rounded is refused in increments, sums and filters", async () => {
  const { store, write } = await withObject({ n: Number.MAX_SAFE_INTEGER, list: [Number.MAX_SAFE_INTEGER, 2] });
  await refused(write({ increments: { n: 2 } }), "FIELD_INVALID", { field: "increments.n" });
  await refused(write({ increments: { n: -(2 ** 53) } }), "FIELD_INVALID", { field: "increments.n" });
  await refused(write({ fields: { n: 9007199254740993n } }), "FIELD_INVALID", { field: "fields.n" });
  const aggregations = [{ kind: { $case: "sum", value: "list" } }];
  await refused(store.aggregate({ collection: "/A", aggregations }), "FIELD_INVALID");
  for (const literal of ["9007199254740993", "-9007199254740993.0", "9.007199254740993e15"])
    await refused(store.search({ collection: "/A", filter: where(`n = ${literal}`) }), "FIELD_INVALID");
  expect(await ids(store, { collection: "/A", filter: where("n = 9007199254740991 and n < 1e300") })).toEqual(["1"]);
});

test("a declared time is stored in UTC, with all its precision", async () => {
  const store = await newStore();
  const fields = [
    { name: "at", type: "FIELD_TYPE_TIME", defaultValue: "2030-01-01 01:00:00+02:00" },
    { name: "talks.at", type: "FIELD_TYPE_TIME", list: true },
  ];
  await store.defineCollection({ collection: "/A", fields });
  await fill(store, { "/A/1": { talks: [{ at: "2029-12-31T23:59:60.1234-01:00" }, {}] } });
  expect(await fieldsAt(store, "/A/1")).toEqual({
    at: "2029-12-31T23:00:00.000Z",
    talks: [{ at: "2030-01-01T01:00:00.123400Z" }, {}],
  });
});

test("the SDK stores and compares its dates in one form, however they are spelled", async () => {
  const events = (await newSite()).collection("/Events", { dates: ["at", "more.at"] });
  const early = "2030-01-01T01:00:00+02:00";
  await events.put("b", { at: new Date("2029-12-31T23:30:00Z") });
  await events.put("a", { at: early, note: early });
  await events.put("c", { at: "2030-01-01" });
  await events.patch("a", {}, { setFields: { "more.at": early } });
  const found = async (filter) => (await events.page({ filter, orderBy: ["at"] })).docs.map(({ id }) => id).join("");
  expect(await found()).toBe("abc");
  expect(await found(sdk.not(sdk.allOf(sdk.where("at").le(early))))).toBe("bc");
  expect(await found(sdk.expression`note = ${early} and (at in ${[early]})`)).toBe("a");
  expect(await found(where(`more.at = "${early}" and note = '${early}'`))).toBe("a");
  expect(await events.count(sdk.where("at").gt(early))).toBe(2);
  expect((await events.page({ facets: { at: [early] } })).docs).toHaveLength(1);
  for (const at of ["2030-01-01T10:00", "2030-02-30", "1/2/2030"])
    await refused(events.put("d", { at }), "FIELD_INVALID", { field: "at" });
});

test("an id that no object can have is not there, in every read of the SDK", async () => {
  const items = (await newSite()).collection("/A");
  await items.put("1", {});
  await items.child("1", "B").put("1", {});
  for (const id of ["*", "", ".", "..", "1/B/1", "a\n", "\0", "\ud800", "é".repeat(101), undefined, null]) {
    expect(await items.get(id)).toBeUndefined();
    expect(await items.getMany([id, "1"])).toMatchObject([{ id: "1" }]);
    const inner = items.child(id, "B");
    expect([await inner.get("1"), await inner.count(), await inner.search().next()]).toEqual([
      undefined,
      0,
      { done: true },
    ]);
    expect(await inner.page({ count: true, facets: { n: [] } })).toEqual({
      docs: [],
      nextPageToken: "",
      totalSize: 0,
      facets: { n: [] },
    });
    for (const write of [items.put(id, {}), inner.create({}), inner.child("1", "C").delete("1")].map((call) =>
      refused(call, "FIELD_INVALID"),
    ))
      await write;
  }
});
