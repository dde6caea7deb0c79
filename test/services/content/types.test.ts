import { expect, test } from "vitest";
import { asOf, inMs, newContent, PREVIEW, ref, textOf } from "../../support/content.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { streamOf, take, where } from "../../support/store.ts";
import { ARTICLE, field, HOUR, newBlog, violations } from "./typed.ts";

const prefix = "notes/";
/** Returns the fields of a view's notes, by id. */
async function notes(content, view = undefined, more = {}) {
  const { entries } = await content.searchContent({ prefix, view, ...more });
  return Object.fromEntries(entries.map(({ id, fields }) => [id, fields]));
}

test("types are defined, read, listed and deleted apart from the collections' definitions", async () => {
  const { site, editor, visitor } = await newContent();
  await site.objectStore.defineCollection({ collection: "/A" });
  const { type } = await editor.defineContentType({ prefix: "b/", fields: ARTICLE });
  for (const other of ["a/x/", "a-", "ä"]) await editor.defineContentType({ prefix: other });
  expect((await visitor.getContentType({ prefix: "b/" })).type).toEqual(type);
  const first = await visitor.listContentTypes({ pageSize: 3 });
  const second = await visitor.listContentTypes({ pageSize: 3, pageToken: first.nextPageToken });
  expect([...first.types, ...second.types].map((one) => one.prefix)).toEqual(["a-", "a/x/", "b/", "ä"]);
  expect((await site.objectStore.listDefinitions({})).definitions.map((one) => one.collection)).toEqual(["/A"]);

  const fewer = { prefix: "b/", fields: ARTICLE.slice(1) };
  await refused(editor.defineContentType(fewer), "WOULD_LOSE_DATA", { name: "b/", dropped: 'fields["title"]' });
  await editor.defineContentType({ ...fewer, etag: type.etag });
  await refused(editor.deleteContentType({ prefix: "b/", etag: type.etag }), "ETAG_MISMATCH");
  await editor.deleteContentType({ prefix: "b/" });
  await refused(visitor.getContentType({ prefix: "b/" }), "NOT_FOUND", { kind: "content type", name: "b/" });
  await refused(editor.deleteContentType({ prefix: "b/" }), "NOT_FOUND", { kind: "content type", name: "b/" });
});

test("a type that could not work is refused", async () => {
  const { site, editor } = await newBlog();
  const expiring = { fields: [field("end", "TIME")], expiryField: "end" };
  await site.objectStore.defineCollection({ collection: "/Offers", ...expiring });
  for (const bad of ["", "/x", "a\n", "articles/2020/", "art"])
    await refused(editor.defineContentType({ prefix: bad }), "FIELD_INVALID", { field: "prefix" });
  const define = (more) => editor.defineContentType({ prefix, fields: [field("x", "TEXT", more)] });
  for (const references of ["/Offers", "/A/*/B", "authors", "/\u0001authors\u001f"])
    await refused(define({ references }), "FIELD_INVALID", { field: "fields[0].references" });
  await refused(define({ references: "/A", onDelete: "ON_DELETE_CASCADE" }), "FIELD_INVALID");
  await refused(site.objectStore.defineCollection({ collection: "/Products", ...expiring }), "DEFINITION_CONFLICT", {
    path: "articles/",
  });
  const fields = [field("x", "TEXT", { references: "authors/" })];
  await expect(site.objectStore.defineCollection({ collection: "/B", fields })).rejects.toThrow("only a content type");
});

test("a draft may be incomplete, but not of the wrong type", async () => {
  const { editor, draft } = await newBlog();
  const name = "articles/a";
  const { version } = await editor.saveDraft({ name, text: '\uFEFF{"title":"x","author":"nobody","cover":null}' });
  expect(version.mimeType).toBe("application/json");
  expect((await editor.saveDraft({ name: "articles", text: "plain" })).version.mimeType).toBe("text/plain");
  expect(await violations(draft({ [name]: { title: 1, tags: 7 } }))).toEqual(["fields.tags TYPE", "fields.title TYPE"]);
  const deep = `{"a":${"[".repeat(20_000)}${"]".repeat(20_000)}}`;
  for (const text of ["[]", "null", '{"a":"\\u0000"}', '{"\\ud800":1}', '{"a":1e999}', '{"__proto__":{}}', deep])
    expect(await violations(editor.saveDraft({ name, text }))).toEqual(["text JSON"]);
  await expect(draft({ [name]: { body: "x".repeat(2 ** 20) } })).rejects.toThrow(/^text is too large: .*object_bytes/);
  await refused(editor.saveDraft({ name, text: "{" }), "FIELD_INVALID", { field: "text" });
  await refused(editor.saveDraft({ name, text: "{}", mimeType: "text/html" }), "FIELD_INVALID", { field: "mime_type" });
  expect((await editor.getContent({ name, view: PREVIEW })).version.id).toBe(version.id);

  await editor.defineContentType({ prefix, strict: true, fields: [{ name: "next", references: prefix }] });
  const wrong = draft({ "notes/a": { next: 1, other: 1 } });
  expect(await violations(wrong)).toEqual(["fields.next TYPE", "fields.other UNDECLARED"]);
});

