import { expect, test } from "vitest";
import { step } from "../../support/images.ts";
import { PHOTOS } from "../../support/mirrors.ts";
import { newSite, refused } from "../../support/plinth.ts";
import { fetchingServer } from "./support.ts";

const { server, origin } = await fetchingServer();
const lost = async (call) => (await refused(call, "WOULD_LOSE_DATA")).metadata.dropped.split(", ").sort();
const thumbnail = (width) => ({ urlField: "thumb", steps: [step({ resize: { width } })] });

test("PutMirror drops nothing without the etag or replace", async () => {
  const { imageCache } = await newSite(server.address);
  const put = (more, guard = {}) => imageCache.putMirror({ mirror: { ...PHOTOS, ...more }, ...guard });
  const whole = { thumbnails: [thumbnail(10)], minWidth: 0, minHeight: 50, minPeriod: { seconds: 60 } };
  const first = await put(whole);
  expect(await lost(put({}))).toEqual(["min_height", "min_period", "min_width", "thumbnails"]);
  expect(await lost(put({ ...whole, thumbnails: [{ urlField: "thumb" }] }))).toEqual(['thumbnails["thumb"].steps']);
  expect(await imageCache.getMirror({ name: PHOTOS.name })).toEqual(first);

  const { etag } = await put({ thumbnails: [thumbnail(20)], minWidth: 5, minHeight: 0, minPeriod: { seconds: 0 } });
  await refused(put({}, { etag: first.etag }), "ETAG_MISMATCH");
  for (const _ of [1, 2]) expect((await put({}, { etag })).mirror.thumbnails).toEqual([]);
  await put(whole);
  expect((await put({}, { replace: true })).mirror.minHeight).toBe(10);
});

test("a mirror that is read and put back does not lose the secrets that are never shown", async () => {
  const { imageCache } = await newSite(server.address);
  const overlay = step({
    overlay: { source: { kind: { $case: "url", value: origin.url("/a").replace("//", "//ann:hush@") } } },
  });
  const fetch = { user: "ann", password: "hush", cookies: { sid: "hush" } };
  const given = { ...PHOTOS, fetch, credentialOrigins: [origin.url()], image: { urlField: "url", steps: [overlay] } };
  const { mirror, etag } = await imageCache.putMirror({ mirror: given });
  expect(await lost(imageCache.putMirror({ mirror, etag }))).toEqual([
    'fetch.cookies["sid"]',
    "fetch.password",
    "the login in image.steps[0].overlay.source.url",
  ]);
  expect((await refused(imageCache.putMirror({ mirror: PHOTOS }), "WOULD_LOSE_DATA")).message).not.toContain("hush");
  await imageCache.putMirror({ mirror, etag, replace: true });
});

test("PutSpool drops no setting, secret, word or counter without being told to", async () => {
  const { imageCache } = await newSite(server.address);
  const bare = { name: "pool", source: { urlTemplate: origin.url("/?q={word}") } };
  const source = { ...bare.source, pattern: "jpg$", headers: { "X-Api-Key": "hush" } };
  const spool = { ...bare, source, consume: false, maxUsedBytes: 2 ** 30 };
  const put = (more) => imageCache.putSpool({ spool, ...more });
  const first = await put({ dictionary: { words: ["cat", "dog"] }, counters: { runCount: 3, addedCount: 4 } });
  expect(await lost(put({ spool: bare }))).toEqual([
    "consume",
    "max_used_bytes",
    "source.headers.X-Api-Key",
    "source.pattern",
  ]);
  expect(await lost(put({ dictionary: { words: ["cat", "eel"] } }))).toEqual(['dictionary["dog"]']);
  expect(await lost(put({ counters: { runCount: 9 } }))).toEqual(["counters.added_count"]);
  expect(await imageCache.getSpool({ name: "pool" })).toEqual(first);

  await put({ dictionary: { words: ["cat", "dog", "eel"] }, spool: { ...spool, consume: true } });
  const withPassword = { ...spool, source: { ...source, fetch: { user: "ann", password: "hush" } } };
  const { etag } = await put({ spool: withPassword });
  await refused(put({ spool: bare, etag: first.etag }), "ETAG_MISMATCH");
  expect(await lost(put({ spool: bare, etag }))).toEqual(["source.fetch.password"]);
  expect((await put({ spool: withPassword, dictionary: { words: ["cat"] }, etag })).status.wordCount).toBe(1);
  expect((await put({ spool: bare, replace: true })).spool.consume).toBe(true);
});
