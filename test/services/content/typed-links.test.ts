import { expect, test } from "vitest";
import { inMs, ref } from "../../support/content.ts";
import { store } from "../../support/delivery.ts";
import { mirrorOf, png } from "../../support/mirrors.ts";
import { startOrigin } from "../../support/origin.ts";
import { newKey, ownServer, refused } from "../../support/plinth.ts";
import { fill } from "../../support/store.ts";
import { field, HOUR, newBlog, violations } from "./typed.ts";

const title = "Title";

test("an object stays while a live or scheduled entry refers to it", async () => {
  const { site, editor, draft, publish } = await newBlog();
  const { objectStore } = site;
  const fields = [field("maker", "TEXT", { references: "/Makers", onDelete: "ON_DELETE_CASCADE" })];
  await objectStore.defineCollection({ collection: "/Products", fields });
  await fill(objectStore, {
    "/Makers/m": {},
    "/Products/live": { maker: "m" },
    "/Products/later": {},
    "/Products/draft": {},
  });
  await publish({ "articles/a": { title, product: "live" } });
  const planned = await publish({ "articles/b": { title, product: "later" } }, { publishTime: inMs(HOUR) });
  await draft({ "articles/c": { title, product: "draft" } });

  for (const path of ["/Products/live", "/Makers/m"])
    await refused(objectStore.deleteObject({ path }), "IN_USE", { referrer: "articles/a", field: "product" });
  const reader = (await newKey(site, ["objects:write", "content:read"])).objectStore;
  await refused(reader.deleteObject({ path: "/Products/live" }), "IN_USE", { referrer: "articles/a" });
  const error = await refused(reader.deleteObject({ path: "/Products/later" }), "IN_USE");
  expect(JSON.stringify([error.message, error.metadata])).not.toContain("articles");

  await editor.cancelRelease({ id: planned.id });
  const { release } = await editor.unpublish({ items: [ref("articles/a")] });
  for (const path of ["/Makers/m", "/Products/later", "/Products/draft"]) await objectStore.deleteObject({ path });
  expect(await violations(editor.rollBack({ releaseId: release.id }))).toEqual([
    'entries["articles/a"].fields.product REFERENCE',
  ]);
});

test("a key publishes a reference outside its paths only if the entry has it already", async () => {
  const { site, draft, publish } = await newBlog();
  await fill(site.objectStore, { "/Products/held": {}, "/Products/other": {} });
  await publish({ "articles/a": { title, product: "held" } });
  const { content } = await newKey(site, ["content:publish"], { paths: ["/Mine"] });
  for (const product of ["other", "missing"]) {
    await draft({ "articles/a": { title, product } });
    await expect(content.publish({ all: true })).rejects.toThrow("outside the key's paths");
  }
  await draft({ "articles/a": { title: "Corrected", product: "held" } });
  await content.publish({ all: true });
  await content.unpublish({ items: [ref("articles/a")], publishTime: inMs(HOUR) });
});

test("an image stays while any version uses it", async () => {
  const { site, editor, draft, publish } = await newBlog();
  const [cover, inline, drafted] = await Promise.all([1, 2, 3].map(async (n) => store(site, await png([n, 0, 0]))));
  await publish({ "articles/a": { title, cover, body: `![A cup](plinth:image/${inline})` } });
  await publish({ "articles/a": { title } });
  await draft({ "articles/b": { cover: drafted } });
  const remove = (imageId) => site.imageCache.deleteImage({ imageId, force: true });
  await refused(remove(cover), "IN_USE", { referrer: "articles/a", field: "cover" });
  await refused(remove(inline), "IN_USE", { referrer: "articles/a", field: "body" });
  await refused(remove(drafted), "IN_USE", { referrer: "articles/b" });

  await editor.purgeItem({ item: ref("articles/a") });
  await editor.discardDraft({ item: ref("articles/b") });
  for (const imageId of [cover, inline, drafted]) await remove(imageId);
});

test("a mirror keeps an image that history uses", async () => {
  const origin = await startOrigin({ "/red": await png([255, 0, 0]), "/blue": await png([0, 0, 255]) });
  const { site, publish } = await newBlog((await ownServer({ PLINTH_FETCH_ALLOW: origin.host })).address);
  const mirror = mirrorOf(site);
  await mirror.set("a", { src: origin.url("/red") });
  await mirror.define();
  await mirror.run();
  const [{ imageId: cover }] = await mirror.images();
  await publish({ "articles/a": { title, cover } });
  await publish({ "articles/a": { title } });
  await mirror.set("a", { src: origin.url("/blue") });
  await mirror.run();
  await site.imageCache.deleteMirror({ name: "photos", deleteImages: true });
  expect((await mirror.images()).map(({ imageId }) => imageId)).toEqual([cover]);
});

