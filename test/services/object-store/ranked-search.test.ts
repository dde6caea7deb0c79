// Ranked search as a visitor meets it, through the SDK.
import fc from "fast-check";
import { expression, splitHighlights, where } from "plinth-sdk";
import { describe, expect, test } from "vitest";
import { newSite, refused } from "../../support/plinth.ts";
import { fill, take } from "../../support/store.ts";

const site = await newSite();
const text = (name, searchWeight, more = {}) => ({ name, type: "FIELD_TYPE_TEXT", searchWeight, ...more });
const FIELDS = [text("title", 3), text("body", 1)];
const ALL = { queryMatch: "QUERY_MATCH_ALL" };
let collections = 0;

/** Makes a collection of these objects, of which a text stands for the title. `find` gives a query's ids in order. */
async function searchable(objects, definition = {}) {
  const collection = site.collection(`/C${collections++}`);
  await collection.define({ fields: FIELDS, searchLanguage: "en", ...definition });
  const entries = Object.entries(objects).map(([id, one]) => [
    `${collection.path}/${id}`,
    typeof one === "string" ? { title: one } : one,
  ]);
  await fill(site.objectStore, Object.fromEntries(entries));
  const find = async (query, more = {}) => (await take(collection.search({ query, ...more }))).map(({ id }) => id);
  return { collection, find };
}

const marked = (value, ranges) =>
  splitHighlights(value, ranges)
    .map((part) => (part.isMatch ? `[${part.text}]` : part.text))
    .join("");

describe("ranking", () => {
  // The expected winner has the last id, so that the order by path cannot pass for relevance.
  test.each([
    ["a heavier field", "kettle", { title: "blue pot", body: "red kettle" }, { title: "red kettle", body: "blue pot" }],
    ["a shorter text", "kettle", "kettle with lid spout handle whistle", "kettle lid"],
    ["a repeated word", "kettle", "kettle lid spout", "kettle lid kettle"],
    ["an exact word over a stem", "glazed ", "glazing bowl", "glazed bowl"],
    ["an exact word over a prefix", "tea", "teapot blue", "tea blue"],
    ["an exact word over a typo", "batter ", "butter dish", "batter dish"],
    ["a phrase over scattered words", "green tea ", "tea cup lid green", "cup green tea lid"],
  ])("prefers %s", async (_, query, a, z) => {
    expect(await (await searchable({ a, z })).find(query)).toEqual(["z", "a"]);
  });

  test("an exact word wins even where it is common and the other form is rare", async () => {
    const common = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`z${n}`, "glazed bowl"]));
    const { find } = await searchable({ a: "glazing bowl", b: "grazed bowl", c: "glazedware bowl", ...common });
    expect((await find("glazed")).slice(30).sort()).toEqual(["a", "b", "c"]);
  });

  test("a rare word counts for more, and ties go by path", async () => {
    const { find } = await searchable({ c: "blue cup", a: "blue jug", b: "blue pot", z: "amber jar" });
    expect(await find("blue amber", { queryMatch: "QUERY_MATCH_ANY" })).toEqual(["z", "a", "b", "c"]);
  });
});

