import { describe, expect, test } from "vitest";
import { refused } from "../../support/plinth.ts";
import { condition, fill, newStore, searchAll } from "../../support/store.ts";

/** Stores the names backwards, so that their paths do not give the order. */
async function storeOf(names, field = undefined) {
  const store = await newStore();
  if (field) await store.defineCollection({ collection: "/T", fields: [{ name: "name", ...field }] });
  await fill(store, Object.fromEntries(names.toReversed().map((name, at) => [`/T/${100 + at}`, { name }])));
  const find = async (filter = undefined, sort = "name") =>
    (await searchAll(store, { collection: "/T", filter, orderBy: [sort], pageSize: 2 })).map((one) => one.fields.name);
  return { store, find };
}

const ORDERS = [
  ["the default", {}, ["01H10", "01H9Z", "Äpfel", "apple", "Apple", "Éclair", "edge", "Łódź", "map", "Zebra"]],
  ["COLLATION_EXACT", { collation: "COLLATION_EXACT" }, ["Apple", "Zebra", "apple", "Äpfel", "Łódź"]],
  ["sv", { locale: "sv" }, ["apple", "item 2", "Item 10", "Zebra", "Åsa", "ärlig", "Örjan"]],
  ["de-AT", { locale: "de-AT" }, ["Åsa", "Bach", "Bär", "Bast", "item 2", "Item 10", "Örjan", "Zebra"]],
  ["tr in any case", { locale: "tr", collation: "COLLATION_IGNORE_CASE" }, ["cam", "Çam", "ılık", "Isparta", "İl"]],
];

describe.each([false, true])("with indexed %s", (indexed) => {
  test.each(ORDERS)("%s orders pages, ranges and extremes alike", async (_, field, names) => {
    const { store, find } = await storeOf(names, { ...field, indexed });
    expect(await find()).toEqual(names);
    expect(await find(undefined, "-name")).toEqual(names.toReversed());
    expect(await find(condition("name", "GT_LE", names[1], names.at(-2)))).toEqual(names.slice(2, -1));
    expect(await find(condition("name", "LT", names[1], names[3]))).toEqual(names.slice(0, 3));
    for (const name of names) expect(await find(condition("name", "EQ", name))).toEqual([name]);
    for (const name of names) expect(await find(condition("name", "STARTS_WITH", name.slice(0, -1)))).toContain(name);
    const aggregations = ["minimum", "maximum", "countBy"].map(($case) => ({ kind: { $case, value: "name" } }));
    const [least, greatest, facet] = (await store.aggregate({ collection: "/T", aggregations })).results;
    expect([least.value, greatest.value]).toEqual([names[0], names.at(-1)]);
    expect(facet.valueCounts.map(({ value }) => value)).toEqual(names);
  });

  test("a prefix matches where the next character would join its last one", async () => {
    const names = ["чаи\u0306", "か\u3099", "\u1100\u1161\u11a8"];
    const { find } = await storeOf(names, { indexed });
    for (const name of names) expect(await find(condition("name", "STARTS_WITH", name.slice(0, -1)))).toEqual([name]);
  });
});

test("text is in alphabetical order without a definition", async () => {
  const { find } = await storeOf(["apple", "Émile", "Zebra"]);
  expect(await find()).toEqual(["apple", "Émile", "Zebra"]);
});

test("a locale changes the order of stored objects, and not which of them are equal", async () => {
  const { store, find } = await storeOf(["a01", "a1", "A1", "Å", "z"], { unique: true });
  await store.defineCollection({ collection: "/T", fields: [{ name: "name", unique: true, locale: "sv" }] });
  expect(await find()).toEqual(["A1", "a01", "a1", "z", "Å"]);
  await refused(store.putObject({ path: "/T/new", fields: { name: "Å" } }), "ALREADY_EXISTS");
});

test.each([
  [{ locale: "swedish!" }, "BCP 47"],
  [{ locale: "xx" }, '"und"'],
  [{ locale: "de-u-co-pinyin" }, '"und"'],
  [{ locale: "de-u-ks-level1" }, "-u-co-"],
  [{ locale: "sv", type: "FIELD_TYPE_REAL" }, "only to text"],
  [{ locale: "sv", collation: "COLLATION_IGNORE_CASE_AND_ACCENTS" }, "accents"],
])("%j is refused", async (field, words) => {
  const defining = (await newStore()).defineCollection({ collection: "/T", fields: [{ name: "name", ...field }] });
  expect((await refused(defining, "FIELD_INVALID", { field: "fields[0].locale" })).message).toContain(words);
});

test("a page token outlasts a new index, but not a new order", async () => {
  const { store } = await storeOf(["apple", "Banana", "cherry", "Damson"]);
  const request = { collection: "/T", orderBy: ["name"], pageSize: 2 };
  const { nextPageToken: pageToken } = await store.search(request);
  const define = (field) => store.defineCollection({ collection: "/T", fields: [{ name: "name", ...field }] });

  await define({ indexed: true });
  const { objects } = await store.search({ ...request, pageToken });
  expect(objects.map(({ fields }) => fields.name)).toEqual(["cherry", "Damson"]);

  await define({ indexed: true, collation: "COLLATION_EXACT" });
  await refused(store.search({ ...request, pageToken }), "FIELD_INVALID", { field: "page_token" });
});
