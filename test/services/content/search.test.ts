import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { seededRandom } from "../../../scripts/bench/measure.mjs";
import { asOf, inMs, newContent, PREVIEW } from "../../support/content.ts";
import { refused } from "../../support/plinth.ts";
import { condition, fill, streamOf, where } from "../../support/store.ts";

const text = (name, more = {}) => ({ name, type: "FIELD_TYPE_TEXT", ...more });
const json = (entries) =>
  Object.fromEntries(Object.entries(entries).map(([key, fields]) => [key, JSON.stringify(fields)]));
const names = (entries) => entries.map(({ name }) => name);
const prefix = "articles/";

async function newBlog() {
  const content = await newContent();
  await content.editor.defineContentType({ prefix: "authors/", fields: [text("name", { indexed: true })] });
  await content.editor.defineContentType({
    prefix,
    fields: [
      text("title", { searchWeight: 1, indexed: true }),
      { name: "body", type: "FIELD_TYPE_MARKDOWN" },
      text("author", { references: "authors/" }),
      text("related", { references: prefix, list: true }),
    ],
  });
  return content;
}

test("every view answers as a collection does that holds just its versions", async () => {
  const { site, editor } = await newContent();
  const random = seededRandom(7);
  const pick = (values) => values[random(values.length)];
  const words = (count) =>
    Array.from({ length: count }, () => pick(["tea", "teapot", "water", "green", "kettle", "leaf"])).join(" ");
  const schema = {
    fields: [
      text("title", { searchWeight: 2, wordsIndexed: true }),
      text("body", { searchWeight: 1 }),
      text("kind", { indexed: true }),
      text("tags", { list: true, indexed: true }),
      { name: "rank", type: "FIELD_TYPE_INTEGER", indexed: true },
    ],
    indexes: [{ fields: ["kind", "-rank"] }],
  };
  await editor.defineContentType({ prefix, ...schema });
  const day = (number) => new Date(Math.floor(Date.now() / 864e5 + number) * 864e5);
  const ids = Array.from({ length: 30 }, (_, n) => `a${n}`);
  // These locales have no analyzer, so the collection's texts are analysed alike.
  const versions = ids.flatMap((id) =>
    ["", "xa", "xa-CH", "xb"].flatMap((locale) =>
      [day(-9), day(-6), day(-3), day(3), day(6), undefined]
        .filter(() => !random(4))
        .map((publishTime, at) => {
          const version = { name: prefix + id, locale, publishTime };
          if (at && publishTime && !random(4)) return { ...version, withdrawn: true };
          const fields = {
            title: words(2),
            body: words(1 + random(9)),
            kind: pick(["a", "b"]),
            tags: [words(1), "t"],
            rank: random(9),
          };
          return { ...version, mimeType: "application/json", text: JSON.stringify(fields) };
        }),
    ),
  );
  await editor.importContent(streamOf({ versions }));

  const aggregations = [{ kind: { $case: "countBy", value: "tags" } }, { kind: { $case: "sum", value: "rank" } }];
  const searches = [
    {},
    { orderBy: ["-#id"], skip: 2 },
    { orderBy: ["rank"] },
    { orderBy: ["-rank"], filter: where('kind = "a"') },
    { orderBy: ["-rank"], filter: where('tags = "tea" or tags = "leaf"'), count: false },
    { orderBy: ["title", "-rank"], filter: condition("title", "WORD_START", "tea") },
    { orderBy: ["body"], distinct: "rank", fields: ["rank"] },
    { query: "green te", highlight: true },
    { query: "kettel", filter: where("rank > 3") },
    { query: "water nothing", distinct: "rank" },
    { query: "leaf", orderBy: ["-rank"] },
  ];
  async function pages(search, request, pageToken = "") {
    const {
      objects,
      entries = objects,
      totalSize,
      queryResult,
      nextPageToken,
    } = await search({ ...request, pageToken });
    const hits = queryResult?.hits.map(({ path, highlights }) => [path.split("/").at(-1), highlights]);
    const page = { found: entries.map(({ id, fields }) => [id, fields]), totalSize, ...queryResult, hits };
    return [page, ...(nextPageToken ? await pages(search, request, nextPageToken) : [])];
  }
  const views = [undefined, PREVIEW, asOf(day(-6)), asOf(day(4))];
  const locales = [{}, { locale: "xa-CH", fallback: { locales: ["xb"] } }];
  for (const [at, reading] of views.flatMap((view) => locales.map((one) => ({ view, ...one }))).entries()) {
    const collection = `/View${at}`;
    const { versions: shown } = await editor.batchGetContent({ names: ids.map((id) => prefix + id), ...reading });
    expect(shown.length).toBeGreaterThan(5);
    await site.collection(collection).define(schema);
    await fill(
      site.objectStore,
      Object.fromEntries(shown.map(({ name, text }) => [name.replace(prefix, `${collection}/`), JSON.parse(text)])),
    );
    const { entries } = await editor.searchContent({ prefix, ...reading });
    expect(entries.map(({ versionId, locale, publishTime }) => [versionId, locale, publishTime]).sort()).toEqual(
      shown.map(({ id, locale, publishTime }) => [id, locale, publishTime]).sort(),
    );
    for (const search of searches) {
      const request = { count: true, pageSize: 7, ...search };
      expect(
        await pages(editor.searchContent, { prefix, ...reading, ...request }),
        JSON.stringify([reading, search]),
      ).toEqual(await pages(site.objectStore.search, { collection, ...request }));
      const { filter, query } = request;
      const { results } = await site.objectStore.aggregate({ collection, filter, query, aggregations });
      expect((await editor.searchContent({ prefix, ...reading, ...request, aggregations })).results).toEqual(results);
    }
  }
});

