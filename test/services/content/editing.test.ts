import { describe, expect, test } from "vitest";
import { asOf, byId, byView, inMs, newContent, PREVIEW, ref, textOf } from "../../support/content.ts";
import { refused } from "../../support/plinth.ts";
import { streamOf, take } from "../../support/store.ts";

const names = (items) => items.map(({ name, locale }) => (locale ? `${name}@${locale}` : name));

test("a draft is kept exactly, shows in a preview, and goes live with a release", async () => {
  const { editor, visitor } = await newContent();
  const given = {
    name: "about/us",
    text: "\uFEFF  <p>0</p>\r\n",
    mimeType: "text/html; charset=utf-8",
    comment: "first",
    author: "ann",
  };
  const { version } = await editor.saveDraft(given);
  expect(version).toMatchObject({ ...given, publishTime: undefined, releaseId: "" });
  expect((await editor.getContent({ name: given.name, view: PREVIEW })).version).toEqual(version);
  expect(await textOf(visitor, given.name)).toBe(undefined);

  const { release } = await editor.publish({ all: true, comment: "launch", author: "bo" });
  expect(release).toMatchObject({ comment: "launch", author: "bo", items: [{ name: given.name }] });
  expect((await visitor.getContent({ name: given.name })).version).toMatchObject({
    ...given,
    id: version.id,
    publishTime: release.publishTime,
    releaseId: release.id,
  });
  expect((await editor.publish({ all: true })).release).toBe(undefined);
  expect((await editor.saveDraft({ name: given.name })).version).toMatchObject({ text: "", mimeType: given.mimeType });
});

test("locales fall back, in any letter case", async () => {
  const { visitor, release, editor } = await newContent();
  await release({ hello: "hello", "hello@DE": "hallo", "hello@zh-hant": "你好", "hello@de-AT": "servus" });
  const texts = (...locales) => Promise.all(locales.map((locale) => textOf(visitor, `hello@${locale}`)));
  expect(await texts("de-CH", "de", "fr", "ZH-Hant-tw", "zh")).toEqual(["hallo", "hallo", "hello", "你好", "hello"]);
  expect(await texts("del", "de-ATX", "de-AT-1996")).toEqual(["hello", "hallo", "servus"]);
  const batch = await visitor.batchGetContent({ names: ["none", "hello", "hello"], locale: "zh-Hant-TW" });
  expect(batch).toMatchObject({ versions: [{ locale: "zh-Hant" }], missingNames: ["none"] });
  await editor.unpublish({ items: [ref("hello@de")] });
  expect(await texts("de-CH")).toEqual(["hello"]);
});

test.each([
  ["FIELD_INVALID", { field: "name" }, { name: "" }],
  ["FIELD_INVALID", { field: "name" }, { name: "a\nb" }],
  ["FIELD_INVALID", { field: "locale" }, { locale: "de_CH" }],
  ["FIELD_INVALID", { field: "mime_type" }, { mimeType: "text/html\r\nX: y" }],
  ["FIELD_INVALID", { field: "comment" }, { comment: "x".repeat(2001) }],
  ["FIELD_INVALID", { field: "text" }, { mimeType: "application/ld+json; charset=utf-8", text: "{'a': 1}" }],
  ["LIMIT_EXCEEDED", { limit: "content_bytes" }, { text: "é".repeat(2 ** 21 + 1) }],
])("a wrong draft is %s with %j", async (reason, metadata, more) => {
  await refused((await newContent()).editor.saveDraft({ name: "a", ...more }), reason, metadata);
});

test("JSON must parse, also when the type is the item's own", async () => {
  const { editor } = await newContent();
  await editor.saveDraft({ name: "menu", text: "\uFEFF[1]", mimeType: "application/json" });
  await refused(editor.saveDraft({ name: "menu", text: "[1," }), "FIELD_INVALID", { field: "text" });
  expect(await textOf(editor, "menu", PREVIEW)).toBe("\uFEFF[1]");
});