test("a new type checks what is live, scheduled or drafted, and leaves history readable", async () => {
  const { editor, save, release } = await newContent();
  const prose = await release({ "notes/a": "no JSON" });
  await save({ "notes/a": '{"n":"discarded"}' });
  const wrong = await release({ "notes/a": '{"n":"one"}' });
  await release({ "notes/a": '{"n":1}', "notes/b": '{"n":1}' });
  await release({ "notes/c": "{}" }, { publishTime: inMs(HOUR) });
  await save({ "notes/d": '{"n":[]}', "notes/e": "{}" });
  const fields = [
    field("n", "INTEGER", { required: true, unique: true }),
    field("kind", "TEXT", { defaultValue: "k" }),
  ];
  await refused(editor.defineContentType({ prefix, fields }), "DEFINITION_CONFLICT", { path: prefix });
  expect(await violations(editor.defineContentType({ prefix, fields }))).toEqual([
    'entries["notes/a"].fields.n UNIQUE',
    'entries["notes/b"].fields.n UNIQUE',
    'entries["notes/c"].fields.n REQUIRED',
    'entries["notes/d"].fields.n TYPE',
  ]);
  await release(
    { "notes/b": '{"n":2}', "notes/c": '{"n":3}', "notes/d": '{"n":4}' },
    { scheduled: "SCHEDULED_VERSIONS_DROP" },
  );
  await editor.defineContentType({ prefix, fields });

  expect(await notes(editor, asOf(prose.publishTime))).toEqual({ a: { kind: "k" } });
  expect(await notes(editor, asOf(wrong.publishTime))).toEqual({ a: { n: "one", kind: "k" } });
  expect(await notes(editor, undefined, { filter: where("n = 2") })).toEqual({ b: { n: 2, kind: "k" } });

  // No other way leads to a draft or a live version of the wrong type.
  const [discarded] = (await editor.listEarlierDrafts(ref("notes/a"))).drafts;
  expect(await violations(editor.restoreDraft({ id: discarded.id }))).toEqual(["fields.n TYPE"]);
  const reverting = editor.revert({ all: true, time: prose.publishTime });
  expect(await violations(reverting)).toEqual(['entries["notes/a"].text JSON']);
  const rollingBack = editor.rollBack({ releaseId: wrong.id, overwriteLater: true });
  expect(await violations(rollingBack)).toEqual(['entries["notes/a"].text JSON']);
  expect((await editor.saveDraft({ name: "notes/a", text: "{}" })).version.mimeType).toBe("application/json");

  await editor.deleteContentType({ prefix });
  expect(await textOf(editor, "notes/a", asOf(prose.publishTime))).toBe("no JSON");
  await editor.rollBack({ releaseId: wrong.id, overwriteLater: true });
  expect(await textOf(editor, "notes/a")).toBe("no JSON");
});

test("renames reach old versions after renamed_from is gone, and spare a name that is used again", async () => {
  const { editor, release, save } = await newContent();
  const define = (...fields) => editor.defineContentType({ prefix, fields, strict: true, replace: true });
  await define(field("title", "TEXT"));
  const old = await release({ "notes/a": '{"title":"Old"}' });
  await define(field("heading", "TEXT", { renamedFrom: "title" }));
  await define(field("name", "TEXT", { renamedFrom: "heading" }));
  await define(field("name", "TEXT", { required: true, indexed: true }));
  expect(await notes(editor, undefined, { filter: where('name = "Old"') })).toEqual({ a: { name: "Old" } });

  const reuse = (name) => define(field("name", "TEXT", { required: true }), field(name, "TEXT"));
  for (const name of ["title", "heading"])
    expect(await violations(reuse(name))).toEqual([`entries["notes/a"].fields.${name} RENAME`]);
  const resaved = await release({ "notes/a": '{"name":"Old"}' });
  await release({ "notes/b": '{"title":"Later"}' }, { publishTime: inMs(HOUR) });
  await save({ "notes/c": '{"title":"Draft"}' });
  await expect(reuse("title")).rejects.toThrow(/still means "heading".*save and publish/);
  expect(await violations(reuse("title"))).toEqual(
    ["b", "c"].map((id) => `entries["notes/${id}"].fields.title RENAME`),
  );
  for (const name of ["notes/b", "notes/c"]) await editor.purgeItem({ item: { name } });

  await reuse("title");
  expect(await violations(editor.rollBack({ releaseId: resaved.id }))).toEqual([
    'entries["notes/a"].fields.title RENAME',
  ]);
  await release({ "notes/a": '{"name":"Ann","title":"Dr"}' });
  expect(await notes(editor)).toEqual({ a: { name: "Ann", title: "Dr" } });
  expect(await notes(editor, asOf(old.publishTime))).toEqual({ a: { name: "Old" } });
});

