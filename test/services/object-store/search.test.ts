import { describe, expect, test } from "vitest";
import { client, newSite, refused } from "../../support/plinth.ts";
import { condition, fill, ids, newStore, searchAll, take, where } from "../../support/store.ts";

const TEXTS = {
  ivan: "Иван Петров",
  habit: "El Hábito",
  decomposed: "Cafe\u0301 crème",
  street: "Große Straße in Łódź",
  tea: "green\n  tea, tea-towels",
  signs: "100% a_b c\\d 'e' \"f\" .*[g]",
  steam: "steam 1000 aXb",
  greek: "ΟΔΟΣ",
  chinese: "北京欢迎你",
  mine: "мой",
};

describe.each([
  ["unindexed", []],
  ["indexed", [{ name: "t", wordsIndexed: true, indexed: true }]],
])("text, %s", async (_, fields) => {
  const store = await newStore();
  await store.defineCollection({ collection: "/A", fields });
  await fill(store, Object.fromEntries(Object.entries(TEXTS).map(([id, t]) => [`/A/${id}`, { t }])));

  test.each([
    ["WORD", "иван", "ivan"],
    ["WORD", "habito", "habit"],
    ["WORD", "CAFÉ", "decomposed"],
    ["WORD", "cre\u0300me", "decomposed"],
    ["WORD", "grosse strasse", "street"],
    ["WORD", "lodz", "street"],
    ["WORD", "οδος", "greek"],
    ["WORD", "green tea", "tea"],
    ["WORD", "tea-towels", "tea"],
    ["WORD", "tea towels", ""],
    ["WORD", "мои", ""],
    ["WORD", "a_b", "signs"],
    ["WORD", "", ""],
    ["WORD_START", "ПЕТ", "ivan"],
    ["WORD_START", "tea", "tea"],
    ["WORD_START", "100%", "signs"],
    ["CONTAINS", "tea", "steam tea"],
    ["CONTAINS", "欢迎你", "chinese"],
    ["CONTAINS", "етро", "ivan"],
    ...["%", "_", "c\\d", "'e'", '"f"', ".*[", "\\"].map((text) => ["CONTAINS", text, "signs"]),
    ["CONTAINS", "a.b", ""],
    ["STARTS_WITH", "100%", "signs"],
    ["STARTS_WITH", "el", ""],
  ])("%s %j finds %j", async (operator, value, wanted) => {
    expect((await ids(store, { collection: "/A", filter: condition("t", operator, value) })).join(" ")).toBe(wanted);
  });
});

test("a text too rich for the word index is still found", async () => {
  const store = await newStore();
  await store.defineCollection({ collection: "/A", fields: [{ name: "t", wordsIndexed: true }] });
  await fill(store, {
    "/A/rich": { t: Array.from({ length: 70_000 }, (_, n) => n.toString(36)).join(" ") },
    "/A/long": { t: "z".repeat(9000) },
  });
  expect(await ids(store, { collection: "/A", filter: where('t wq "1hzz"') })).toEqual(["rich"]);
  expect(await ids(store, { collection: "/A", filter: where("t wq :t", { t: "z".repeat(9000) }) })).toEqual(["long"]);
});

test.each([
  "50%_x",
  "it's",
  'say "hi"',
  "back\\slash",
  "$.[*]?(@)",
  "a.b",
  "x/y",
  "#id",
  "-n",
  "tick`tock",
  "",
  "constructor",
  "0",
])("the field name %j is plain text", async (name) => {
  const store = await newStore();
  const field = `\`${name.replaceAll("`", "``")}\``;
  await fill(store, { "/A/1": { [name]: "b" }, "/A/2": { [name]: "A" }, "/A/3": { other: "a" } });
  expect(await ids(store, { collection: "/A", filter: where(`${field} cs "a"`) })).toEqual(["2"]);
  await store.defineCollection({ collection: "/A", fields: [{ name: field, collation: "COLLATION_IGNORE_CASE" }] });
  expect(
    await ids(store, { collection: "/A", filter: condition(field, "LE", "B"), orderBy: [field], pageSize: 1 }),
  ).toEqual(["2", "1"]);
});