test("a stale etag is a conflict in every write, and a visitor's holds only for the newest version", async () => {
  const { editor, visitor, release, save } = await newContent();
  await release({ a: "one" });
  const etags = async () =>
    Promise.all([editor, visitor].map(async (by) => (await by.getContent({ name: "a" })).version.etag));
  for (const index of [0, 1]) {
    await editor.saveDraft({ name: "a", text: "two", etag: (await etags())[index] });
    await editor.publish({ all: true });
  }
  const stale = await etags();
  await save({ a: "someone else's" });
  for (const etag of stale) {
    const [item, items] = [{ name: "a", etag }, [{ name: "a", etag }]];
    for (const call of [
      () => editor.saveDraft(item),
      () => editor.publish({ items }),
      () => editor.unpublish({ items }),
      () => editor.revert({ items, time: new Date() }),
      () => editor.discardDraft({ item }),
      () => editor.purgeItem({ item }),
    ]) {
      await refused(call(), "ETAG_MISMATCH");
    }
  }
  await refused(editor.saveDraft({ name: "new", etag: stale[0] }), "ETAG_MISMATCH");
});

test("a publish names items or all, which must exist, and no past time", async () => {
  const { editor, save } = await newContent();
  await save({ a: "one" });
  for (const request of [{}, { all: true, items: [ref("a")] }])
    await refused(editor.publish(request), "FIELD_INVALID", { field: "items" });
  await refused(editor.publish({ items: [ref("a"), ref("typo")] }), "NOT_FOUND", { name: "typo" });
  await refused(editor.publish({ all: true, publishTime: inMs(-1000) }), "FIELD_INVALID", { field: "publish_time" });
  await refused(editor.revert({ all: true }), "FIELD_INVALID", { field: "time" });
  expect(await textOf(editor, "a")).toBe(undefined);
});