test("ids may hold slashes or be a star, and a longer prefix narrows the search but not its references", async () => {
  const { visitor, release } = await newBlog();
  await release(
    json({
      "articles/*": { title: "star" },
      "articles/2024/b": { title: "tea" },
      "articles/2025/a": { title: "tea", related: ["2024/b", "*"] },
      "articles/2025/c": { title: "coffee" },
    }),
  );
  const ids = async (more) => (await visitor.searchContent({ prefix, ...more })).entries.map(({ id }) => id);
  expect(await ids({ orderBy: ["-#id"] })).toEqual(["2025/c", "2025/a", "2024/b", "*"]);
  expect(await ids({ filter: condition("#id", "EQ", "2024/b", "*", "a") })).toEqual(["*", "2024/b"]);
  expect(await ids({ filter: condition("#id", "CONTAINS", "2024") })).toEqual(["2024/b"]);
  for (const more of [
    { query: "tea" },
    { filter: where('title = "tea"') },
    { filter: where('related.title = "star"') },
  ])
    expect(await ids({ prefix: "articles/2025/", ...more })).toEqual(["2025/a"]);
  const page = await visitor.searchContent({ prefix: "articles/2025/", expand: ["related"], count: true });
  expect([page.totalSize, names(page.includedEntries)]).toEqual([2, ["articles/2024/b", "articles/*"]]);
  expect(page.expansions).toEqual([{ field: "related", collection: prefix }]);
});

test("references and rich-text links are read in the search's view and locales", async () => {
  const { editor, release, save } = await newBlog();
  const body = "By [Bo](plinth:entry/authors/bo), not `[x](plinth:entry/authors/ann)`.";
  const first = await release(
    json({
      "authors/ann": { name: "Ann" },
      "authors/bo": { name: "Bo" },
      "articles/a": { title: "A", author: "ann", body },
    }),
  );
  await release(json({ "authors/ann": { name: "Anne" }, "authors/ann@de": { name: "Anna" } }));
  await save(json({ "authors/ann": { name: "Annie" }, "articles/b": { author: "unborn" } }));
  for (const [reading, name] of [
    [{}, "Anne"],
    [{ locale: "de-AT" }, "Anna"],
    [{ view: PREVIEW }, "Annie"],
    [{ view: asOf(first.publishTime), locale: "de" }, "Ann"],
  ]) {
    const { includedEntries } = await editor.searchContent({ prefix, expand: ["author"], ...reading });
    expect(includedEntries.map(({ fields }) => fields)).toEqual([{ name }]);
    for (const wanted of ["Ann", "Anne", "Anna", "Annie"]) {
      const { entries } = await editor.searchContent({
        prefix,
        filter: condition("author.name", "EQ", wanted),
        ...reading,
      });
      expect(names(entries)).toEqual(wanted === name ? ["articles/a"] : []);
    }
  }
  const linked = await editor.searchContent({ prefix, expand: ["body"], fields: ["title"] });
  expect(linked.entries[0].fields).toEqual({ title: "A", body });
  expect(linked.includedEntries).toMatchObject([{ name: "authors/bo", fields: { name: "Bo" } }]);
  expect(linked.expansions).toEqual([{ field: "body", collection: "" }]);
});

test("an entry is searched and highlighted in the language of its locale", async () => {
  const { visitor, release } = await newBlog();
  await release(json({ "articles/a@de": { title: "Alte Häuser" }, "articles/b@en": { title: "Running shoes" } }));
  const search = (query) =>
    visitor.searchContent({ prefix, locale: "de", fallback: { locales: ["en"] }, query, highlight: true });
  expect((await search("haus ")).queryResult.hits).toMatchObject([
    { path: "articles/a", highlights: [{ field: "title" }] },
  ]);
  expect((await search("runs ")).queryResult.hits).toMatchObject([
    { path: "articles/b", highlights: [{ field: "title" }] },
  ]);
});

