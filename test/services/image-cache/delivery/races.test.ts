import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readlinkSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cachedTypes, deliver, fetched, noisePng, store, stored, visit } from "../../../support/delivery.ts";
import { noto } from "../../../support/fonts.ts";
import { as, BLUE, blank, expectNear, paint, RED, rgbaOf } from "../../../support/images.ts";
import { inOrder, reply, status } from "../../../support/origin.ts";
import { client, newSite, refused, s3Url, storedFiles } from "../../../support/plinth.ts";
import { fetchingServer } from "../support.ts";

const CAPACITY = 8_000_000;
const { server, origin } = await fetchingServer({
  PLINTH_CACHE_BYTES: String(CAPACITY),
  PLINTH_MAINTENANCE_SECONDS: "3600",
});
const root = client({ address: server.address });
const dataDir = server.settings.PLINTH_DATA_DIR;
const square = (color) =>
  paint(8, 8, () => color)
    .png()
    .toBuffer();
const [red, blue] = await Promise.all([RED, BLUE].map(square));
const colorAt = async (url) => (await rgbaOf(await visit(url))).at(0, 0);
const requestsFor = (path) => origin.requests.filter((request) => request.path === path).length;

/** Resolves once the origin is asked for `path`, with a function that answers. */
const holdRequest = (path) =>
  new Promise((resolve) => {
    origin.routes[path] = (request, response) => resolve((body) => reply(body)(request, response));
  });

/** A visit, after which the result is in the cache. */
async function cache(url, site = root) {
  const answer = await visit(url);
  await cachedTypes(site, url);
  return answer;
}

/** The paths of the files that `work` adds on disk. */
async function filesMadeBy(work) {
  const before = (await storedFiles(server.settings)).map(({ key }) => key);
  await work();
  const made = (await storedFiles(server.settings)).filter(({ key }) => !before.includes(key));
  return made.map(({ key }) => join(dataDir, "blobs", key));
}

test("100 requests at once render once, and the least used result is evicted, and made again", async () => {
  const renders = () => server.log().filter(({ msg }) => msg === "rendered").length;
  // Each takes an eighth of the cache.
  const sized = (height) => deliver(root, blank({ width: 500, height }), [], { output: as("BMP") });
  const [popular, forgotten, ...others] = await Promise.all(Array.from({ length: 9 }, (_, n) => sized(500 + n)));
  const answers = await Promise.all(Array.from({ length: 100 }, () => visit(popular, { range: "bytes=0-9" })));
  expect(new Set(answers.map(({ status, headers }) => status + headers.etag)).size).toBe(1);
  const { etag } = (await cache(forgotten)).headers;
  await expect.poll(renders).toBeGreaterThan(1);
  expect([answers[0].status, renders()]).toEqual([206, 2]);

  for (const url of others) await cache(url);
  await expect.poll(() => cachedTypes(root, forgotten)).toEqual([]);
  for (const url of [popular, others.at(-1)]) expect(await cachedTypes(root, url)).toEqual(["image/bmp"]);
  await expect.poll(async () => (await storedFiles(server.settings)).length).toBeLessThan(8);
  for (const value of [popular, ...others]) await root.imageCache.purgeCache({ target: { $case: "url", value } });
  expect((await visit(forgotten, {}, "HEAD")).headers.etag).toBe(etag);
  await root.imageCache.purgeCache({ target: { $case: "url", value: forgotten } });
});

test("URLs that share a result render it once, before and after it is written", async () => {
  const source = stored(await store(root, red));
  const ask = async (seconds) => visit(await deliver(root, source, [], { output: as("TGA"), maxAge: { seconds } }));
  const { headers } = await ask(1);
  await ask(2);
  await ask(3);
  // The log is in order, so this line comes after those of the renders.
  await visit(await deliver(root, source, [], { output: as("SGI") }));
  const types = () => server.log().flatMap(({ msg, mimeType }) => (msg === "rendered" ? mimeType : []));
  await expect.poll(() => types().at(-1)).toContain("sgi");
  expect(types().filter((type) => type === headers["content-type"])).toHaveLength(1);
});