describe("matching", async () => {
  const { collection, find } = await searchable({
    mug: { title: "Amber mug", body: "Dipped in our glaze", note: "unsearched" },
    teapot: "Cobalt teapot",
    shirt: "T-shirt",
    plan: "plan_premium",
    cafe: "Café crème",
    baker: "O’Brien's loaf",
    code: "Model XK4500 12345",
    long: "Dishwasher",
    band: "The Who",
    ja: "新しいiPhoneケースを買いました",
    zh: "我们在北京大学学习",
    ko: "서울에서 커피를 마셨다",
    th: "ฉันชอบกินข้าวผัดมาก",
  });

  test.each([
    ...[
      "mugs",
      "MUG amber",
      "amber glaze",
      "glazing dips",
      "the amber mug",
      '"amber mug"',
      "“amber mug”",
      '"amber mu',
    ].map((query) => [query, "mug"]),
    ...['"mug amber"', '"mug dipped"', "unsearched", "mog ", "amb mug", "amb "].map((query) => [query, ""]),
    ...["teapto", "teapo", "cobalt t", "taepot ", "teappot ", "tepot ", "xeapot "].map((query) => [query, "teapot"]),
    ["taepto ", ""],
    ["dihswashre ", "long"],
    ["dihswsahre ", ""],
    ...["xk4500", "XK45", "12345"].map((query) => [query, "code"]),
    ...["xk4501", "12346", "12354"].map((query) => [query, ""]),
    ...["t shirt", "tshirt", "t-shirt", "shirts"].map((query) => [query, "shirt"]),
    ...["premium", "plan premium", "plan_premium"].map((query) => [query, "plan"]),
    ...["CAFE creme", "cafe\u0301 "].map((query) => [query, "cafe"]),
    ...["o'brien", "obrien", "O’Briens"].map((query) => [query, "baker"]),
    ["the who", "band"],
    ...["iphone", "ケース", "iPhoneケース"].map((query) => [query, "ja"]),
    ...["北京", "大学"].map((query) => [query, "zh"]),
    ["京北", ""],
    ...["서울", "커피"].map((query) => [query, "ko"]),
    ["ข้าวผัด", "th"],
  ])("%j finds %j", async (query, ids) => {
    expect((await find(query, ALL)).join()).toBe(ids);
  });

  test("partial matches come only if nothing has all words, and the response says so", async () => {
    expect(await collection.page({ query: "amber mug" })).toMatchObject({ docs: [{ id: "mug" }], partial: false });
    const some = await collection.page({ query: "cobalt amber mug", count: true });
    expect(some).toMatchObject({ partial: true, totalSize: some.docs.length });
    expect(some.docs[0].id).toBe("mug");
    expect(await collection.count(undefined, { query: "cobalt amber mug" })).toBe(some.totalSize);
    expect(await collection.page({ query: "cobalt amber mug", ...ALL })).toMatchObject({ docs: [], partial: false });
    expect(await collection.page({ query: "zebra unicorn" })).toMatchObject({ docs: [], partial: false });
    expect(await find("cobalt amber mug", { queryMatch: "QUERY_MATCH_ANY" })).toEqual(["mug", "teapot"]);
  });

  test.each([
    ["cobalt teapto", "cobalt teapot"],
    ["cobalt teapot", ""],
    ["mugs", ""],
    ["teap", ""],
    ["zebra", ""],
  ])("%j is corrected to %j", async (query, correctedQuery) => {
    expect(await collection.page({ query })).toMatchObject({ correctedQuery });
  });

  test("a blank query is none, and leaves the response as it is without one", async () => {
    const request = { collection: collection.path, highlight: true };
    const plain = await site.objectStore.search(request);
    expect(plain.queryResult).toBeUndefined();
    expect(await site.objectStore.search({ ...request, query: " \t" })).toEqual(plain);
    expect(Object.keys(await collection.page())).toEqual(["docs", "nextPageToken", "totalSize", "facets"]);
  });

  test("no text is a syntax error", async () => {
    const pieces = fc.constantFrom(
      ..."\"'()*-:\\%_&|!<> \n\u0301\u200d",
      "mug",
      "AND",
      "😀",
      "北",
      "ข้",
      "__proto__",
      "constructor",
    );
    const queries = fc.oneof(fc.string({ unit: pieces }), fc.string({ unit: "grapheme" }));
    await fc.assert(
      fc.asyncProperty(queries, async (query) => {
        const { docs, totalSize } = await collection.page({ query, highlight: true, count: true });
        expect(docs).toHaveLength(totalSize);
      }),
      { numRuns: 60, seed: 1 },
    );
    expect(await find("?!")).toEqual([]);
  });

  test("what cannot be searched is refused with the cause", async () => {
    expect(await find("😀".repeat(512))).toEqual([]);
    await refused(find("x".repeat(513)), "LIMIT_EXCEEDED", { limit: "query_characters" });
    await refused(find("mug", { highlight: true, snippetLength: 1001 }), "FIELD_INVALID", { field: "snippet_length" });
    await refused(site.collection("/Undefined").page({ query: "mug" }), "FIELD_INVALID", { field: "query" });
  });

  test("the word operators keep their meaning", async () => {
    const counts = ["mug", "mugs", "premium"].map((word) => collection.count(where("title").word(word)));
    expect(await Promise.all(counts)).toEqual([1, 0, 0]);
  });
});