describe("a shop", async () => {
  const store = await newStore();
  await store.defineCollection({
    collection: "/C/*/Orders",
    fields: [
      { name: "at", type: "FIELD_TYPE_TIME" },
      { name: "status", collation: "COLLATION_IGNORE_CASE" },
    ],
  });
  await fill(store, {
    "/C/a": { age: 30, address: { city: "Rye" }, tags: ["x", "y"], items: [{ sku: 1 }, { sku: 2 }] },
    "/C/b": { age: "30", address: null, tags: ["y", "y"] },
    "/C/c": { age: 41 },
    "/C/a/Orders/1": { status: "paid", total: 5, at: "2030-01-01T01:00:00+02:00" },
    "/C/a/Orders/2": { status: "open", total: 50.1, at: "2029-12-31T23:30:00Z" },
    "/C/c/Orders/3": { status: "PAID", total: 70.2 },
  });

  test.each([
    ["/C", "age = 30", "a"],
    ["/C", "age != 30", "b c"],
    ["/C", "age gele (30, 41) and not age == 41", "a"],
    ["/C", "age = 41 or age = 30 and tags = 'z'", "c"],
    ["/C", "age in []", ""],
    ["/C", "age IN :ages", "a c"],
    ["/C", "address exists", "a"],
    ["/C", "address = null", "b"],
    ["/C", "address = :address", "a"],
    ["/C", 'address.city = "R\\u0079e" and items.sku = 2', "a"],
    ["/C", 'tags ne ["x", "z"]', "b c"],
    ["/C", '#id in ["c", "a", "nobody"]', "a c"],
    ["/C", '#id wq "B" and #create_time > "2020-01-01T00:00:00Z"', "b"],
    ["/C", 'Orders/status = "Paid" and Orders/total > 10', "a c"],
    ["/C/*/Orders", 'at < "2029-12-31T23:15:00Z"', "1"],
    ["/C/*/Orders", "../age > 35", "3"],
    ["/C/a/Orders", 'status = "PAID"', "1"],
  ])("in %s, %s finds %j", async (collection, text, wanted) => {
    const filter = where(text, { ages: [30, 41], address: { city: "Rye" } });
    expect((await ids(store, { collection, filter })).join(" ")).toBe(wanted);
  });

  test("a child filter needs one child to pass it all", async () => {
    const filter = {
      kind: { $case: "child", value: { collection: "Orders", filter: where('status = "paid" and total > 10') } },
    };
    expect(await ids(store, { collection: "/C", filter })).toEqual(["c"]);
  });

  test("orders by instants, with the missing lowest; skips, counts and drops duplicates", async () => {
    const collection = "/C/*/Orders";
    expect(await ids(store, { collection, orderBy: ["at"], pageSize: 1 })).toEqual(["3", "1", "2"]);
    expect(await ids(store, { collection: "/C", orderBy: ["-#id"], pageSize: 1 })).toEqual(["c", "b", "a"]);
    expect(await ids(store, { collection, orderBy: ["-total"], skip: 1, pageSize: 1 })).toEqual(["2", "1"]);
    const page = await store.search({
      collection,
      orderBy: ["-total"],
      distinct: "status",
      count: true,
      pageSize: 1,
      fields: ["total"],
    });
    expect([page.totalSize, page.objects.map(({ fields }) => fields)]).toEqual([2, [{ total: 70.2 }]]);
  });

  test("a token fits only its own search", async () => {
    const request = { collection: "/C", filter: where("age exists"), orderBy: ["age"] };
    const { nextPageToken: pageToken } = await store.search({ ...request, pageSize: 1 });
    for (const other of [{ collection: "/D" }, { filter: undefined }, { orderBy: ["-age"] }, { distinct: "age" }]) {
      await refused(store.search({ ...request, ...other, pageToken }), "FIELD_INVALID", { field: "page_token" });
    }
    expect((await store.search({ ...request, pageToken, count: true })).objects).toHaveLength(2);
  });

  test("aggregates", async () => {
    const of = ($case, value, maxValues = 0) => ({ kind: { $case, value }, maxValues });
    const aggregations = [
      of("sum", "total"),
      of("minimum", "at"),
      of("maximum", "total"),
      of("maximum", "none"),
      of("countBy", "status", 1),
    ];
    const { objectCount, results } = await store.aggregate({ collection: "/C/*/Orders", aggregations });
    expect([objectCount, ...results.map(({ value }) => value)]).toEqual([
      3,
      125.3,
      "2029-12-31T23:00:00.000Z",
      70.2,
      undefined,
      undefined,
    ]);
    expect(results[4]).toMatchObject({ valueCounts: [{ value: "PAID", objectCount: 2 }], moreValues: true });
    const facets = await store.aggregate({
      collection: "/C",
      filter: where("tags exists"),
      aggregations: [of("countBy", "tags"), of("sum", "age")],
    });
    expect(facets).toMatchObject({
      objectCount: 2,
      results: [
        {
          valueCounts: [
            { value: "y", objectCount: 2 },
            { value: "x", objectCount: 1 },
          ],
          moreValues: false,
        },
        { value: 30 },
      ],
    });
    await refused(store.aggregate({ collection: "/C", aggregations: [{}] }), "FIELD_INVALID", {
      field: "aggregations[0]",
    });
  });

  const nested = (depth) =>
    depth ? { kind: { $case: "negate", value: nested(depth - 1) } } : condition("a", "EXISTS");
  test.each([
    ["FIELD_INVALID", { field: "filter" }, {}],
    ["FIELD_INVALID", { field: "filter.condition.operator" }, condition("a", "UNSPECIFIED", 1)],
    ["FIELD_INVALID", { field: "filter.condition.values" }, condition("a", "GE_LT", 1)],
    ["FIELD_INVALID", { field: "filter.condition.values" }, condition("a", "EXISTS", true)],
    ["FIELD_INVALID", { field: "filter.condition.values" }, condition("Orders/at", "LT", "yesterday")],
    ["FIELD_INVALID", { field: "filter.condition.values[0]" }, condition("a", "EQ", "\0")],
    ...["", `${"a.".repeat(100)}a`, "a..b", "`a", "#size", "a.b/c", "../a"].map((name) => [
      "FIELD_INVALID",
      { field: "filter.condition.field" },
      condition(name, "EXISTS"),
    ]),
    ["LIMIT_EXCEEDED", { limit: "filter_depth" }, nested(16)],
    ["LIMIT_EXCEEDED", { limit: "filter_depth" }, where("(".repeat(50_000))],
    ["LIMIT_EXCEEDED", { limit: "filter_conditions" }, where(Array(201).fill("a = 1").join(" or "))],
    [
      "LIMIT_EXCEEDED",
      { limit: "filter_conditions" },
      where(
        Array(20)
          .fill(`${"a/".repeat(13)}x = 1`)
          .join(" or "),
      ),
    ],
    ["LIMIT_EXCEEDED", { limit: "filter_values" }, where("a in :many", { many: Array(10_001).fill(1) })],
  ])("a wrong filter is %s with %j", async (reason, metadata, filter) => {
    await refused(store.search({ collection: "/C", filter }), reason, metadata);
  });

  test.each([
    ["", 1],
    ["age", 4],
    ["age like 3", 5],
    ["😀 = paid", 5],
    ['name = "open', 8],
    ["a = 1 b = 2", 7],
    ["(a = 1", 7],
    ["a = :missing", 5],
    ["a = 1 and b..c = 2", 11],
    ['a = "x\\q"', 7],
    ['a = "\\u0000"', 5],
    ["a = 1e999", 5],
    ["a in [1, 2)", 11],
  ])("the expression %j is wrong at position %d", async (text, position) => {
    const metadata = { field: "filter.expression.text", position: `${position}` };
    const error = await refused(store.search({ collection: "/C", filter: where(text) }), "FIELD_INVALID", metadata);
    expect(error.message).toContain(`position ${position}`);
  });
});

