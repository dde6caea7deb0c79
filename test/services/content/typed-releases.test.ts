import { expect, test } from "vitest";
import { DROP, inMs, KEEP, PREVIEW, ref, textOf } from "../../support/content.ts";
import { refused } from "../../support/plinth.ts";
import { HOUR, newBlog, violations } from "./typed.ts";

const items = (...keys) => ({ items: keys.map(ref) });
const at = (hours) => ({ publishTime: inMs(hours * HOUR) });
const DANGLING = ['entries["articles/a"].fields.author REFERENCE'];

test("a release reports all violations of all its items, and publishes nothing", async () => {
  const { editor, draft } = await newBlog();
  await draft({
    "articles/good": { title: "Good" },
    "articles/a@de": { slug: "same", author: "nobody" },
    "articles/b": { title: "B", slug: "same", product: "p", cover: "missing" },
  });
  await editor.saveDraft({ name: "plain", text: "text" });
  expect(await violations(editor.publish({ all: true }))).toEqual([
    'entries["articles/a (de)"].fields.author REFERENCE',
    'entries["articles/a (de)"].fields.slug UNIQUE',
    'entries["articles/a (de)"].fields.title REQUIRED',
    'entries["articles/b"].fields.cover IMAGE',
    'entries["articles/b"].fields.product REFERENCE',
    'entries["articles/b"].fields.slug UNIQUE',
    'entries["articles/b"].fields.title MIN_LENGTH',
  ]);
  expect((await editor.listReleases({})).releases).toEqual([]);
  expect(await textOf(editor, "plain")).toBeUndefined();
  await editor.publish(items("articles/good", "plain"));
});

test("a unique value belongs to one name at a time", async () => {
  const { editor, publish } = await newBlog();
  const slug = (value) => ({ title: "Title", slug: value });
  await publish({ "articles/a@en": slug("x"), "articles/a@de": slug("x"), "articles/b": slug("y") });
  await expect(publish({ "articles/c@fr": slug("x") })).rejects.toThrow(/"articles\/a \(\w\w\)" has the same value/);
  await publish({ "articles/a@en": slug("y"), "articles/a@de": slug("y"), "articles/b": slug("x") });

  const planned = await publish({ "articles/d": slug("z") }, at(2));
  await expect(publish({ "articles/e": slug("z") })).rejects.toThrow(`at ${planned.publishTime.toISOString()}`);
  const freeing = await publish({ "articles/b": slug("w") }, at(3));
  await expect(publish({ "articles/f": slug("x") }, at(2.5))).rejects.toThrow("must be unique");
  await publish({ "articles/f": slug("x") }, at(4));
  expect(await violations(editor.cancelRelease({ id: freeing.id }))).toEqual([
    'entries["articles/b"].fields.slug UNIQUE',
  ]);
});

test("no release, cancellation, rollback or purge leaves a reference dangling", async () => {
  const { editor, publish } = await newBlog();
  await editor.setContentSettings({ fallbackLocales: ["en", "de"] });
  const first = await publish({ "authors/ann@en": {} });
  await publish({ "articles/a": { title: "Title", author: "ann" } });
  expect(await violations(editor.unpublish(items("authors/ann@en")))).toEqual(DANGLING);
  expect(await violations(editor.unpublish({ ...items("authors/ann@en"), ...at(5) }))).toEqual(DANGLING);
  expect(await violations(editor.rollBack({ releaseId: first.id }))).toEqual(DANGLING);
  expect(await violations(editor.purgeItem({ item: ref("authors/ann@en") }))).toEqual(DANGLING);

  const german = await publish({ "authors/ann@de": {} }, at(1));
  await editor.unpublish({ ...items("authors/ann@en"), ...at(2) });
  expect(await violations(editor.cancelRelease({ id: german.id }))).toEqual(DANGLING);

  const { release } = await editor.unpublish(items("articles/a"));
  await editor.purgeItem({ item: ref("authors/ann@de") });
  expect(await violations(editor.rollBack({ releaseId: release.id }))).toEqual(DANGLING);
});

test("a scheduled reference needs its target from then on, and only then", async () => {
  const { editor, publish } = await newBlog();
  const author = await publish({ "authors/ann": {} }, at(2));
  const article = { "articles/a": { title: "Title", author: "ann" } };
  expect(await violations(publish(article, at(1)))).toEqual(DANGLING);
  await publish(article, at(3));
  expect(await violations(editor.cancelRelease({ id: author.id }))).toEqual(DANGLING);
  expect(await violations(editor.unpublish({ ...items("authors/ann"), ...DROP }))).toEqual(DANGLING);
  await editor.unpublish({ ...items("authors/ann"), ...KEEP });
  await editor.unpublish({ ...items("articles/a", "authors/ann"), ...at(4) });
});

test("entries count towards the quota as their texts do, so a full site can still unpublish", async () => {
  const { site, editor, draft, publish } = await newBlog();
  await publish({ "articles/a": { title: "Title" } });
  await draft({ "articles/b": { title: "Title" } });
  await site.sites.setSiteQuota({ quotaBytes: 1 });
  await refused(draft({ "articles/c": {} }), "LIMIT_EXCEEDED");
  await editor.publish({ all: true });
  await editor.unpublish(items("articles/a"));
  const { entries } = await editor.searchContent({ prefix: "articles/", view: PREVIEW });
  expect(entries.map(({ id }) => id)).toEqual(["b"]);
});
