import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { CHROME, cachedTypes, deliver, store, stored, visit, visitUntilFinal } from "../../../support/delivery.ts";
import { as, blank, quadrants } from "../../../support/images.ts";
import { newSite, ownServer } from "../../../support/plinth.ts";

const site = await newSite();
const id = await store(site, await quadrants(200, 100).jpeg().toBuffer());
const MAIL_READER = "image/png,image/*;q=0.8,*/*;q=0.5";
const CLOUDFLARE = { "cdn-loop": "cloudflare; loops=1" };
let width = 20;
const newUrl = (more) => deliver(site, stored(id), [{ resize: { width: width++ } }], more);

/** Starts a proxy that caches public answers by their path's extension and ignores `Vary`. It adds `marks` to requests. */
async function startCdn(url, marks) {
  const cache = new Map();
  const server = createServer(async ({ url: path, headers: { accept } }, response) => {
    const isHit = cache.has(path);
    const answer = cache.get(path) ?? (await visit(new URL(path, url), { ...marks, accept }));
    if (/\.(jpg|png|gif|webp|avif)$/.test(path) && /^public, max-age=[1-9]/.test(answer.headers["cache-control"]))
      cache.set(path, answer);
    response.writeHead(answer.status, { ...answer.headers, "x-cache": isHit ? "hit" : "miss" }).end(answer.data);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return async (...accepts) => {
    const seen = [];
    for (const accept of accepts) {
      const { headers } = await visit(`http://127.0.0.1:${server.address().port}${new URL(url).pathname}`, { accept });
      seen.push(`${headers["x-cache"]} ${headers["content-type"]}`);
    }
    return seen;
  };
}

test.each([CLOUDFLARE, { "x-amz-cf-id": "abc" }, { via: "1.1 varnish, 1.1 Caddy" }])(
  "a CDN that sends %o caches a format that every browser shows",
  async (marks) => {
    const url = await newUrl();
    const visitAs = await startCdn(url, marks);
    expect(await visitAs(CHROME, MAIL_READER, CHROME)).toEqual(["miss image/jpeg", "hit image/jpeg", "hit image/jpeg"]);
    expect((await visit(url, marks)).headers.vary).toBeUndefined();
  },
);

test.each([{}, { via: "2.0 Caddy" }])("a proxy that sends %o passes AVIF on, and may not keep it", async (marks) => {
  const url = await newUrl();
  await visitUntilFinal(url, { accept: CHROME });
  const visitAs = await startCdn(url, marks);
  expect(await visitAs(CHROME, "image/webp", MAIL_READER, MAIL_READER)).toEqual([
    "miss image/avif",
    "miss image/webp",
    "miss image/jpeg",
    "hit image/jpeg",
  ]);
});

test.each([CLOUDFLARE, {}])("a URL that names its format is cached by a CDN that sends %o", async (marks) => {
  const url = await newUrl({ output: as("WEBP") });
  expect(url).toMatch(/\/i\/[\w-]+\.webp$/);
  expect(await (await startCdn(url, marks))(CHROME, CHROME)).toEqual(["miss image/webp", "hit image/webp"]);
});

test("a CDN that is declared to honor Vary may cache every format", async () => {
  const { address } = await ownServer({ PLINTH_CDN_VARY: "honored" });
  const url = await deliver(await newSite(address), blank({ width: 8, height: 8 }));
  expect((await visitUntilFinal(url, { ...CLOUDFLARE, accept: CHROME })).headers).toMatchObject({
    "content-type": "image/avif",
    "cache-control": "public, max-age=86400",
    vary: "Accept",
  });
});

test("a URL works with its own extension or with none, and with no other", async () => {
  const url = await newUrl();
  const bare = url.replace(/\.jpg$/, "");
  const statuses = [url, bare, `${bare}.html`, `${bare}.avif`, `${bare}.`, `${url}.jpg`].map((one) => visit(one));
  expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([200, 200, 404, 404, 404, 404]);
  for (const one of [bare, url, `${url}?v=1.2#top`]) expect(await cachedTypes(site, one)).toEqual(["image/jpeg"]);
});

test("If-Match compares strongly, and comes before the other conditions", async () => {
  const url = await newUrl();
  const { etag } = (await visit(url)).headers;
  const statusFor = async (given, more) => (await visit(url, { "if-match": given, ...more })).status;
  for (const given of [etag, "*", `"other", ${etag}`]) expect(await statusFor(given)).toBe(200);
  for (const given of ['"other"', `W/${etag}`]) expect(await statusFor(given)).toBe(412);
  expect(await statusFor('"other"', { "if-none-match": etag })).toBe(412);
  expect(await statusFor(etag, { range: "bytes=0-9" })).toBe(206);
});

test("a script on another origin passes its preflight, and can read errors and their headers", async () => {
  const url = await newUrl();
  const readable = { "access-control-allow-origin": "*", "access-control-expose-headers": "*" };
  expect(await visit(url, { "access-control-request-headers": "if-match" }, "OPTIONS")).toMatchObject({
    status: 204,
    headers: { ...readable, allow: "GET, HEAD, OPTIONS", "access-control-allow-headers": "*" },
  });
  expect(await cachedTypes(site, url)).toEqual([]);
  for (const [status, ...request] of [
    [200, url],
    [404, `${url}x`],
    [405, url, {}, "POST"],
    [412, url, { "if-match": '"other"' }],
    [416, url, { range: "bytes=999999-" }],
  ])
    expect(await visit(...request)).toMatchObject({ status, headers: readable });
});