describe("a site with a history", async () => {
  const { editor, release, save } = await newContent();
  const first = await release({ "news/1": "Crème brûlée\nfor two\n", "news/2": "tea", old: "gone" });
  const second = await release({ "news/1": "Crème brûlée\nfor three\n", "news/1@de": "für drei" });
  await editor.unpublish({ items: [ref("old")] });
  const publishTime = inMs(3_600_000);
  await release({ "news/2": "coffee" }, { publishTime });
  await save({ "news/1": "draft", unborn: "draft tea" });

  test.each([
    [{}, "news/1 news/1@de news/2"],
    [{ view: PREVIEW, words: "TEA" }, "unborn"],
    [{ view: PREVIEW, words: "coffee" }, "news/2"],
    [{ view: asOf(first.publishTime), prefix: "o" }, "old"],
    [{ words: "three creme" }, "news/1"],
    [{ words: "thre" }, ""],
    [{ words: "%" }, ""],
    [{ prefix: "news_" }, ""],
    [{ locale: "DE" }, "news/1@de"],
    [{ state: "ITEM_STATE_DRAFT" }, "news/1 unborn"],
    [{ state: "ITEM_STATE_SCHEDULED" }, "news/2"],
    [{ state: "ITEM_STATE_NOT_LIVE" }, "old unborn"],
    [{ state: "ITEM_STATE_LIVE", locale: "" }, "news/1 news/2"],
    [{ state: "ITEM_STATE_ANY", prefix: "u" }, "unborn"],
  ])("lists %j as %j", async (request, wanted) => {
    const one = await editor.listItems({ ...request, pageSize: 1, count: true });
    const rest = one.nextPageToken ? (await editor.listItems({ ...request, pageToken: one.nextPageToken })).items : [];
    expect(names([...one.items, ...rest]).join(" ")).toBe(wanted);
    expect(one.totalSize).toBe(one.items.length + rest.length);
  });

  test("keeps an item's notes", async () => {
    await editor.updateItem({ name: "news/2", description: "Drinks", previewUrl: "/news" });
    const { item } = await editor.updateItem({ name: "news/2", instruction: "Be brief" });
    expect(item).toMatchObject({
      description: "Drinks",
      instruction: "Be brief",
      previewUrl: "/news",
      live: true,
      hasDraft: false,
      nextPublishTime: publishTime,
    });
    expect((await editor.getItem({ name: "news/2" })).item).toEqual(item);
    await refused(editor.updateItem({ name: "news/2", previewUrl: "javascript:alert(1)" }), "FIELD_INVALID", {
      field: "preview_url",
    });
  });

  test("lists versions and releases, newest first", async () => {
    const page = await editor.listVersions({ name: "news/1", pageSize: 1 });
    const { versions } = await editor.listVersions({ name: "news/1", pageToken: page.nextPageToken });
    expect([...page.versions, ...versions].map(({ releaseId }) => releaseId)).toEqual(["", second.id, first.id]);
    expect((await editor.getVersion({ id: versions[1].id })).version.text).toContain("for two");
    expect((await editor.listVersions({ name: "old" })).versions.map(({ withdrawn }) => withdrawn)).toEqual([
      true,
      false,
    ]);

    const latest = await editor.listReleases({ pageSize: 2 });
    expect(latest.releases.map(({ items, withdrawnItems }) => [names(items), names(withdrawnItems)])).toEqual([
      [["news/2"], []],
      [["old"], ["old"]],
    ]);
    expect((await editor.listReleases({ pageToken: latest.nextPageToken })).releases).toEqual([second, first]);
    expect((await editor.listReleases({ name: "news/1" })).releases).toEqual([second, first]);
  });

  test("compares versions and views", async () => {
    const diff = async (request) => (await editor.diff(request)).parts.map(({ kind, text }) => `${kind[10]} ${text}`);
    const before = byView(asOf(first.publishTime));
    expect(await diff({ name: "news/1", before })).toEqual(["S Crème brûlée\n", "R for two\n", "A for three\n"]);
    const after = byId((await editor.getContent({ name: "news/1" })).version.id);
    expect(await diff({ name: "news/1", before, after, byWord: true })).toEqual([
      "S Crème brûlée\nfor ",
      "R two",
      "A three",
      "S \n",
    ]);
    expect(await diff({ name: "unborn", after: byView(PREVIEW) })).toEqual(["A draft tea"]);
  });

  test("moves whole to another site, but never into an item that has a version", async () => {
    const responses = await take(editor.exportContent({}));
    const target = await newContent();
    await target.save({ unborn: "in the way" });
    await refused(target.editor.importContent(streamOf(...responses)), "ALREADY_EXISTS", { name: "unborn" });
    expect([await textOf(target.editor, "news/1"), (await target.editor.listReleases({})).releases]).toEqual([
      undefined,
      [],
    ]);

    await target.editor.purgeItem({ item: ref("unborn") });
    expect(await target.editor.importContent(streamOf(...responses))).toEqual({ itemCount: 5, versionCount: 9 });
    const withoutIds = (value) =>
      JSON.stringify(value, (key, inner) => (["id", "etag", "releaseId"].includes(key) ? undefined : inner));
    expect(withoutIds(await take(target.editor.exportContent({})))).toBe(withoutIds(responses));
    expect(await textOf(target.visitor, "old", asOf(second.publishTime))).toBe("gone");
  });
});

test("an old site's history is imported from versions alone, and purged with its releases", async () => {
  const { editor, visitor } = await newContent();
  const [early, late] = [new Date("2001-02-03T04:05:06Z"), new Date("2002-01-01T00:00:00Z")];
  const version = (name, publishTime) => ({ name, publishTime, text: `${name} ${publishTime.getUTCFullYear()}` });
  await refused(
    editor.importContent(streamOf({ versions: [version("a", early)] }, { versions: [version("a", early)] })),
    "FIELD_INVALID",
    { field: "versions" },
  );
  await editor.importContent(
    streamOf({ versions: [version("a", late), version("b", early)] }, { versions: [version("a", early)] }),
  );
  expect([await textOf(visitor, "a"), await textOf(visitor, "a", asOf(new Date(late - 1)))]).toEqual([
    "a 2002",
    "a 2001",
  ]);

  await editor.purgeItem({ item: ref("a") });
  expect(await textOf(editor, "a", asOf(late))).toBe(undefined);
  expect((await editor.listReleases({})).releases).toMatchObject([{ publishTime: early, items: [{ name: "b" }] }]);
});

test("a scheduled release is cancelled, not rolled back", async () => {
  const { editor, release } = await newContent();
  const { id } = await release({ a: "a" }, { publishTime: inMs(3_600_000) });
  await refused(editor.rollBack({ releaseId: id }), "FIELD_INVALID", { field: "release_id" });
});

