import { expect, test } from "vitest";
import { asOf, DROP, earlierTexts, inMs, KEEP, newContent, PREVIEW, ref, textOf } from "../../support/content.ts";
import { refused } from "../../support/plinth.ts";

const HOUR = 3_600_000;
const LATER = asOf(inMs(10 * HOUR));
const items = [ref("a")];

/** The item "a" is live, has a version scheduled in two hours together with "b", and has a draft. */
async function withScheduled() {
  const made = await newContent();
  await made.release({ a: "first" });
  const live = await made.release({ a: "live" });
  const planned = await made.release({ a: "planned", b: "planned" }, { publishTime: inMs(2 * HOUR) });
  await made.save({ a: "correction" });
  return { ...made, live, planned };
}

const CHANGES = [
  ["Publish", "correction", ({ editor }, more) => editor.publish({ items, ...more })],
  ["Publish of all", "correction", ({ editor }, more) => editor.publish({ all: true, ...more })],
  [
    "an earlier schedule",
    "correction",
    ({ editor }, more) => editor.publish({ items, publishTime: inMs(HOUR), ...more }),
  ],
  ["Unpublish", undefined, ({ editor }, more) => editor.unpublish({ items, ...more })],
  ["RollBack", "first", ({ editor, live }, more) => editor.rollBack({ releaseId: live.id, ...more })],
];

test.each(CHANGES)("%s must be told what to do with a scheduled version", async (_, text, change) => {
  const site = await withScheduled();
  const { editor, planned } = site;
  const { message } = await refused(change(site), "WOULD_LOSE_DATA", { name: "a" });
  expect(message).toMatch(new RegExp(`${planned.publishTime.toISOString()}.*scheduled.*keep.*drop`));
  expect([await textOf(editor, "a"), await textOf(editor, "a", PREVIEW)]).toEqual(["live", "correction"]);

  await change(site, DROP);
  expect([await textOf(editor, "a", LATER), await textOf(editor, "b", LATER)]).toEqual([text, "planned"]);
  expect(await earlierTexts(editor, "a")).toEqual(["planned"]);

  const kept = await withScheduled();
  await change(kept, KEEP);
  expect(await textOf(kept.editor, "a", asOf(inMs(1.5 * HOUR)))).toBe(text);
  expect(await textOf(kept.editor, "a", LATER)).toBe("planned");
});

test("unpublishing an item that is only scheduled drops its release when told to", async () => {
  const { editor, release } = await newContent();
  await release({ a: "planned" }, { publishTime: inMs(HOUR) });
  const { etag } = (await editor.getItem(ref("a"))).item;
  await refused(editor.unpublish({ items }), "WOULD_LOSE_DATA", { name: "a" });
  await editor.unpublish({ items, ...DROP });
  expect([await textOf(editor, "a", LATER), (await editor.listReleases({})).releases]).toEqual([undefined, []]);
  await refused(editor.saveDraft({ name: "a", etag }), "ETAG_MISMATCH");
});

test("a later schedule and an item with no draft need no choice, and a scheduled withdrawal always stays", async () => {
  const { editor, release } = await withScheduled();
  await editor.publish({ all: true, publishTime: inMs(3 * HOUR) });
  await editor.unpublish({ items, publishTime: inMs(4 * HOUR) });
  await release({ a: "now" }, DROP);
  await release({ a: "again" });
  expect(await earlierTexts(editor, "a")).toEqual(["correction", "planned"]);
  expect([await textOf(editor, "a", asOf(inMs(3.5 * HOUR))), await textOf(editor, "a", LATER)]).toEqual([
    "again",
    undefined,
  ]);
});

test("a preview shows the draft, or else the last scheduled text, or else the live one", async () => {
  const { editor } = await withScheduled();
  await editor.unpublish({ items: [ref("b")], publishTime: inMs(3 * HOUR) });
  expect([await textOf(editor, "a", PREVIEW), await textOf(editor, "b", PREVIEW)]).toEqual(["correction", "planned"]);
  expect((await editor.listItems({ view: PREVIEW, words: "planned" })).items).toMatchObject([{ name: "b" }]);
});

test("a revert to the live text makes a draft if another text is scheduled", async () => {
  const { editor, live } = await withScheduled();
  await editor.revert({ items, time: live.publishTime, overwriteDrafts: true });
  expect(await textOf(editor, "a", PREVIEW)).toBe("live");
  await refused(editor.publish({ items }), "WOULD_LOSE_DATA");
});