test.skipIf(s3Url)("a result that a power cut has torn is made again", async () => {
  const source = stored(await store(root, red));
  const url = await deliver(root, source);
  await cachedTypes(root, url);
  const [path] = await filesMadeBy(() => cache(url));
  const { data } = await visit(url);
  writeFileSync(path, Buffer.alloc(data.length));
  // Another URL of the same result, which is not yet in memory.
  expect((await cache(await deliver(root, source, [], { maxAge: { seconds: 1 } }))).data).toEqual(data);
});

test("an image that is deleted while its result is made leaves no result", async () => {
  const imageId = await store(root, red);
  const asked = holdRequest("/mark");
  const url = await deliver(root, stored(imageId), [{ overlay: { source: fetched(origin.url("/mark")) } }]);
  const answer = visit(url);
  const send = await asked;
  await root.imageCache.deleteImage({ imageId });
  send(blue);
  expect([(await answer).status, await cachedTypes(root, url)]).toEqual([404, []]);
});

test("a purge holds against a fetch that is under way", async () => {
  const asked = holdRequest("/purged");
  const url = await deliver(root, fetched(origin.url("/purged")));
  const early = visit(url);
  const send = await asked;
  origin.routes["/purged"] = blue;
  await root.imageCache.purgeCache({ target: { $case: "sourceUrl", value: origin.url("/purged") } });
  send(red);
  expect(await early).toMatchObject({ status: 200, headers: { "cache-control": "public, max-age=0" } });
  expectNear(await colorAt(url), BLUE);
});

test("a 304 that states no lifetime keeps the one that the origin gave", async () => {
  origin.routes["/terse"] = inOrder(reply(red, { etag: '"1"', "cache-control": "no-cache" }), status(304), blue);
  const url = await deliver(root, fetched(origin.url("/terse")));
  expectNear([await colorAt(url), await colorAt(url), await colorAt(url)], [RED, RED, BLUE]);
  expect(await cachedTypes(root, url)).toHaveLength(1);
});

test("a replaced font's result takes the place of the old one", async () => {
  await root.textLayout.registerFont({ data: noto("Sans Mono"), family: "brand" });
  const label = { text: "Sale", at: { x: 0, y: 20 }, style: { font: "brand", color: "red" } };
  const url = await deliver(root, blank({ width: 60, height: 30 }), [{ label }]);
  const before = await visit(url);
  await root.textLayout.registerFont({ data: noto("Serif"), family: "brand", replace: true });
  // This makes the server forget what it holds in memory, which otherwise takes three seconds.
  await root.imageCache.purgeCache({ target: { $case: "imageId", value: "none" } });
  expect((await visit(url)).headers.etag).not.toBe(before.headers.etag);
  expect(await cachedTypes(root, url)).toEqual(["image/png"]);
});

test("a deleted site's URLs cause no work", async () => {
  const doomed = await newSite(server.address);
  origin.routes["/doomed"] = red;
  const urls = [
    await deliver(doomed, fetched(origin.url("/doomed"))),
    await deliver(doomed, blank({ width: 2, height: 2 })),
  ];
  await root.sites.deleteSite({ name: doomed.site });
  const made = await filesMadeBy(async () => {
    for (const url of urls) expect((await visit(url)).status).toBe(404);
  });
  expect([made, requestsFor("/doomed")]).toEqual([[], 0]);
});

test.skipIf(s3Url)("a source whose copy is lost is fetched again", async () => {
  origin.routes["/lost"] = red;
  const source = fetched(origin.url("/lost"));
  for (const path of await filesMadeBy(() => root.imageCache.deliverSet({ source }))) rmSync(path);
  const url = await deliver(root, source);
  expect([(await visit(url)).status, (await visit(url)).status]).toEqual([503, 200]);
});

