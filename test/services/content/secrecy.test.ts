import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { asOf, byId, byView, inMs, newContent, PREVIEW, ref, textOf } from "../../support/content.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { take } from "../../support/store.ts";

test("drafts and scheduled versions change nothing that a content:read key can see", async () => {
  const { editor, visitor, release, save } = await newContent();
  const live = await release({ page: "public" });
  const keys = ["page", "page@de", "embargoed", "unborn"];
  // The time of the next release is meant to be told. locales.test.ts shows that it reveals no name.
  const outcome = (call) =>
    call.then(
      ({ nextChangeTime, ...response }) => response,
      ({ reason, message, metadata: { next_change_time, ...metadata } }) => ({ reason, message, metadata }),
    );
  const observe = () =>
    Promise.all(
      [
        ...keys.flatMap((key) => [
          visitor.getContent(ref(key)),
          visitor.listVersions(ref(key)),
          visitor.diff(ref(key)),
        ]),
        visitor.getContent({ name: "page", locale: "de-CH", view: { kind: { $case: "preview", value: false } } }),
        visitor.batchGetContent({ names: ["page", "embargoed", "unborn"], locale: "de" }),
        ...[{}, { words: "secret" }, { prefix: "e" }, { locale: "de" }].map((more) =>
          visitor.listItems({ count: true, ...more }),
        ),
      ].map(outcome),
    );
  const before = await observe();
  expect(JSON.stringify(before)).toContain("public");

  const scheduled = await release({ page: "secret", embargoed: "secret" }, { publishTime: inMs(3_600_000) });
  await editor.unpublish({ items: [ref("page")], publishTime: inMs(7_200_000) });
  await save({ page: "secret", "page@de": "secret", unborn: "secret" });
  await editor.updateItem({ name: "page", description: "secret" });
  expect(await observe()).toEqual(before);

  expect((await visitor.getRelease({ id: live.id })).release).toEqual(live);
  expect((await editor.getRelease({ id: scheduled.id })).release).toEqual(scheduled);
  await refused(visitor.getRelease({ id: scheduled.id }), "NOT_FOUND", { kind: "release" });
  const hidden = (await editor.listVersions({ name: "page" })).versions.slice(0, 3);
  for (const { id } of hidden) {
    await refused(visitor.getVersion({ id }), "NOT_FOUND");
    await refused(visitor.diff({ name: "page", after: byId(id) }), "NOT_FOUND");
  }
  for (const view of [PREVIEW, asOf(inMs(3_700_000))]) {
    for (const call of [
      visitor.getContent({ name: "page", view }),
      visitor.batchGetContent({ view }),
      visitor.listItems({ view }),
      visitor.diff({ name: "page", after: byView(view) }),
    ].map((one) => refused(one, "SCOPE_MISSING")))
      await call;
  }
  await refused(visitor.listItems({ state: "ITEM_STATE_DRAFT" }), "SCOPE_MISSING");

  const watched = take(visitor.watchReleases({ resumeTime: new Date(0) }), 3);
  await release({ last: "public" });
  expect((await watched).slice(1).map(({ release }) => release.items[0].name)).toEqual(["page", "last"]);
});

test("a preview token lets a content:read key see drafts and the future, until it expires", async () => {
  const { site, editor, visitor, release, save } = await newContent();
  await release({ page: "scheduled" }, { publishTime: inMs(3_600_000) });
  await save({ page: "draft" });
  const { previewToken } = await editor.createPreviewToken({});
  expect(await textOf(visitor, "page", { previewToken })).toBe("draft");
  expect(await textOf(visitor, "page", { ...asOf(inMs(3_700_000)), previewToken })).toBe("scheduled");

  const brief = await editor.createPreviewToken({ lifetime: { nanos: 1e6 } });
  await sleep(10);
  for (const token of [brief.previewToken, "forged"])
    await refused(textOf(visitor, "page", { previewToken: token }), "TOKEN_INVALID");
  await refused(editor.createPreviewToken({ lifetime: { seconds: 8 * 86_400 } }), "FIELD_INVALID", {
    field: "lifetime",
  });
  const expireTime = inMs(60_000);
  expect(
    (await (await newKey(site, ["content:preview"], { expireTime })).content.createPreviewToken({})).expireTime,
  ).toEqual(expireTime);
});

test("a preview token ends with the key that made it, or with all of its site's", async () => {
  const [{ site, editor, visitor, save }, other] = [await newContent(), await newContent()];
  await save({ page: "draft" });
  await other.save({ page: "other" });
  const key = await newKey(site, ["content:preview"]);
  const view = async (maker) => ({ previewToken: (await maker.createPreviewToken({})).previewToken });
  const [ofKey, ofRoot, ofOther] = [await view(key.content), await view(editor), await view(other.editor)];
  expect(await textOf(visitor, "page", ofKey)).toBe("draft");

  await site.sites.revokeApiKey({ id: key.id });
  await refused(textOf(visitor, "page", ofKey), "TOKEN_INVALID");
  expect(await textOf(visitor, "page", ofRoot)).toBe("draft");

  await editor.revokePreviewTokens({});
  await refused(textOf(visitor, "page", ofRoot), "TOKEN_INVALID");
  expect(await textOf(visitor, "page", await view(editor))).toBe("draft");
  expect(await textOf(other.visitor, "page", ofOther)).toBe("other");
});
