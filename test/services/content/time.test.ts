import { watchReleases } from "plinth-sdk";
import { expect, test } from "vitest";
import { asOf, inMs, newContent, PREVIEW, ref, textOf } from "../../support/content.ts";
import { refused } from "../../support/plinth.ts";
import { outcomes, streamOf, take } from "../../support/store.ts";

test("readers never see half of a release, the next read sees it, and the past never changes", async () => {
  const { visitor, release } = await newContent();
  const read = async (view) => (await visitor.batchGetContent({ names: ["a", "b", "c"], view })).versions;
  const past = [];
  let isPublishing = true;
  const readers = [false, true, true].map(async (byTime) => {
    while (isPublishing) {
      const view = byTime ? asOf(new Date()) : undefined;
      const versions = await read(view);
      expect([0, 3]).toContain(versions.filter(({ text }) => text === versions[0].text).length);
      if (view) past.push([view, versions]);
    }
  });
  for (let round = 0; round < 8; round++) {
    await release({ a: `${round}`, b: `${round}`, c: `${round}` });
    expect([await textOf(visitor, "c"), await textOf(visitor, "c", asOf(new Date()))]).toEqual([
      `${round}`,
      `${round}`,
    ]);
  }
  isPublishing = false;
  await Promise.all(readers);
  for (const [view, versions] of past) expect(await read(view)).toEqual(versions);
});

test("saves and publishes that race lose no acknowledged text, and one etag has one winner", async () => {
  const { editor } = await newContent();
  const { etag } = (await editor.saveDraft({ name: "log", text: "" })).version;
  expect(await outcomes(20, () => editor.saveDraft({ name: "log", text: "", etag }))).toEqual([
    ...Array(19).fill("ETAG_MISMATCH"),
    "OK",
  ]);

  async function append(letter) {
    const { version } = await editor.getContent({ name: "log", view: PREVIEW });
    await editor
      .saveDraft({ name: "log", text: version.text + letter, etag: version.etag })
      .catch((error) => (error.status === "ABORTED" ? append(letter) : Promise.reject(error)));
    await editor.publish({ all: true });
  }
  await Promise.all([..."abcdefgh"].map(append));
  expect([...(await textOf(editor, "log"))].sort().join("")).toBe("abcdefgh");
  const { versions } = await editor.listVersions({ name: "log" });
  expect(new Set(versions.map(({ publishTime }) => publishTime.getTime())).size).toBe(versions.length);
});

test("releases scheduled for one instant are a millisecond apart", async () => {
  const { editor, save } = await newContent();
  await save({ a: "a", b: "b" });
  const publishTime = inMs(3_600_000);
  const both = await Promise.all(["a", "b"].map((name) => editor.publish({ items: [ref(name)], publishTime })));
  expect(both.map((one) => one.release.publishTime - publishTime).sort()).toEqual([0, 1]);
});

test("a watcher resumes with no gap or repeat, and gets a scheduled release once it is live", async () => {
  const { editor, visitor, release } = await newContent();
  await release({ unseen: "" });
  const [{ resumeTime }] = await take(visitor.watchReleases({}), 1);
  const [first, second] = [await release({ a: "a" }), await release({ b: "b" })];
  // On a busy machine, a time so near may have passed when the call arrives.
  const schedule = (ms) =>
    release({ c: "c" }, { publishTime: inMs(ms) }).catch((error) =>
      error.metadata.field === "publish_time" ? schedule(2 * ms) : Promise.reject(error),
    );
  const soon = await schedule(400);
  const [, earlier] = await take(visitor.watchReleases({ resumeTime }), 2);
  const [, ...rest] = await take(visitor.watchReleases({ resumeTime: earlier.resumeTime }), 3);
  expect([earlier, ...rest].map((response) => response.release)).toEqual([first, second, soon]);
  expect(Date.now()).toBeGreaterThanOrEqual(soon.publishTime.getTime());
  await refused(editor.cancelRelease({ id: soon.id }), "FIELD_INVALID", { field: "id" });
});

test("a watcher is told when an import or a purge changes what is or was live, and of no other", async () => {
  const { site, editor, visitor, release, save } = await newContent();
  const { publishTime: resumeTime } = await release({ a: "a" });
  await save({ secret: "draft" });
  await editor.purgeItem({ item: ref("secret") });
  await editor.importContent(streamOf({ versions: [{ name: "secret", publishTime: inMs(3_600_000) }] }));
  const marker = await release({ b: "b" });
  let [, last] = await take(visitor.watchReleases({ resumeTime }), 2);
  expect(last).toMatchObject({ release: marker, historyChanged: false });

  for (const change of [
    () => editor.purgeItem({ item: ref("a") }),
    () => editor.importContent(streamOf({ versions: [{ name: "a", publishTime: new Date(0) }] })),
  ]) {
    await change();
    const next = await release({ b: "again" });
    const [, ...responses] = await take(visitor.watchReleases({ resumeTime: last.resumeTime }), 3);
    expect(responses).toMatchObject([{ release: undefined, historyChanged: true }, { release: next }]);
    expect(await take(watchReleases(site, { after: last.resumeTime }), 1)).toMatchObject([{ historyChanged: true }]);
    last = responses[1];
  }
}, 20_000);
