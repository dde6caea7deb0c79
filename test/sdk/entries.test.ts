import { cacheSeconds, splitHighlights, where } from "plinth-sdk";
import { expect, test } from "vitest";
import { newSite } from "../support/plinth.ts";

const DAY = new Date("2030-01-31T00:00:00Z");
const titles = (docs) => docs.map(({ fields }) => fields.title);
const failure = (promise) =>
  promise.then(
    () => "no error",
    (error) => error.message,
  );

async function newBlog() {
  const site = await newSite();
  const [authors, articles] = [site.entries("authors/"), site.entries("articles/", { dates: ["date", "author.born"] })];
  await authors.define({ fields: [{ name: "name", type: "FIELD_TYPE_TEXT" }] });
  await articles.define({
    fields: [
      { name: "title", type: "FIELD_TYPE_TEXT", required: true, searchWeight: 1 },
      { name: "date", type: "FIELD_TYPE_TIME" },
      { name: "tags", type: "FIELD_TYPE_TEXT", list: true },
      { name: "author", references: "authors/" },
      { name: "shop", references: "/Shops" },
      { name: "body", type: "FIELD_TYPE_MARKDOWN" },
    ],
  });
  await site.collection("/Shops").put("kyoto", { city: "Kyoto" });
  await authors.saveDraft("ann", { name: "Ann", born: DAY });
  await authors.publish("ann");
  const body = "[Ann](plinth:entry/authors/ann)";
  const green = { title: "Green tea", date: DAY, tags: ["green", "hot"], author: "ann", shop: "kyoto", body };
  await articles.saveDraft("green", green);
  await articles.saveDraft("green", { title: "Grüner Tee", author: "ann" }, { locale: "de" });
  await articles.saveDraft("2030/black", { title: "Black tea", tags: ["black", "hot"] }, { locale: "en" });
  await articles.publish(["green", "2030/black"]);
  return { site, authors, articles };
}

test("entries are read by id, filter and page, in a locale with its fallback", async () => {
  const { site, articles } = await newBlog();
  const german = site.entries("articles/", { locale: "de-CH", fallback: ["en"] });
  const all = [];
  for await (const doc of german.search({ orderBy: ["-title"], pageSize: 1 })) all.push(doc);
  expect(titles(all)).toEqual(["Grüner Tee", "Black tea"]);
  expect(await german.getMany(["green", "none", "", null, "a\0", "x".repeat(200), "2030/black"])).toEqual(all);
  expect(all[1]).toMatchObject({ id: "2030/black", name: "articles/2030/black", locale: "en" });
  expect([await german.count(), await german.count(undefined, { fallback: [] })]).toEqual([2, 1]);
  expect([await german.get("none"), (await german.get("green", { locale: "" })).locale]).toEqual([undefined, ""]);
  const { docs } = await articles.page({ filter: where("date").eq("2030-01-31") });
  expect(docs.map(({ fields }) => fields.date)).toEqual([DAY]);
  expect([(await articles.definition()).prefix, await site.entries("a/").definition()]).toEqual([
    "articles/",
    undefined,
  ]);
  await site.content.saveDraft({ name: "hours", locale: "en", text: "nine" });
  expect(await site.texts(["hours"], { preview: true, locale: "de", fallback: ["en"] })).toEqual({ hours: "nine" });
});

test("getMany returns more entries than one page holds", async () => {
  const site = await newSite();
  const notes = site.entries("notes/", { preview: true });
  await notes.define({});
  const ids = Array.from({ length: 105 }, (_, at) => `${105 - at}`);
  await site.content.importContent([
    { versions: ids.map((id) => ({ name: `notes/${id}`, text: "{}", mimeType: "application/json" })) },
  ]);
  expect((await notes.getMany(ids)).map(({ id }) => id)).toEqual(ids);
});

test("a page has facets, a ranked query and highlights", async () => {
  const { articles } = await newBlog();
  const page = await articles.page({ locale: "en", query: "tea", highlight: true, facets: { tags: ["black"] } });
  expect([titles(page.docs), page.partial]).toEqual([["Black tea"], false]);
  expect(Object.fromEntries(page.facets.tags.map(({ value, objectCount }) => [value, objectCount]))).toEqual({
    hot: 2,
    black: 1,
    green: 1,
  });
  const [{ ranges }] = page.docs[0].highlights;
  expect(splitHighlights("Black tea", ranges).at(-1)).toEqual({ text: "tea", isMatch: true });
  expect(await articles.count(undefined, { query: "black", locale: "en" })).toBe(1);
});

test("expanded entries and objects are put in place, rich text stays, and a draft stores the ids", async () => {
  const { articles } = await newBlog();
  const live = await articles.get("green");
  const { fields, linked, etag } = await articles.get("green", { expand: ["author", "shop", "body"], locale: "en" });
  expect(fields).toMatchObject({
    author: { name: "authors/ann", fields: { name: "Ann", born: DAY } },
    shop: { path: "/Shops/kyoto", fields: { city: "Kyoto" } },
    body: live.fields.body,
  });
  expect([linked["authors/ann"].fields.name, live.linked]).toEqual(["Ann", undefined]);
  await articles.saveDraft("green", fields, { etag });
  expect((await articles.get("green", { preview: true })).fields).toEqual(live.fields);
  await expect(articles.saveDraft("green", {}, { etag })).rejects.toMatchObject({
    reason: "ERROR_REASON_ETAG_MISMATCH",
  });

  await articles.saveDraft("green", { author: "nobody" });
  const draft = await articles.get("green", { preview: true, expand: ["author"] });
  expect(draft.fields.author).toEqual({ id: "nobody", name: "authors/nobody" });
});

