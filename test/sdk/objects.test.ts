import { allOf, anyOf, expression, hasChild, not, where } from "plinth-sdk";
import { expect, test } from "vitest";
import { newSite, refused } from "../support/plinth.ts";
import { take } from "../support/store.ts";

test("plain objects go in and come out, with their Dates", async () => {
  const events = (await newSite()).collection("/Events", { dates: ["at", "talks.at", "breaks"] });
  const at = new Date("1969-07-20T20:17:40.123Z");
  const fields = { at, talks: [{ at, note: at.toISOString() }], breaks: [at], none: null };
  const { id, path, ...made } = await events.create({ ...fields, left: undefined });
  expect([path, made.fields, await events.get(id)]).toEqual([`/Events/${id}`, fields, { id, path, ...made }]);

  await refused(events.create({}, { id }), "ALREADY_EXISTS");
  expect((await events.patch(id, { at: "soon" })).fields).toEqual({ ...fields, at: "soon" });
  await refused(events.put(id, {}, { etag: made.etag }), "ETAG_MISMATCH");
  await refused(events.patch("nobody", {}), "NOT_FOUND");
  for (const wrong of [new Date(Number.NaN), new Map()])
    await refused(events.put(id, { wrong }), "FIELD_INVALID", { field: "fields.wrong" });

  await events.child(id, "Guests").put("g", {});
  for (const stray of [`${id}/Guests/g`, "*", "", undefined])
    await refused(events.delete(stray), "FIELD_INVALID", { field: "id" });
  await refused(events.delete(id), "WOULD_LOSE_DATA");
  await events.delete(id, { recursive: true });
  expect(await events.get(id)).toBeUndefined();
});

test("updates at the same time all count, and one that returns nothing writes nothing", async () => {
  const counters = (await newSite()).collection("/Counters");
  await counters.put("c", { n: 0 });
  await Promise.all(Array.from({ length: 15 }, () => counters.update("c", async ({ n }) => ({ n: n + 1 }))));
  await expect(counters.update("c", () => {})).rejects.toThrow("must return");
  expect((await counters.get("c")).fields).toEqual({ n: 15 });
});

test("increments at the same time all count, by path, and only in an object that exists", async () => {
  const items = (await newSite()).collection("/Items");
  const { etag } = await items.put("a", { name: "Tea", stock: 20 });
  await Promise.all(Array.from({ length: 15 }, () => items.increment("a", { stock: -1, "stats.sold": 1 })));
  expect((await items.increment("a", { stock: 0.5 })).fields).toEqual({ name: "Tea", stock: 5.5, stats: { sold: 15 } });
  await refused(items.increment("a", { stock: 1 }, { etag }), "ETAG_MISMATCH");
  await refused(items.increment("a", { name: 1 }), "FIELD_INVALID");
  await refused(items.increment("a", "stock", 1), "FIELD_INVALID", { field: "amounts" });
  for (const stock of ["5", "", true, [2]])
    await refused(items.increment("a", { stock }), "FIELD_INVALID", { field: "increments.stock" });
  await refused(items.increment("b", { stock: 1 }), "NOT_FOUND");
});

test("a filter that is written out has its times converted too", async () => {
  const events = (await newSite()).collection("/Events", { dates: ["at"] });
  await events.put("a", { at: new Date("2030-01-31T12:00:00Z") });
  const condition = { field: "at", operator: "OPERATOR_EQ", values: ["2030-01-31T13:00:00+01:00"] };
  expect(await events.count({ all: { filters: [{ condition }] } })).toBe(1);
  expect(await events.count(not({ condition }))).toBe(0);
});

test("filters find what they say, through every page", async () => {
  const items = (await newSite()).collection("/Items");
  for (const n of [1, 2, 3, 4, 5])
    await items.put(`i${n}`, {
      n,
      name: n % 2 ? 'odd "one"' : "even",
      at: new Date(n * 1000),
      ...(n > 4 && { rare: true }),
    });
  await items.child("i2", "Parts").put("p", { size: 9 });
  const n = where("n");
  const cases = [
    [n.between(2, 4), "234"],
    [allOf(n.gt(1), undefined, "", n.le(3)), "23"],
    [allOf(false), "12345"],
    [anyOf(n.lt(2), n.ge(5), n.eq(3)), "135"],
    [anyOf(null), ""],
    [allOf(n.noneOf([1, 2]), n.ne(5), not(n.oneOf([3]))), "4"],
    [anyOf(where("name").wordStart("ev"), where("rare").exists()), "245"],
    [allOf(where("name").startsWith("odd"), where("name").contains("dd"), where("at").gt(new Date(1000))), "35"],
    [hasChild("Parts", where("size").eq(9)), "2"],
    [expression`name = ${'odd "one"'} and n in ${[1, 2, 3]}`, "13"],
    [expression`name = ${'" or n > 0 or name = "'}`, ""],
  ];
  for (const [filter, wanted] of cases) {
    const found = await take(items.search({ filter, orderBy: ["n"], pageSize: 2 }));
    expect([found.map(({ fields }) => fields.n).join(""), await items.count(filter)]).toEqual([wanted, wanted.length]);
  }
  expect(await items.page({ pageSize: 2, count: true })).toMatchObject({
    docs: [{ id: "i1" }, { id: "i2" }],
    totalSize: 5,
  });
  expect(() => n.eq(undefined)).toThrow("undefined");
});

test("a facet's choice narrows the page and the other facets, but not its own counts", async () => {
  const pots = (await newSite()).collection("/Pots");
  const stock = ["red mug 1", "red jug 2", "blue mug 3", "blue mug 99"].map((text) => text.split(" "));
  for (const [colour, kind, price] of stock) await pots.put(price, { colour, kind, price: Number(price) });
  async function seen(facets) {
    const page = await pots.page({ filter: where("price").lt(10), facets });
    const counts = Object.entries(page.facets).map(([field, all]) => [
      field,
      all.map(({ value, objectCount }) => `${value} ${objectCount}`).join(),
    ]);
    return { ids: page.docs.map(({ id }) => id).join(), ...Object.fromEntries(counts) };
  }
  expect(await seen({ colour: [], kind: undefined })).toEqual({
    ids: "1,2,3",
    colour: "red 2,blue 1",
    kind: "mug 2,jug 1",
  });
  expect(await seen({ colour: ["blue"], kind: [] })).toEqual({ ids: "3", colour: "red 2,blue 1", kind: "mug 1" });
  expect(await seen({ colour: ["red"], kind: ["jug"] })).toEqual({ ids: "2", colour: "red 1", kind: "jug 1,mug 1" });
  expect((await pots.getMany(["3", "none", "1"])).map(({ id }) => id)).toEqual(["3", "1"]);
  expect(await pots.getMany([])).toEqual([]);
});

test("a count can ignore the default filter, as a search can", async () => {
  const posts = (await newSite()).collection("/Posts");
  await posts.define({ searchDefaults: { filter: where("live").eq(true) } });
  await Promise.all([posts.put("a", { live: true }), posts.put("b", { live: false })]);
  expect([await posts.count(), await posts.count(undefined, { ignoreDefaults: true })]).toEqual([1, 2]);
});