test("a field can be renamed back while its texts have the first name", async () => {
  const { editor, release } = await newContent();
  const define = (...fields) => editor.defineContentType({ prefix, fields, replace: true });
  await define(field("title", "TEXT"));
  await release({ "notes/a": '{"title":"Old"}' });
  await define(field("head", "TEXT", { renamedFrom: "title" }));
  await define(field("title", "TEXT", { renamedFrom: "head" }));
  expect(await notes(editor)).toEqual({ a: { title: "Old" } });
  expect(await textOf(editor, "notes/a")).toBe('{"title":"Old"}');
});

test("an import is checked as a whole, except for its history", async () => {
  const { editor } = await newBlog();
  const version = (name, fields, hours) => ({
    name,
    text: JSON.stringify(fields),
    publishTime: hours && inMs(hours * HOUR),
  });
  const article = [version("articles/a", { title: 7 }, -3), version("articles/a", { title: "Tea", author: "x/y" }, -1)];
  const wrong = { versions: [...article, version("articles/b", { tags: 7 }), version("articles/c", {}, 1)] };
  expect(await violations(editor.importContent(streamOf(wrong)))).toEqual([
    'entries["articles/a"].fields.author REFERENCE',
    'entries["articles/b"].fields.tags TYPE',
    'entries["articles/c"].fields.title REQUIRED',
  ]);
  await editor.importContent(streamOf({ versions: article }, { versions: [version("authors/x/y", {}, -0.5)] }));
  expect((await editor.getContent({ name: "articles/a" })).version.mimeType).toBe("application/json");

  const copy = (await newBlog()).editor;
  await copy.importContent(streamOf(...(await take(editor.exportContent({})))));
  const { entries } = await copy.searchContent({ prefix: "articles/", view: asOf(inMs(-2 * HOUR)) });
  expect(entries.map(({ fields }) => fields)).toEqual([{ title: 7 }]);
});

test("a type over more items than one batch checks them all, and stops at 100 violations", async () => {
  const { editor } = await newContent();
  const publishTime = inMs(-HOUR);
  const versions = Array.from({ length: 350 }, (_, n) => ({
    name: `notes/${1000 + n}`,
    text: JSON.stringify({ n: n % 349, next: `${1000 + ((n + 1) % 350)}`, padding: "x".repeat(n < 20 ? 100_000 : 0) }),
    publishTime,
  }));
  await editor.importContent(streamOf({ versions }, { versions: [{ name: "notes0", text: "plain", publishTime }] }));
  const define = (n) =>
    editor.defineContentType({ prefix, fields: [n, field("next", "TEXT", { references: prefix })] });
  expect(await violations(define(field("n", "INTEGER", { unique: true })))).toEqual([
    'entries["notes/1000"].fields.n UNIQUE',
    'entries["notes/1349"].fields.n UNIQUE',
  ]);
  await refused(define(field("n", "TEXT")), "DEFINITION_CONFLICT", { violation_count: "100" });
  await define(field("n", "INTEGER"));
  expect((await editor.searchContent({ prefix, count: true, pageSize: 1 })).totalSize).toBe(350);
});

test("no write that races with a new type escapes it", async () => {
  const { editor } = await newContent();
  const saves = Array.from({ length: 20 }, (_, n) => () => editor.saveDraft({ name: `notes/${n}`, text: "{}" }));
  await Promise.all(saves.toSpliced(10, 0, () => editor.defineContentType({ prefix })).map((call) => call()));
  expect(Object.keys(await notes(editor, PREVIEW))).toHaveLength(20);
});

test("a key without content:preview learns of no draft or scheduled entry from an error", async () => {
  const { site, draft, publish } = await newBlog();
  await publish({ "authors/ann": {} });
  await publish({ "articles/secret": { title: "Title", author: "ann" } }, { publishTime: inMs(HOUR) });
  await draft({ "authors/secret": { age: "secret" } });
  const { content } = await newKey(site, ["site:admin"]);
  for (const call of [
    () => content.purgeItem({ item: ref("authors/ann") }),
    () => content.defineContentType({ prefix: "authors/", fields: [field("age", "INTEGER")], replace: true }),
  ]) {
    const error = await call().catch((thrown) => thrown);
    expect(error.violations.map((one) => one.field)).toEqual(["entries"]);
    expect(JSON.stringify([error.message, error.metadata, error.violations])).not.toMatch(/secret|\d{4}-/);
  }
});
