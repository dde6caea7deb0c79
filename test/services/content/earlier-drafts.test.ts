import { expect, test } from "vitest";
import { byId, byView, earlierTexts, inMs, newContent, PREVIEW, ref, textOf } from "../../support/content.ts";
import { refused } from "../../support/plinth.ts";
import { streamOf, take } from "../../support/store.ts";

const item = ref("a");

test("a draft is kept whether it is replaced, discarded, reverted or loses to a newer one", async () => {
  const { editor, release, save } = await newContent();
  const { publishTime: time } = await release({ a: "live" });
  for (const a of ["replaced", "replaced", "discarded"]) await save({ a });
  await editor.discardDraft({ item });
  const { id } = await release({ a: "cancelled" }, { publishTime: inMs(3_600_000) });
  await save({ a: "reverted" });
  await editor.cancelRelease({ id, keepNewerDrafts: true });
  await editor.revert({ all: true, time, overwriteDrafts: true });
  expect(await earlierTexts(editor, "a")).toEqual(["reverted", "cancelled", "discarded", "replaced"]);
  expect((await editor.listVersions(item)).versions).toHaveLength(1);
});

test("an earlier draft is read, compared and restored by its id, but not by visitors", async () => {
  const { editor, visitor, save } = await newContent();
  const given = { ...item, text: "<p>mine</p>", mimeType: "text/html", comment: "first", author: "ann" };
  const { id, updateTime, etag: stale } = (await editor.saveDraft(given)).version;
  const { etag } = (await editor.saveDraft({ ...item, text: "theirs", mimeType: "text/plain" })).version;
  const discardTime = expect.any(Date);
  expect((await editor.listEarlierDrafts(item)).drafts).toMatchObject([{ ...given, id, text: "", discardTime }]);
  expect((await editor.getVersion({ id })).version).toMatchObject({ ...given, updateTime, discardTime });
  const { parts } = await editor.diff({ ...item, before: byId(id), after: byView(PREVIEW) });
  expect(parts.map(({ text }) => text)).toEqual([given.text, "theirs"]);
  await refused(visitor.getVersion({ id }), "NOT_FOUND");
  await refused(visitor.listEarlierDrafts(item), "SCOPE_MISSING");

  await refused(editor.restoreDraft({ id, etag: stale }), "ETAG_MISMATCH");
  const { version } = await editor.restoreDraft({ id, etag });
  expect(version).toMatchObject({ ...given, discardTime: undefined });
  expect((await editor.listItems({ view: PREVIEW, words: "mine" })).items).toHaveLength(1);
  expect(await earlierTexts(editor, "a")).toEqual(["theirs", given.text]);
  await refused(editor.restoreDraft({ id: version.id }), "NOT_FOUND", { kind: "earlier draft" });
  await refused(editor.listEarlierDrafts(ref("typo")), "NOT_FOUND");
  await save({ b: "only" });
  expect(await earlierTexts(editor, "b")).toEqual([]);
});

test("an item keeps its last 100, which an export carries", async () => {
  const [{ editor, save }, target] = [await newContent(), await newContent()];
  const drafts = (count) => Array.from({ length: count }, (_, at) => ({ ...item, text: `${at}` }));
  for (const [field, earlierDrafts] of [
    ["earlier_drafts", drafts(101)],
    ["earlier_drafts[0].publish_time", [{ ...item, publishTime: new Date() }]],
  ])
    await refused(editor.importContent(streamOf({ earlierDrafts })), "FIELD_INVALID", { field });
  await editor.importContent(streamOf({ earlierDrafts: drafts(99) }));
  for (const a of ["99", "100", "101", "102"]) await save({ a });
  const last100 = Array.from({ length: 100 }, (_, at) => `${101 - at}`);
  expect(await earlierTexts(editor, "a")).toEqual(last100);

  await target.editor.importContent(streamOf(...(await take(editor.exportContent({})))));
  const listed = async (content) =>
    (await content.listEarlierDrafts(item)).drafts.map(({ updateTime, discardTime }) => [updateTime, discardTime]);
  expect(await listed(target.editor)).toEqual(await listed(editor));
  expect(await earlierTexts(target.editor, "a")).toEqual(last100);
});

test("earlier drafts count towards the quota until they or their item are purged", async () => {
  const { site, editor, save } = await newContent();
  const used = async () => (await site.sites.getSite({})).site.storage.contentBytes;
  for (const text of ["one", "two"]) await save({ a: text, b: text });
  expect(await used()).toBe(2 * (101 + 103 + 103));
  await site.sites.setSiteQuota({ quotaBytes: 1 });
  await refused(editor.saveDraft({ ...item, text: "" }), "LIMIT_EXCEEDED");
  await editor.discardDraft({ item: ref("b") });

  expect(await editor.purgeEarlierDrafts({ items: [item] })).toEqual({ draftCount: 1 });
  expect([await earlierTexts(editor, "a"), await textOf(editor, "a", PREVIEW)]).toEqual([[], "two"]);
  const [{ id }] = (await editor.listEarlierDrafts(ref("b"))).drafts;
  await editor.purgeItem({ item: ref("b") });
  await refused(editor.getVersion({ id }), "NOT_FOUND");
  expect(await used()).toBe(101 + 103);
});