test("all pages show the instant and the locales of the first, while a scheduled release falls due", async () => {
  const { editor, visitor, release } = await newBlog();
  const entries = (title, ids) => ({
    "authors/ann": JSON.stringify({ name: title }),
    ...json(Object.fromEntries(ids.map((id) => [prefix + id, { title: `tea ${title}`, author: "ann" }]))),
  });
  await release(entries("old", ["a", "b", "c", "e@en"]));
  const { publishTime } = await release(entries("new", ["a", "b", "d"]), { publishTime: inMs(2000) });
  const requests = [{}, { orderBy: ["title"] }, { query: "tea" }].map((more) => ({
    prefix,
    pageSize: 1,
    count: true,
    ...more,
  }));
  const firsts = await Promise.all(requests.map((request) => visitor.searchContent(request)));
  expect(firsts.map(({ nextChangeTime }) => nextChangeTime)).toEqual(requests.map(() => publishTime));
  await editor.setContentSettings({ fallbackLocales: ["en"] });

  // Each response is wholly from before the release or from after it.
  const seen = new Set();
  await sleep(publishTime - Date.now() - 100);
  for (let isNew = false; !isNew; ) {
    const aggregations = [{ kind: { $case: "countBy", value: "title" } }];
    const page = await visitor.searchContent({ prefix, pageSize: 1, count: true, expand: ["author"], aggregations });
    isNew = !page.nextChangeTime;
    const facets = page.results[0].valueCounts.length;
    seen.add(
      `${page.entries[0].fields.title} ${page.includedEntries[0].fields.name} ${page.totalSize} ${facets} ${isNew}`,
    );
  }
  seen.delete("tea old old 4 1 false");
  expect([...seen]).toEqual(["tea new new 5 2 true"]);

  for (const [at, request] of requests.entries()) {
    const rest = await visitor.searchContent({
      ...request,
      pageSize: 9,
      expand: ["author"],
      pageToken: firsts[at].nextPageToken,
    });
    expect(rest.entries.map(({ id, fields }) => `${id} ${fields.title}`)).toEqual(["b tea old", "c tea old"]);
    expect([rest.totalSize, rest.includedEntries[0].fields.name]).toEqual([3, "old"]);
  }
});

test("new fallback locales apply at once, to the present and to the past", async () => {
  const { editor, visitor, release } = await newBlog();
  const { publishTime } = await release(json({ "articles/a@en": {}, "articles/a@fr": {} }));
  for (const view of [undefined, asOf(publishTime)]) {
    for (const fallbackLocales of [["en"], ["fr", "en"], []]) {
      await editor.setContentSettings({ fallbackLocales });
      const { entries } = await visitor.searchContent({ prefix, view, locale: "de" });
      expect(entries.map(({ locale }) => locale)).toEqual(fallbackLocales.slice(0, 1));
    }
  }
});

test("next_change_time follows the types that a search can read, and never its filter", async () => {
  const { editor, visitor, release } = await newBlog();
  await editor.defineContentType({ prefix: "jobs/" });
  const next = async (more) => (await visitor.searchContent({ prefix, ...more })).nextChangeTime;
  const job = await release({ "jobs/a": "{}" }, { publishTime: inMs(60_000) });
  expect([await next(), await next({ expand: ["body"] })]).toEqual([undefined, job.publishTime]);
  const { publishTime } = await release({ "authors/ann@de": "{}" }, { publishTime: inMs(120_000) });
  for (const more of [{}, { prefix: "articles/x" }, { query: "x" }, { filter: where('author.name = "x"') }])
    expect(await next(more)).toEqual(publishTime);
  expect(await next({ view: asOf(new Date(0)) })).toBeUndefined();
});

test("a bad search is refused in the terms of content", async () => {
  const { editor, visitor } = await newBlog();
  await refused(visitor.searchContent({ prefix: "jobs/" }), "NOT_FOUND", { kind: "content type", name: "jobs/" });
  await editor.defineContentType({ prefix: "jobs/" });
  expect((await visitor.searchContent({ prefix: "jobs/", count: true })).totalSize).toBe(0);
  for (const [more, message] of [
    [{ prefix: "" }, /^prefix /],
    [{ locale: "de_DE" }, /^locale /],
    [{ prefix: "jobs/", query: "x" }, /search_weight in the content type "jobs\/"/],
    [{ expand: ["title"] }, /"articles\/", not "title"/],
    [{ expand: ["body.author"] }, /rich text/],
    [{ filter: where("Comments/text = 1") }, /entries have none/],
    [{ filter: where("../name = 1") }, /entries have none/],
  ])
    await expect(visitor.searchContent({ prefix, ...more })).rejects.toMatchObject({
      reason: "ERROR_REASON_FIELD_INVALID",
      message: expect.stringMatching(message),
    });
});