test.each([
  ["rank", false],
  ["rank", true],
  ["-rank", false],
  ["-rank", true],
])(
  "paging by %s over ties (indexed: %s), with writes between pages, returns each object once",
  async (order, indexed) => {
    const store = await newStore();
    await store.defineCollection({ collection: "/A", fields: [{ name: "rank", indexed }] });
    const stable = Array.from({ length: 40 }, (_, n) => `k${n}`);
    await fill(store, Object.fromEntries(stable.map((id, n) => [`/A/${id}`, { rank: n % 3 }])));
    let round = 0;
    const objects = await searchAll(store, { collection: "/A", orderBy: [order], pageSize: 7 }, async () => {
      if (round) await store.deleteObject({ path: `/A/a${round}` });
      round++;
      await fill(store, {
        [`/A/a${round}`]: { rank: round % 3 },
        [`/A/z${round}`]: { rank: 1 },
        [`/A/k${round}`]: { touched: true },
      });
    });
    const seen = objects.map(({ id }) => id);
    expect(new Set(seen).size).toBe(seen.length);
    expect(seen).toEqual(expect.arrayContaining(stable));
  },
);

test("a page of large objects ends early, unless they are cut down", async () => {
  const store = await newStore();
  await fill(store, Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`/A/${n}`, { n, text: "x".repeat(900_000) }])));
  expect((await store.search({ collection: "/A" })).objects).toHaveLength(3);
  expect(await ids(store, { collection: "/A", fields: ["text"] })).toHaveLength(5);
  expect((await store.search({ collection: "/A", fields: ["n"] })).objects).toHaveLength(5);
});

test("pages and exports fit a client's default 4 MiB, with many numbers and with long sort values", async () => {
  const { site } = await newSite();
  const store = client({ site, channelOptions: { "grpc.max_receive_message_length": 4 * 2 ** 20 } }).objectStore;
  for (let n = 0; n < 10; n++) await fill(store, { [`/A/${n}`]: { digits: Array(45_000).fill(7) } });
  for (let n = 0; n < 4; n++) await fill(store, { [`/B/${n}`]: { text: "x".repeat(1_000_000) } });
  expect(await ids(store, { collection: "/A" })).toHaveLength(10);
  expect(await ids(store, { collection: "/B", orderBy: ["text"] })).toHaveLength(4);
  expect((await take(store.export({ path: "/A" }))).at(-1).exportedCount).toBe(10);
});