test.skipIf(s3Url || !existsSync("/proc/self/fd"))(
  "pipelined requests hold one file open, until their connection ends",
  async () => {
    const url = new URL(await deliver(root, stored(await store(root, await noisePng(1400)))));
    const [path] = await filesMadeBy(() => visit(url));
    const folder = `/proc/${server.pid}/fd`;
    const isOnResult = (name) => {
      try {
        return readlinkSync(join(folder, name)) === path;
      } catch {
        return false;
      }
    };
    const timesOpen = () => readdirSync(folder).filter(isOnResult).length;
    const socket = connect(url.port, url.hostname);
    socket.write(`GET ${url.pathname} HTTP/1.1\r\nHost: a\r\n\r\n`.repeat(50));
    await once(socket, "readable");
    await visit(url, {}, "HEAD");
    expect(timesOpen()).toBeLessThanOrEqual(2);
    socket.destroy();
    await expect.poll(timesOpen).toBe(0);
  },
);

test("pipelined requests are all answered, in order", async () => {
  const url = new URL(await deliver(root, blank({ width: 3, height: 3 })));
  const socket = connect(url.port, url.hostname);
  const get = (path, more = "") => `GET ${path} HTTP/1.1\r\nHost: a\r\n${more}\r\n`;
  socket.write(get(url.pathname) + get("/none") + get(url.pathname) + get("/healthz", "Connection: close\r\n"));
  const text = Buffer.concat(await socket.toArray()).toString("latin1");
  expect(text.match(/(?<=HTTP\/1\.1 )\d+/g)).toEqual(["200", "404", "200", "200"]);
});

test("sources count against the cache's limit at once, with no result made", async () => {
  origin.routes["/large"] = await noisePng(1000);
  const describe = (number) => root.imageCache.deliverSet({ source: fetched(origin.url(`/large?${number}`)) });
  async function fetchesSoFar() {
    for (const number of [1, 2, 3]) await describe(number);
    return origin.requests.filter(({ path }) => path.startsWith("/large")).length;
  }
  await expect.poll(fetchesSoFar).toBeGreaterThan(3);
});

test("a result larger than the cache is served, and made once for that", async () => {
  const url = await deliver(root, blank({ width: 2000, height: 2000 }), [], { output: { format: "IMAGE_FORMAT_BMP" } });
  const { status, data } = await visit(url);
  expect([status, data.length > CAPACITY]).toEqual([200, true]);
  await expect.poll(() => cachedTypes(root, url)).toEqual([]);
  expect(server.log().filter(({ msg, bytes }) => msg === "rendered" && bytes === data.length)).toHaveLength(1);
});

test.skipIf(s3Url)("a file that cannot be deleted does not keep the others", async () => {
  const site = await newSite(server.address);
  const paths = [];
  for (const width of [1, 2]) {
    const url = await deliver(site, blank({ width, height: 1 }));
    paths.push(...(await filesMadeBy(() => cache(url, site))));
    await site.imageCache.purgeCache({ target: { $case: "url", value: url } });
  }
  const [stuck, other] = paths;
  rmSync(stuck);
  mkdirSync(stuck);
  const overflow = await deliver(site, blank({ width: 2000, height: 2001 }), [], {
    output: { format: "IMAGE_FORMAT_BMP" },
  });
  await expect.poll(() => visit(overflow, {}, "HEAD").then(() => existsSync(other)), { timeout: 20_000 }).toBe(false);
});

test("an upload that the disk cannot take is a passing fault", async () => {
  const folder = join(dataDir, "scratch");
  rmSync(folder, { recursive: true, force: true });
  writeFileSync(folder, "");
  async function* messages() {
    yield { chunk: red };
  }
  await refused(root.imageCache.uploadImage(messages()), "STORAGE_UNAVAILABLE");
  rmSync(folder);
  expect((await root.imageCache.uploadImage(messages())).info.width).toBe(8);
});
