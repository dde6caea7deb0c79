import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { asOf, byView, inMs, newContent, PREVIEW, ref, textOf } from "../../support/content.ts";
import { refused } from "../../support/plinth.ts";
import { take } from "../../support/store.ts";

const HOUR = 3_600_000;
const keysOf = (items) => items.map(({ name, locale }) => `${name}@${locale}`);

test("a read falls back through its parents, the site's locales or its own, and then no locale", async () => {
  const { editor, visitor, release, save } = await newContent();
  const keys = ["a@de", "a@en", "b@en", "b@fr", "b", "c@fr-CA", "c@en", "d", "e@it", "f@en"];
  const { publishTime } = await release(Object.fromEntries(keys.map((key) => [key, key])));
  const names = ["a", "b", "c", "d", "e", "f"];
  async function read(request) {
    const texts = (await visitor.batchGetContent({ names, ...request })).versions.map(({ text }) => text);
    const singly = await Promise.all(names.map((name) => visitor.getContent({ name, ...request }).catch(() => ({}))));
    expect(singly.flatMap(({ version }) => version?.text ?? [])).toEqual(texts);
    return texts;
  }
  expect(await read({ locale: "de-CH" })).toEqual(["a@de", "b", "d"]);

  await editor.setContentSettings({ fallbackLocales: ["fr-ca", "EN"] });
  expect(await read({ locale: "de-CH" })).toEqual(["a@de", "b@fr", "c@fr-CA", "d", "f@en"]);
  expect(await read({})).toEqual(["a@en", "b", "c@fr-CA", "d", "f@en"]);
  expect(await read({ locale: "de", fallback: {} })).toEqual(["a@de", "b", "d"]);
  const fallback = { locales: ["it-CH", "", "en"] };
  expect(await read({ locale: "es", fallback })).toEqual(["a@en", "b", "c@en", "d", "e@it", "f@en"]);

  await editor.unpublish({ items: [ref("a@de")] });
  await save({ "f@de": "draft" });
  expect([await textOf(visitor, "a@de"), await textOf(visitor, "a@de", asOf(publishTime))]).toEqual(["a@en", "a@de"]);
  expect([await textOf(visitor, "f@de"), await textOf(editor, "f@de", PREVIEW)]).toEqual(["f@en", "draft"]);
  const sides = { ...ref("f@de"), after: byView(PREVIEW) };
  expect((await editor.diff(sides)).before.locale).toBe("en");
  expect((await editor.diff({ ...sides, fallback: {} })).before).toBeUndefined();
});

test("a template falls back by the site's setting", async () => {
  const { site, editor, release } = await newContent();
  await release({ "intro@en": "Hello" });
  await editor.setContentSettings({ fallbackLocales: ["en"] });
  expect((await site.pages.renderPage({ template: '<%Content name="intro" locale="de"%>' })).text).toBe("Hello");
});

test("the settings have an etag and a limit, and watchers learn of a change", async () => {
  const { editor, visitor, release } = await newContent();
  const { publishTime } = await release({ a: "text" });
  const { settings: initial } = await visitor.getContentSettings({});
  expect(initial.fallbackLocales).toEqual([]);
  const change = { fallbackLocales: ["EN-gb"], etag: initial.etag };
  const { settings } = await editor.setContentSettings(change);
  expect(settings.fallbackLocales).toEqual(["en-GB"]);
  expect(await editor.setContentSettings(change)).toEqual({ settings });
  await refused(editor.setContentSettings({ ...change, fallbackLocales: [] }), "ETAG_MISMATCH");
  expect((await take(visitor.watchReleases({ resumeTime: publishTime }), 2))[1].historyChanged).toBe(true);

  const regional = (count) => Array.from({ length: count }, (_, at) => `a${"abcdefghi"[at]}-CH`);
  await visitor.getContent({ name: "a", fallback: { locales: regional(8) } });
  for (const [locales, suffix] of [
    [regional(9), ""],
    [["en", 'x","y'], "[1]"],
  ]) {
    await refused(editor.setContentSettings({ fallbackLocales: locales }), "FIELD_INVALID", {
      field: `fallback_locales${suffix}`,
    });
    const field = `fallback.locales${suffix}`;
    await refused(visitor.getContent({ name: "a", fallback: { locales } }), "FIELD_INVALID", { field });
    await refused(visitor.batchGetContent({ fallback: { locales } }), "FIELD_INVALID", { field });
  }
  expect(await visitor.getContentSettings({})).toEqual({ settings });
});