describe("languages", () => {
  test.each([
    ["de", "Käse", "kaese "],
    ["de-CH", "Häuser", "haus "],
    ["fr", "l'église des chevaux", "eglise cheval "],
    ["es", "canciones", "canción "],
    ["ru", "красивые книги", "красивая книга "],
    ["sv", "bilarna", "bil "],
    ["tr", "KİTAPLAR", "kitap "],
    ["ja", "東京の天気", "天気"],
  ])("in %s, %j is found by %j", async (searchLanguage, a, query) => {
    expect(await (await searchable({ a, b: "other" }, { searchLanguage })).find(query, ALL)).toEqual(["a"]);
  });

  test("without a language there are no stems", async () => {
    expect(await (await searchable({ a: "mug" }, { searchLanguage: "" })).find("mugs ")).toEqual([]);
  });

  test("each object can have its own", async () => {
    const objects = { de: { title: "Häuser", lang: "de" }, en: "mugs", odd: { title: "Häuser mugs", lang: "no tag" } };
    const { collection, find } = await searchable(objects, {
      fields: [...FIELDS, text("lang", 0)],
      searchLanguageField: "lang",
    });
    expect([await find("haus "), await find("mug ")]).toEqual([["de"], ["en"]]);
    await collection.patch("odd", { lang: "de-AT" });
    expect((await find("haus ")).sort()).toEqual(["de", "odd"]);
  });

  test("synonyms go both ways or one, may be phrases, and change at once", async () => {
    const synonyms = [
      { terms: ["sofa", "couch"] },
      { terms: ["NYC", "New York"] },
      { terms: ["drink", "tea"], oneWay: true },
    ];
    const objects = {
      couch: "couches",
      sofa: "sofa",
      ny: "New York map",
      york: "York is new",
      drink: "drink",
      tea: "tea",
    };
    const { collection, find } = await searchable(objects, { synonyms });
    const found = await Promise.all(["sofa", "couches", "nyc map", "nyc", "drink", "tea"].map((query) => find(query)));
    expect(found.map(String)).toEqual(["sofa,couch", "couch,sofa", "ny", "ny", "drink,tea", "tea"]);
    await collection.define({ fields: FIELDS, searchLanguage: "en", replace: true });
    expect(await find("sofa")).toEqual(["sofa"]);
  });
});

describe("highlights", async () => {
  const fields = [
    ...FIELDS,
    text("html", 1, { type: "FIELD_TYPE_HTML" }),
    text("markdown", 1, { type: "FIELD_TYPE_MARKDOWN" }),
    { name: "parts", type: "FIELD_TYPE_OBJECT", list: true, fields: [text("tags", 1, { list: true })] },
  ];
  const stored = {
    title: "😀 Amber <mugs>",
    body: `${"Some other words come first. ".repeat(20)}Here is the kettle. ${"And more follow. ".repeat(20)}`,
    html: '<p class="secret">Salt &amp; <b>pepper</b></p><p>caf&eacute;</p><script>tracker()</script>',
    markdown: "# Care\n\nSee **the [manual](https://example.com/hidden)**.",
    parts: [{ tags: ["red"] }, { tags: ["round", "lid"] }],
  };
  const { collection, find } = await searchable({ a: stored }, { fields });
  const highlightsOf = async (query, more = {}) =>
    (await collection.page({ query, highlight: true, ...more })).docs[0].highlights;

  test("markup is not searched, and a phrase does not span a list's elements", async () => {
    for (const query of ["secret", "tracker", "amp", "hidden", "https", '"round lid"'])
      expect(await find(query), query).toEqual([]);
    for (const query of ['"salt pepper"', "cafe ", '"the manual"', "round lid"])
      expect(await find(query), query).toEqual(["a"]);
  });

  test.each(["amber mug", "ambre mu"])("of %j are offsets in code points", async (query) => {
    const [{ field, ranges }, ...others] = await highlightsOf(query);
    expect([field, ranges[0], others]).toEqual(["title", { start: 2, end: 7 }, []]);
    expect(marked(stored.title, ranges)).toBe("😀 [Amber] <[mugs]>");
  });

  test("a snippet is plain text, while the ranges are in the stored text", async () => {
    const [html, markdown] = await highlightsOf("pepper manual");
    expect(marked(stored.html, html.ranges)).toContain("<b>[pepper]</b>");
    expect(marked(html.snippet.text, html.snippet.ranges)).toMatch(/^Salt & \[pepper\]\s+café$/);
    expect(marked(markdown.snippet.text, markdown.snippet.ranges)).toMatch(/^Care\s+See the \[manual\]\.$/);
  });

  test("a snippet is the passage around the match, even of a field that is not returned", async () => {
    const [{ snippet }] = await highlightsOf("kettle", { snippetLength: 50, fields: ["title"] });
    expect(snippet).toMatchObject({ moreBefore: true, moreAfter: true });
    expect(snippet.text.length).toBeLessThanOrEqual(50);
    expect(marked(snippet.text, snippet.ranges)).toContain("the [kettle]");
  });

  test("name the element of a list, and come only on request", async () => {
    expect(await highlightsOf("lid")).toMatchObject([{ field: "parts.tags", indexes: [1, 1] }]);
    expect(await highlightsOf("lid", { highlight: false })).toBeUndefined();
  });
});