test("a call's view replaces the default one, and results tell the next change", async () => {
  const { site, articles } = await newBlog();
  expect(cacheSeconds([await articles.page(), undefined], 300)).toBe(300);
  const soon = new Date(Date.now() + 100_000);
  await articles.saveDraft("white", { title: "White tea" });
  await articles.publish("white", { publishTime: soon });
  const results = [await articles.page({ facets: { tags: [] } }), await articles.get("green")];
  expect(results.map(({ nextChangeTime }) => nextChangeTime)).toEqual([soon, soon]);
  expect(cacheSeconds([{}, ...results], 300)).toBeLessThan(100);
  expect([cacheSeconds(results, 5), cacheSeconds([{ nextChangeTime: new Date(0) }], 5)]).toEqual([5, 0]);

  const previewing = site.entries("articles/", {
    previewToken: (await site.content.createPreviewToken({})).previewToken,
  });
  const views = [{}, { preview: false }, { asOf: soon }, { view: { asOf: new Date(0) } }];
  expect(await Promise.all(views.map((view) => previewing.count(undefined, view)))).toEqual([2, 1, 2, 0]);
});

test("a release covers all locales, unless the call or the default names one", async () => {
  const { site, articles } = await newBlog();
  const german = site.entries("articles/", { locale: "de" });
  await articles.saveDraft("green", { title: "Sencha" });
  await german.saveDraft("green", { title: "Sencha-Tee" });
  expect(await german.publish("green", { comment: "New" })).toMatchObject({
    comment: "New",
    items: [{ locale: "de" }],
  });
  await articles.discardDraft("green");
  expect([await articles.publish("green"), await articles.publish([])]).toEqual([undefined, undefined]);
  expect((await articles.unpublish("green")).withdrawnItems.map(({ locale }) => locale)).toEqual(["", "de"]);
});

test("an entry that was read in a fallback is edited in its own locale, or translated on request", async () => {
  const { site, articles } = await newBlog();
  await site.content.setContentSettings({ fallbackLocales: ["en"] });
  const [id, german] = ["2030/black", site.entries("articles/", { locale: "de" })];
  const entry = await articles.get(id, { preview: true });
  const { item } = await site.content.getItem({ name: entry.name, locale: "en" });
  for (const handle of [articles, german])
    for (const { etag } of [entry, item])
      await expect(handle.saveDraft(id, entry.fields, { etag })).rejects.toMatchObject({
        message: expect.stringContaining('in the locale "en"'),
        metadata: { etag_locale: "en" },
      });
  expect(await failure(articles.saveDraft("green", {}, { etag: entry.etag }))).toContain("has changed since");
  expect(await failure(articles.saveDraft(id, entry.fields))).toContain('exists only in locales such as "en"');
  expect(await failure(german.saveDraft(entry, entry.fields))).toContain("read in a fallback");

  const saved = await articles.saveDraft(entry, { title: "Assam" });
  expect(await failure(articles.saveDraft(entry, {}))).toContain("has changed since");
  await german.saveDraft(entry, { title: "Schwarztee" }, { locale: "de" });
  expect((await articles.publish(saved)).items).toMatchObject([{ name: entry.name, locale: "en" }]);
  expect(titles([await german.get(id), await german.get(id, { preview: true })])).toEqual(["Assam", "Schwarztee"]);
  expect((await articles.saveDraft("2030/bl", {})).locale).toBe("");
  await articles.saveDraft(id, {}, { locale: "" });
  expect((await articles.saveDraft(id, {})).locale).toBe("");
});

test("wrong arguments are named", async () => {
  const { site, articles } = await newBlog();
  const unknownType = await failure(site.entries("article/").page());
  const cases = [
    [articles.get(7), "id must be a string"],
    [articles.saveDraft("", {}), "id must be a string that is not empty"],
    [articles.saveDraft("a", undefined), "fields must be an object"],
    [articles.saveDraft("a", { n: Number.NaN }), 'fields holds NaN at "n"'],
    [articles.saveDraft("a", { n: new Map() }), "fields.n"],
    [articles.page({ prefix: "authors/" }), "prefix is set by plinth.entries"],
    [articles.saveDraft("a", {}, { eTag: "1" }), "eTag is not a known option"],
    [articles.get("a", { local: "de" }), "local is not a known option"],
    [articles.page({ local: "de" }), "local"],
    [articles.page({ fallback: "en" }), "fallback.locales"],
    [articles.page({ view: {}, preview: true }), "view cannot be combined"],
    [articles.page({ ignoreDefaults: true }), "ignoreDefaults does not apply"],
    [articles.publish(["a", "b"], { etag: "1" }), "etag belongs to one entry"],
    [site.entries("article/").saveDraft("a", { tags: 7 }), unknownType],
    [site.entries("article/").publish("a"), "content type"],
    [site.entries("articles/2030/").saveDraft("a", {}), "prefix must be the content type's own"],
    [site.entries("articles/2030/").get("black"), "prefix must be the content type's own"],
    [articles.publish({ name: "authors/ann", locale: "", etag: "" }), "entry must be an id, or an entry that was read"],
    [site.entries("articles/gr").page(), 'prefix must be the content type\'s own, "articles/"'],
  ];
  expect(await Promise.all(cases.map(([call]) => failure(call)))).toEqual(
    cases.map(([, text]) => expect.stringContaining(text)),
  );
  expect(() => site.entries("articles/", { local: "de" })).toThrow("local is not a known option");
});
