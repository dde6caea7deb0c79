import { expect, test } from "vitest";
import { asOf, inMs, newContent, PREVIEW } from "../../support/content.ts";
import { EXPLICIT, put, render, renderPath } from "../../support/pages.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { streamOf } from "../../support/store.ts";

const field = (name, type, more = {}) => ({ name, type: `FIELD_TYPE_${type}`, ...more });
const asJson = (all) => Object.fromEntries(Object.entries(all).map(([key, fields]) => [key, JSON.stringify(fields)]));
const tag = (args, row = "<$ID$>") =>
  `<%Content mode="entries" prefix="posts/" ${args} template='${row}' separator.template=","%>`;

const { site, editor, save, release } = await newContent();
await site.objectStore.defineCollection({
  collection: "/Teas",
  fields: [field("price", "REAL", { displayDecimals: 2 })],
});
await site.objectStore.putObject({ path: "/Teas/mint", fields: { price: 4.5 } });
await editor.defineContentType({ prefix: "authors/", fields: [field("name", "TEXT"), field("age", "INTEGER")] });
await editor.defineContentType({
  prefix: "posts/",
  strict: true,
  fields: [
    field("title", "TEXT", { searchWeight: 1 }),
    field("rank", "INTEGER"),
    field("body", "HTML"),
    field("author", "TEXT", { references: "authors/" }),
    field("editors", "TEXT", { references: "authors/", list: true }),
    field("tea", "TEXT", { references: "/Teas" }),
  ],
});
const first = await release(
  asJson({
    "authors/ann": { name: "Ann", age: 30 },
    "authors/bob": { name: "Bob", age: 40 },
    "posts/a": { title: "Green tea", rank: 10, body: "<b><%Date%></b>", author: "ann", editors: ["bob", "ann"] },
    "posts/a@de": { title: "Grüner Tee", rank: 10 },
    "posts/2040/b": { title: "Black tea", rank: 9, author: "bob", tea: "mint" },
  }),
);
await release(asJson({ "posts/c@en": { title: "Coffee", rank: 1 }, "posts/d": { title: "Milk", rank: 2 } }));
await release(asJson({ "posts/later": { title: "Later", rank: 3 } }), { publishTime: inMs(3e10) });
await save(asJson({ "posts/draft": { title: "Draft", rank: 4 }, "authors/ann": { name: "Anne" } }));
await put(site, { "/editor": "[<$ID$> <$NAME$>]" });

test.each([
  [tag(""), "2040/b,a,d"],
  [tag('orderby="-rank"'), "a,2040/b,d"],
  [tag('index_1="rank" compare_1="gt" value_1="8" orderby="rank"'), "2040/b,a"],
  [tag('index_1="author.age" compare_1="lt" value_1="35"'), "a"],
  [tag('index_1="#id" compare_1="eq" value_1="2040/b"', "<$ENTRY_NAME$>"), "posts/2040/b"],
  [tag(`query="green" header.template='<$TOTAL_ITEMS$>:'`), "1:a"],
  [tag(`start_item="2" items_per_page="1" header.template='<$TOTAL_ITEMS$>:'`, "<$MATCH_NUMBER$><$ID$>"), "3:2a"],
  [tag('index_1="rank" compare_1="eq" value_1="x" default.template="None"'), "None"],
  [tag('locale="de-CH" fields="title"', "<$TITLE$>@<$ENTRY_LOCALE$>"), "Black tea@,Grüner Tee@de,Milk@"],
  [tag('locale="de" fallback="fr, en"'), "2040/b,a,c,d"],
  [
    tag('fields="*" limit="1"', "<$TITLE$> <$RANK$> <$AUTHOR$> <$CREATE_TIME$>"),
    `Black tea 9 bob ${Math.floor(first.publishTime / 1000)}`,
  ],
  [tag('fields="author, author.name"', "<$AUTHOR$>=<$AUTHOR.NAME$>"), "bob=Bob,ann=Ann,="],
  [tag('fields="editors.name"', "<$EDITORS.NAME$>"), ",Bob, Ann,"],
  [tag('fields="tea.price" limit="1"', "<$TEA.PRICE$>"), "4.50"],
  [
    tag('expand="editors" as="post"', '<%Clipboard mode="array-list" name="post/editors" path="/editor"%>'),
    ",[bob Bob][ann Ann],",
  ],
  [`<%Content mode="entries" prefix="posts/2040/" template='<$ID$>'%>`, "2040/b"],
])("%s lists entries", async (template, text) => {
  expect(await render(site, template)).toBe(text);
  expect(await render(site, template, EXPLICIT)).toBe(text);
});

test("a field is escaped, and never run", async () => {
  expect(await render(site, tag('fields="body"', "<$BODY$>"))).toBe(",&lt;b&gt;&lt;%Date%&gt;&lt;/b&gt;,");
});

test("entries and their targets are read in the render's view", async () => {
  const names = (more = "") => tag(`fields="author.name" ${more}`, "<$ID$>:<$AUTHOR.NAME$>");
  expect(await render(site, names(), { view: PREVIEW })).toBe("2040/b:Bob,a:Anne,d:,draft:,later:");
  expect(await render(site, names('preview="0"'), { view: PREVIEW })).toBe("2040/b:Bob,a:Ann,d:");
  expect(await render(site, names(), { view: asOf(first.publishTime) })).toBe("2040/b:Bob,a:Ann");
  expect(await render(site, names(), { view: asOf(inMs(4e10)) })).toBe("2040/b:Bob,a:Ann,d:,later:");
  await expect(render(site, names("preview"))).rejects.toThrow("no preview view");
});

test("a list goes on past a result page", async () => {
  const { site: own, editor: content } = await newContent();
  await content.defineContentType({ prefix: "posts/", fields: [field("rank", "INTEGER")] });
  const publishTime = inMs(-1000);
  const versions = (from) =>
    Array.from({ length: 505 }, (_, at) => ({
      name: `posts/${from + at}`,
      text: `{"rank": ${from + at}}`,
      publishTime,
    }));
  await content.importContent(streamOf({ versions: versions(0) }, { versions: versions(505) }));
  const text = await render(own, tag(`orderby="rank" start_item="3" header.template='<$TOTAL_ITEMS$>:'`));
  expect(text).toBe(`1010:${Array.from({ length: 1008 }, (_, at) => at + 2)}`);
});

test("a key needs content:read, and objects:read only to reach objects", async () => {
  await put(site, { "/posts": tag(""), "/teas": tag('expand="tea"') });
  const reader = await newKey(site, ["pages:render", "content:read"]);
  expect((await renderPath(reader, "/posts")).text).toBe("2040/b,a,d");
  await refused(renderPath(reader, "/teas"), "SCOPE_MISSING", { scope: "objects:read" });
  await refused(renderPath(reader, "/posts", { view: PREVIEW }), "SCOPE_MISSING");
  await refused(renderPath(await newKey(site, ["pages:render"]), "/posts"), "SCOPE_MISSING", { scope: "content:read" });
});

test.each([
  [`<%Content mode="entries" template=""%>`, "the argument prefix is required"],
  [`<%Content mode="entries" prefix="post/" template=""%>`, '"post/"'],
  [tag('orderby="titel"'), "titel"],
  [tag('expand={<%CgiParam name="x"%>}'), "expand cannot come from outside"],
])("%s is refused", (template, message) =>
  expect(render(site, template, { query: { x: "author" } })).rejects.toThrow(message),
);