describe("with the rest of a search", async () => {
  await site.collection("/Makers").put("m", { name: "Ann" });
  const product = (n) => ({
    title: `${n % 2 ? "blue" : "red"} ${n < 20 ? "mug" : "jug"}${" x".repeat(n % 7)}`,
    n,
    kind: n < 20 ? "mug" : "jug",
    maker: "m",
  });
  const objects = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`p${n}`, product(n)]));
  const fields = [
    ...FIELDS,
    { name: "n", type: "FIELD_TYPE_INTEGER", indexed: true },
    text("kind", 0),
    { name: "maker", references: "/Makers" },
  ];
  const { collection, find } = await searchable(objects, {
    fields,
    strict: true,
    searchDefaults: { orderBy: ["-n"] },
    rules: { read: expression`n < 4` },
  });
  const ranked = () => find("mug");

  test("relevance comes before a default order, and `order_by` before relevance", async () => {
    expect((await ranked()).slice(0, 3)).toEqual(["p0", "p14", "p7"]);
    expect(await find("blue jug", { orderBy: ["-n"], pageSize: 2 })).toEqual(["p29", "p27", "p25", "p23", "p21"]);
  });

  test("pages, `skip`, filters and `distinct` keep the order", async () => {
    const all = await ranked();
    expect(all).toHaveLength(20);
    expect(await find("mug", { pageSize: 3 })).toEqual(all);
    expect(await find("mug", { pageSize: 3, skip: 5 })).toEqual(all.slice(5));
    expect(await find("mug", { filter: where("n").ge(10), pageSize: 4 })).toEqual(all.filter((id) => id.length === 3));
    expect(await find("red", { distinct: "kind", pageSize: 1 })).toEqual(["p0", "p28"]);
    expect(await find("mug zebra", { pageSize: 3 })).toEqual(all);
  });

  test("a page token serves only its query", async () => {
    const { nextPageToken: pageToken } = await collection.page({ query: "mug", pageSize: 1 });
    await expect(collection.page({ query: "jug", pageToken })).rejects.toMatchObject({ status: "INVALID_ARGUMENT" });
  });

  test("`expand`, `count` and facets apply to the matches", async () => {
    const page = await collection.page({
      query: "blue",
      expand: ["maker"],
      facets: { kind: ["jug"] },
      count: true,
      highlight: true,
    });
    expect(page.totalSize).toBe(5);
    expect(page.facets.kind).toEqual([
      { value: "mug", objectCount: 10 },
      { value: "jug", objectCount: 5 },
    ]);
    expect(page.docs[0]).toMatchObject({
      fields: { maker: { fields: { name: "Ann" } } },
      highlights: [{ field: "title" }],
    });
  });

  test("a filter decides what is partial, but a chosen facet only narrows", async () => {
    const filtered = await collection.page({ query: "blue mug", filter: where("kind").eq("jug"), count: true });
    expect(filtered).toMatchObject({ partial: true, totalSize: 5 });
    const chosen = await collection.page({ query: "blue mug", facets: { kind: ["jug"] } });
    expect(chosen).toMatchObject({ docs: [], partial: false, facets: { kind: [{ value: "mug", objectCount: 10 }] } });
  });

  test("rules decide the matches, the flag and the correction", async () => {
    const visitor = collection.as("");
    expect(await visitor.page({ query: "blue jug", count: true })).toMatchObject({ totalSize: 2, partial: true });
    expect(await visitor.page({ query: "jug" })).toMatchObject({ docs: [], partial: false, correctedQuery: "" });
  });

  test("a pattern searches across parents, and one parent's collection only its own", async () => {
    await site.collection("/Shops/*/Items").define({ fields: FIELDS });
    await fill(site.objectStore, {
      "/Shops/a": {},
      "/Shops/b": {},
      "/Shops/a/Items/1": { title: "red teapot" },
      "/Shops/b/Items/2": { title: "red" },
    });
    const count = (path, query) => site.collection(path).count(undefined, { query });
    expect([await count("/Shops/*/Items", "red"), await count("/Shops/b/Items", "red")]).toEqual([2, 1]);
    expect(await site.collection("/Shops/b/Items").page({ query: "red teapto" })).toMatchObject({
      partial: true,
      correctedQuery: "",
    });
    await site.collection("/Shops").delete("a", { recursive: true });
    expect(await count("/Shops/*/Items", "teapot")).toBe(0);
  });
});