test("a read tells when the next release could change it", async () => {
  const { editor, visitor, release, save } = await newContent();
  const first = await release({ "a@en": "text", "a@fr": "text", a: "text", b: "text" });
  await editor.setContentSettings({ fallbackLocales: ["en"] });
  await save({ b: "draft" });
  const next = async (key, more = {}) => (await visitor.getContent({ ...ref(key), ...more })).nextChangeTime;
  const missing = (name, more = {}) => visitor.getContent({ name, ...more }).catch(({ metadata }) => metadata);
  expect([await next("a@de"), await missing("c")]).toEqual([undefined, { kind: "content", name: "c" }]);

  const schedule = async (key, hours) =>
    (await release({ [key]: "x" }, { publishTime: inMs(hours * HOUR) })).publishTime;
  const [secret, bare, german] = [await schedule("secret", 1), await schedule("a", 2), await schedule("a@de", 4)];
  const { release: end } = await editor.unpublish({ items: [ref("a@en")], publishTime: inMs(5 * HOUR) });
  // Only the locale that was found, and those before it, count.
  const times = await Promise.all(["a", "a@de-CH", "a@en", "a@fr", "b"].map((key) => next(key)));
  expect(times).toEqual([bare, german, end.publishTime, undefined, undefined]);
  const batch = async (names) => (await visitor.batchGetContent({ names, locale: "de" })).nextChangeTime;
  expect([await batch(["b"]), await batch(["b", "a"]), await batch(["a", "c"])]).toEqual([undefined, german, secret]);

  // A name that is only scheduled cannot be told from one that does not exist.
  await schedule("later", 3);
  for (const name of ["secret", "later", "c"])
    expect(await missing(name)).toEqual({ kind: "content", name, next_change_time: secret.toISOString() });

  const past = { view: asOf(first.publishTime) };
  expect([await next("a", past), await missing("c", past)]).toEqual([undefined, { kind: "content", name: "c" }]);
});

test("a result changes at its next_change_time", async () => {
  const { visitor, release } = await newContent();
  await release({ a: "old" });
  const { publishTime } = await release({ a: "new" }, { publishTime: inMs(1500) });
  for (;;) {
    const { version, nextChangeTime } = await visitor.getContent({ name: "a" });
    expect(nextChangeTime).toEqual(version.text === "old" ? publishTime : undefined);
    if (!nextChangeTime) break;
    await sleep(nextChangeTime - Date.now());
  }
});

test("a bare name covers all its locales in Publish, Unpublish and Revert", async () => {
  const { editor, save } = await newContent();
  const texts = (text) => ({ a: text, "a@de": text, "a@en": text, ab: text, "b@de": text });
  const publish = async (...items) => (await editor.publish({ items })).release;
  await save(texts("one"));
  const first = await publish({ name: "a" }, { name: "b" });
  expect(keysOf(first.items)).toEqual(["a@", "a@de", "a@en", "b@de"]);
  await refused(publish({ name: "c" }), "NOT_FOUND");
  await refused(publish({ name: "b", locale: "" }), "NOT_FOUND");

  // An empty locale, an etag and a response's reference each name one item.
  const etag = async () => (await editor.getItem({ name: "a" })).item.etag;
  for (const one of [() => ({ locale: "" }), async () => ({ etag: await etag() }), () => first.items[0]]) {
    await save(texts("two"));
    expect(keysOf((await publish({ name: "a", ...(await one()) })).items)).toEqual(["a@"]);
  }

  const reverted = await editor.revert({ items: [{ name: "a" }], time: first.publishTime, overwriteDrafts: true });
  expect(keysOf(reverted.items)).toEqual(["a@", "a@de", "a@en"]);
  expect(keysOf((await editor.unpublish({ items: [{ name: "a" }] })).release.items)).toEqual(["a@", "a@de", "a@en"]);
});

test("a bare name deletes nothing in another locale", async () => {
  const { editor, save } = await newContent();
  for (const text of ["one", "two"]) await save({ a: text, "a@de": text });
  const item = { name: "a" };
  await editor.discardDraft({ item });
  expect(await editor.purgeEarlierDrafts({ items: [item] })).toEqual({ draftCount: 2 });
  await editor.purgeItem({ item });
  expect(await textOf(editor, "a@de", PREVIEW)).toBe("two");
  expect((await editor.listEarlierDrafts(ref("a@de"))).drafts).toHaveLength(1);
});
