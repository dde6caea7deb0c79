import { expect, test } from "vitest";
import { asOf, inMs, newContent, PREVIEW, ref } from "../../support/content.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { fill, where } from "../../support/store.ts";

const text = (name, more = {}) => ({ name, type: "FIELD_TYPE_TEXT", ...more });
const json = (entries) =>
  Object.fromEntries(Object.entries(entries).map(([key, fields]) => [key, JSON.stringify(fields)]));
const countBy = (value) => ({ kind: { $case: "countBy", value } });

async function newBlog() {
  const content = await newContent();
  const { site, editor } = content;
  await fill(site.objectStore, {
    "/Products/kettle": { price: 30 },
    "/Products/mug": { price: 5 },
    "/Costs/k": { sum: 9 },
  });
  await site.collection("/Products").define({ fields: [text("cost", { references: "/Costs" })] });
  await site.objectStore.putObject({ path: "/Products/kettle", fields: { price: 30, cost: "k" } });
  await editor.defineContentType({
    prefix: "authors/",
    fields: [text("name", { indexed: true }), text("favourite", { references: "/Products" })],
  });
  await editor.defineContentType({
    prefix: "articles/",
    searchLanguage: "en",
    fields: [
      text("title", { searchWeight: 3, indexed: true, wordsIndexed: true }),
      { name: "body", type: "FIELD_TYPE_MARKDOWN", searchWeight: 1 },
      text("tags", { list: true, indexed: true }),
      { name: "views", type: "FIELD_TYPE_INTEGER", indexed: true },
      text("author", { references: "authors/" }),
      text("product", { references: "/Products" }),
    ],
  });
  await content.release(
    json({
      "authors/ann": { name: "Ann", favourite: "mug" },
      "articles/tea": {
        title: "Green tea",
        body: "Water and leaves",
        tags: ["drink"],
        views: 3,
        author: "ann",
        product: "kettle",
      },
      "articles/pot": {
        title: "Water pot",
        body: "For [tea](plinth:entry/articles/tea), green",
        tags: ["tool"],
        views: 2,
        product: "mug",
      },
      "articles/cup": {
        title: "A cup",
        body: "Water, water and tea",
        tags: ["tool", "drink"],
        views: 1,
        author: "ann",
      },
    }),
  );
  return content;
}

test("drafts and scheduled versions change no part of a search by a content:read key", async () => {
  const { editor, visitor, release, save } = await newBlog();
  const past = asOf(new Date(Date.now() - 1));
  const aggregations = [countBy("tags"), countBy("title"), { kind: { $case: "maximum", value: "views" } }];
  const searches = [
    {},
    { prefix: "articles/s" },
    { prefix: "authors/" },
    { orderBy: ["-views"] },
    { orderBy: ["title"], distinct: "author" },
    { orderBy: ["-#update_time"], skip: 1 },
    { expand: ["author", "body"] },
    ...['tags = "secret"', 'author.name = "Secret"', 'author.name != "Ann"', '#id = "secret"', "views > 2"].map(
      (one) => ({
        filter: where(one),
      }),
    ),
    ...["title", "body"].map((field) => ({
      filter: { kind: { $case: "condition", value: { field, operator: "OPERATOR_WORD", values: ["secret"] } } },
    })),
    // The hidden texts would make "green" common, "watter" a word, and "secret tea" a full match.
    ...["secret", "secrat", "sec", "watter", "secret tea", "tea"].map((query) => ({ query, highlight: true })),
    { query: "green water", queryMatch: "QUERY_MATCH_ANY" },
    { query: "water", orderBy: ["views"] },
    { orderBy: ["author.name"] },
    { expand: ["secret"] },
  ];
  /** A token is encrypted afresh each time, so its length and the pages that it leads to stand for it. */
  async function pages(request, pageToken = "") {
    const { nextChangeTime, nextPageToken, ...page } = await visitor.searchContent({ ...request, pageToken });
    return [page, nextPageToken.length, ...(nextPageToken ? await pages(request, nextPageToken) : [])];
  }
  const observe = () =>
    Promise.all(
      searches.flatMap((search) =>
        [{}, { view: past }, { locale: "de-CH", aggregations }].map((more) =>
          pages({ prefix: "articles/", count: true, pageSize: 2, ...search, ...more }).catch(
            ({ reason, message, metadata }) => ({ reason, message, metadata }),
          ),
        ),
      ),
    );
  const before = await observe();
  expect(before.filter((outcome) => outcome.reason)).toHaveLength(6);
  expect(JSON.stringify(before)).toContain('"correctedQuery":"water"');

  const secret = { title: "Secret tea", body: "green watter ".repeat(40), tags: ["secret"], views: 99, author: "bob" };
  const hidden = json({
    "authors/ann": { name: "Secret" },
    "authors/bob": { name: "Secret" },
    ...Object.fromEntries(["tea", "cup@de", "secret", "secret2", "secret3@de"].map((id) => [`articles/${id}`, secret])),
  });
  await release(hidden, { publishTime: inMs(3_600_000) });
  await editor.unpublish({ items: [ref("articles/pot")], publishTime: inMs(7_200_000) });
  expect(await observe()).toEqual(before);
  await save(
    json({ "articles/cup": secret, "articles/pot@de-CH": secret, "articles/sketch": { title: "secret ".repeat(200) } }),
  );
  expect(await observe()).toEqual(before);

  const preview = await editor.searchContent({ prefix: "articles/", view: PREVIEW, query: "secret", count: true });
  expect(preview.totalSize).toBe(5);
});

