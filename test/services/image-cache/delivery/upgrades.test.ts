import { expect, test } from "vitest";
import { generatePhoto } from "../../../../scripts/bench/photo.mjs";
import { CHROME, cachedTypes, deliver, store, stored, visit, visitUntilFinal } from "../../../support/delivery.ts";
import { as, transform } from "../../../support/images.ts";
import { newSite } from "../../../support/plinth.ts";

const site = await newSite();
const source = stored(await store(site, await generatePhoto({ width: 250, height: 250 })));
const chrome = { accept: CHROME };
let width = 100;
const newUrl = (more) => deliver(site, source, [{ resize: { width: width++ } }], more);
const statusOf = async (url) => (await site.imageCache.getCacheStatus({ url })).results;

test("only an image that is asked for again is made in the smaller format, which replaces the quick one", async () => {
  const [once, twice] = [await newUrl(), await newUrl()];
  await visit(once, chrome);
  await visit(twice, chrome);
  await visit(twice, chrome);
  await expect.poll(() => statusOf(twice)).toMatchObject([{ mimeType: "image/avif", provisional: false }]);
  // Upgrades run in order, so that of the first URL would have ended by now.
  expect(await statusOf(once)).toMatchObject([{ mimeType: "image/jpeg", provisional: true }]);
});

test("a browser keeps the quick format for a minute, and gets the smaller one when it revalidates later", async () => {
  const url = await newUrl();
  const quick = (await visit(url, chrome)).headers;
  const provisional = { etag: quick.etag, "cache-control": "public, max-age=60", vary: "Accept" };
  expect(quick).toMatchObject(provisional);
  const revalidate = { ...chrome, "if-none-match": quick.etag };
  expect(await visit(url, revalidate)).toMatchObject({ status: 304, headers: provisional });

  await expect.poll(() => cachedTypes(site, url)).toEqual(["image/avif"]);
  const { status, headers, data } = await visitUntilFinal(url, revalidate);
  expect([status, headers]).toMatchObject([200, { "cache-control": "private, max-age=86400", vary: "Accept" }]);
  expect(headers.etag).not.toBe(quick.etag);
  expect((await visit(url, { ...chrome, "if-none-match": headers.etag })).status).toBe(304);
  const resumed = await visit(url, { ...chrome, range: "bytes=10-", "if-range": quick.etag });
  expect([resumed.status, resumed.data]).toEqual([200, data]);
});

test("the final result is the one that a request for its format gets, also after a purge", async () => {
  const steps = [{ resize: { width: 50 } }];
  const url = await deliver(site, source, steps);
  const { data } = await transform(site, source, steps, as("AVIF"));
  for (const _ of [1, 2]) {
    expect((await visit(url, chrome)).headers["content-type"]).toBe("image/jpeg");
    expect((await visitUntilFinal(url, chrome)).data.equals(data)).toBe(true);
    await site.imageCache.purgeCache({ target: { $case: "url", value: url } });
  }
});

test("a provisional answer lasts no longer than its URL allows", async () => {
  const { headers } = await visit(await newUrl({ maxAge: { seconds: 7 } }), chrome);
  expect(headers["cache-control"]).toBe("public, max-age=7");
});

test("max_bytes passes over a quick format that cannot meet it, and keeps one that the smallest cannot replace", async () => {
  // The headers of a JPEG and of an AVIF each take more than this.
  const url = await deliver(site, source, [{ resize: { width: 8 } }], { output: { maxBytes: 200 } });
  const first = await visit(url, chrome);
  expect(first.headers).toMatchObject({ "content-type": "image/webp", "cache-control": "private, max-age=60" });
  expect(await visitUntilFinal(url, chrome)).toMatchObject({ status: 200, data: first.data });
});