test("a revert to the text that is live leaves no draft", async () => {
  const { editor, release, save } = await newContent();
  const { publishTime: time } = await release({ a: "live" });
  await save({ a: "draft" });
  expect(names((await editor.revert({ all: true, time, overwriteDrafts: true })).items)).toEqual(["a"]);
  expect((await editor.getItem({ name: "a" })).item.hasDraft).toBe(false);
});

test("later pages of items show the first one's instant", async () => {
  const { editor, release } = await newContent();
  await release({ a: "a", b: "b" });
  const { nextPageToken: pageToken } = await editor.listItems({ pageSize: 1 });
  await release({ c: "c" });
  expect(names((await editor.listItems({ pageToken })).items)).toEqual(["b"]);
});

test("a release that collides is not moved past the year 9999", async () => {
  const { release } = await newContent();
  const publishTime = new Date("9999-12-31T23:59:59.999Z");
  await release({ a: "a" }, { publishTime });
  await refused(release({ b: "b" }, { publishTime }), "FIELD_INVALID", { field: "publish_time" });
});

test("an import erases no item's notes, and annotates only the releases that it makes", async () => {
  const { editor, release } = await newContent();
  const times = [(await release({ a: "a" })).publishTime, new Date(1000)];
  await editor.updateItem({ name: "b", description: "kept" });
  await editor.importContent(
    streamOf(
      { versions: times.map((publishTime) => ({ name: "b", text: "b", publishTime })) },
      {
        items: [{ name: "b", instruction: "new" }],
        releases: times.map((publishTime) => ({ publishTime, author: "importer" })),
      },
    ),
  );
  expect((await editor.getItem({ name: "b" })).item).toMatchObject({ description: "kept", instruction: "new" });
  expect((await editor.listReleases({})).releases.map(({ author }) => author)).toEqual(["", "importer"]);
});

test("a cancellation does not call a draft newer that came from an earlier release", async () => {
  const { editor, release } = await newContent();
  const older = await release({ a: "older" }, { publishTime: inMs(3_600_000) });
  const newer = await release({ a: "newer" }, { publishTime: inMs(7_200_000) });
  await editor.cancelRelease({ id: older.id });
  expect((await refused(editor.cancelRelease({ id: newer.id }), "WOULD_LOSE_DATA")).message).toContain(
    "has a draft; discard it",
  );
  await editor.discardDraft({ item: ref("a") });
  await editor.cancelRelease({ id: newer.id });
  expect(await textOf(editor, "a", PREVIEW)).toBe("newer");
});

test("what would be ignored or would mislead is refused", async () => {
  const { editor } = await newContent();
  const publishTime = new Date(0);
  for (const [field, request] of Object.entries({
    "items[0].version": { items: [{ name: "a", version: { text: "lost" } }] },
    "items[0].live": { items: [{ name: "a", live: true }] },
    "releases[0].items": { releases: [{ publishTime, items: [ref("a")] }] },
    releases: { releases: [{ publishTime, comment: "of no version" }] },
    "versions[0].withdrawn": { versions: [{ name: "a", publishTime, withdrawn: true, mimeType: "text/html" }] },
  }))
    await refused(editor.importContent(streamOf(request)), "FIELD_INVALID", { field });
  const side = byId("1");
  await refused(editor.diff({ name: "a", before: side, after: side }), "FIELD_INVALID", { field: "name" });
  for (const previewUrl of ["https://", "//other.example", "/\\other.example"])
    await refused(editor.updateItem({ name: "a", previewUrl }), "FIELD_INVALID", { field: "preview_url" });
});

test("words are found inside the runs of scripts that have no spaces", async () => {
  const { editor, release } = await newContent();
  await release({ zh: "我的iPhone喜欢咖啡", th: "ฉันชอบกาแฟมาก", en: "iPhones" });
  const find = async (words) => names((await editor.listItems({ words })).items).join();
  expect(await Promise.all(["咖啡", "กาแฟ", "iphone", "phone", "茶"].map(find))).toEqual(["zh", "th", "zh", "", ""]);
});