describe("the index is never stale", () => {
  test("after a write, a failed commit, a deletion or an expiry", async () => {
    const fields = [...FIELDS, { name: "until", type: "FIELD_TYPE_TIME" }];
    const { collection, find } = await searchable({ a: "kettle" }, { fields, expiryField: "until" });
    expect(await find("kettle")).toEqual(["a"]);
    await collection.patch("a", { title: "teapot" });
    expect([await find("kettle"), await find("teapot")]).toEqual([[], ["a"]]);
    const writes = [
      { put: { path: `${collection.path}/b`, fields: { title: "teapot" } } },
      { delete: { path: "/None/x" } },
    ];
    await refused(site.objectStore.commit({ writes }), "NOT_FOUND");
    await collection.put("c", { title: "teapot", until: "2001-01-01T00:00:00Z" });
    expect(await find("teapot")).toEqual(["a"]);
    await collection.delete("a");
    expect(await collection.page({ query: "teapto" })).toMatchObject({ docs: [], correctedQuery: "" });
  });

  test("after a change of the definition", async () => {
    const objects = { a: { title: "red", body: "mugs" }, b: { title: "mugs", body: "red" } };
    const { collection, find } = await searchable(objects, { fields: [], searchLanguage: "" });
    const define = (fields, more = {}) => collection.define({ fields, replace: true, ...more });
    await define(FIELDS);
    expect([await find("mugs"), await find("mug ")]).toEqual([["b", "a"], []]);
    await define([text("title", 1), text("body", 5)], { searchLanguage: "en" });
    expect(await find("mug ")).toEqual(["a", "b"]);
    await define([text("name", 1, { renamedFrom: "title" })]);
    expect((await collection.page({ query: "mugs", highlight: true })).docs).toMatchObject([
      { id: "b", highlights: [{ field: "name" }] },
    ]);
    await site.objectStore.deleteDefinition({ collection: collection.path });
    await collection.put("b", { name: "jug" });
    await define([text("name", 1)]);
    expect([await find("mugs"), await find("jug")]).toEqual([[], ["b"]]);
  });
});

test("objects that a user may not read do not change the order of the others", async () => {
  const objects = { a: "alpha merger", b: "alpha divorce" };
  const { collection } = await searchable(objects, { rules: { read: "not secret exists" } });
  const asGuest = collection.as(await site.visit(""));
  const order = async (one) => (await one.page({ query: "merger divorce" })).docs.map(({ id }) => id);
  expect(await order(asGuest)).toEqual(["a", "b"]);
  await collection.put("c", { title: "merger plans", secret: true });
  expect(await order(asGuest)).toEqual(["a", "b"]);
  expect((await order(collection))[0]).toBe("b");
});

test("an order that is no text is refused", async () => {
  const { collection } = await searchable({ a: "shirt" });
  await refused(collection.page({ query: "shirt", orderBy: [{ field: "price" }] }), "FIELD_INVALID");
});