test("a preview and the future need content:preview or a preview token, on every page", async () => {
  const { editor, visitor, save } = await newBlog();
  await save(json({ "articles/zen": { title: "Secret" } }));
  const request = { prefix: "articles/", pageSize: 3 };
  for (const view of [PREVIEW, asOf(inMs(60_000))]) {
    await refused(visitor.searchContent({ ...request, view }), "SCOPE_MISSING", { scope: "content:preview" });
    const { nextPageToken: pageToken } = await editor.searchContent({ ...request, view, pageSize: 1 });
    await refused(visitor.searchContent({ ...request, view, pageToken }), "SCOPE_MISSING");
    await refused(visitor.searchContent({ ...request, pageToken }), "FIELD_INVALID", { field: "page_token" });
  }
  const view = { previewToken: (await editor.createPreviewToken({})).previewToken };
  const { nextPageToken: pageToken } = await visitor.searchContent({ ...request, view });
  expect((await visitor.searchContent({ ...request, view, pageToken })).entries).toMatchObject([{ id: "zen" }]);
  await editor.revokePreviewTokens({});
  await expect(visitor.searchContent({ ...request, view, pageToken })).rejects.toThrow(/preview/);
});

test("a filter or an expansion that reaches objects needs objects:read, and sees only the key's paths", async () => {
  const { site, visitor } = await newBlog();
  const prefix = "articles/";
  for (const more of [
    { expand: ["product"] },
    { expand: ["author.favourite"] },
    { filter: where("product.price > 1") },
    { filter: where('#id = "none" and not author.favourite.price > 1') },
  ])
    await refused(visitor.searchContent({ prefix, ...more }), "SCOPE_MISSING", { scope: "objects:read" });
  expect((await visitor.searchContent({ prefix, filter: where('product = "mug"') })).entries).toHaveLength(1);

  async function reached(paths) {
    const { content } = await newKey(site, ["content:read", "objects:read"], { paths });
    const ids = async (filter) =>
      (await content.searchContent({ prefix, filter: where(filter) })).entries.map(({ id }) => id);
    const page = await content.searchContent({ prefix, expand: ["product.cost", "author.favourite"] });
    expect([page.entries.length, page.includedEntries.length]).toEqual([3, 1]);
    return [
      page.includedObjects.map(({ path }) => path).sort(),
      await ids("product.price > 1"),
      await ids("product.cost.sum = 9"),
      await ids("author.favourite.price = 5"),
    ];
  }
  expect(await reached([])).toEqual([
    ["/Costs/k", "/Products/kettle", "/Products/mug"],
    ["pot", "tea"],
    ["tea"],
    ["cup", "tea"],
  ]);
  expect(await reached(["/Products/kettle"])).toEqual([["/Products/kettle"], ["tea"], [], []]);
  expect(await reached(["/Costs"])).toEqual([[], [], [], []]);
});