test("rich text's links count as references, except in code", async () => {
  const { editor, publish } = await newBlog();
  await editor.saveDraft({ name: "plain", text: "" });
  await publish({ "authors/zoë b": {}, "articles/a": { title, body: "`[x](plinth:entry/authors/none)`" } });
  const linking = (body) => publish({ "articles/a": { title, body } });
  for (const target of ["entry/authors/none", "entry/plain", "entry/authors/%00"])
    expect(await violations(linking(`[x](plinth:${target})`))).toEqual(['entries["articles/a"].fields.body REFERENCE']);
  for (const target of ["none", "%00"])
    expect(await violations(linking(`<img src="plinth:image/${target}">`))).toEqual([
      'entries["articles/a"].fields.body IMAGE',
    ]);

  await linking("[Zoë][1]\n\n[1]: plinth:entry/authors/zo%C3%AB%20b#life");
  const DANGLING = ['entries["articles/a"].fields.body REFERENCE'];
  expect(await violations(editor.unpublish({ items: [ref("authors/zoë b")] }))).toEqual(DANGLING);
  expect(await violations(editor.deleteContentType({ prefix: "authors/" }))).toEqual(DANGLING);
  await linking("");
  await editor.deleteContentType({ prefix: "authors/" });
  expect(await violations(publish({ "articles/a": { title, author: "zoë b" } }))).toEqual([
    'entries["articles/a"].fields.author REFERENCE',
  ]);
});

const messageOf = (call) =>
  call.then(
    () => "accepted",
    (error) => error.violations.map(({ description }) => description).join("\n"),
  );

test("a reference holds along the referring version's locale chain", async () => {
  const { editor, publish } = await newBlog();
  const setFallback = (...fallbackLocales) => editor.setContentSettings({ fallbackLocales });
  const article = { title, author: "ann", body: "[Ann](plinth:entry/authors/ann)" };
  const stranded = (label) => ["author", "body"].map((name) => `entries["${label}"].fields.${name} REFERENCE`);
  await publish({ "authors/ann@de": {}, "articles/a@de-CH": article });
  expect(await violations(publish({ "articles/a": article }))).toEqual(stranded("articles/a"));
  expect(await messageOf(publish({ "articles/a@en": article }))).toMatch(/locale "en".*fallback locales/);

  await publish({ "authors/ann@en": {}, "articles/a@en": article });
  const withdraw = () => editor.unpublish({ items: [ref("authors/ann@en")], publishTime: inMs(HOUR) });
  expect(await violations(withdraw())).toEqual(stranded("articles/a (en)"));
  await setFallback("de-AT");
  await withdraw();
  expect(await violations(setFallback("fr"))).toEqual(stranded("articles/a (en)"));
  expect((await editor.getContentSettings({})).settings.fallbackLocales).toEqual(["de-AT"]);
  await publish({ "authors/ann": {} });
  await setFallback();
  await editor.unpublish({ items: [ref("authors/ann@de")] });
});

test("an unknown plinth: URL is not published", async () => {
  const { publish } = await newBlog();
  for (const body of ["[x](plinth:entries/x)", "![x](plinth:images/abc)", "![x](plinth:entry/articles/a)"])
    expect(await messageOf(publish({ "articles/a": { title, body } }))).toMatch(/^has the unknown URL "plinth:/);
});

test("a broken reference is told once, with its way out, and reveals no draft", async () => {
  const { editor, draft, publish } = await newBlog();
  const referring = (author, more) => publish({ "articles/a": { title, author } }, more);
  const missing = await messageOf(referring("ann"));
  expect(missing).toContain('"authors/ann", but no entry of that name would be live');
  await draft({ "authors/ann": {} });
  expect(await messageOf(referring("ann"))).toBe(missing);
  await publish({ "authors/ann": {} });
  expect(await messageOf(referring("authors/ann"))).toContain('bare id, so write "ann"');

  await referring("ann");
  await referring("ann", { publishTime: inMs(HOUR) });
  expect(await messageOf(editor.purgeItem({ item: ref("authors/ann") }))).toBe(missing);
  expect(await messageOf(editor.deleteContentType({ prefix: "authors/" }))).toMatch(/^.*under no content type.*$/);
});

test("a slug that is not in NFC is refused, with the cause", async () => {
  const { draft } = await newBlog();
  expect(await messageOf(draft({ "articles/a": { slug: "gru\u0308ner-tee" } }))).toContain("normalize it to NFC");
});
