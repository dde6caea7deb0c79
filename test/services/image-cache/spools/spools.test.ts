import type { ServerResponse } from "node:http";
import pg from "pg";
import { expect, test } from "vitest";
import { deliver, noisePng, stored, visit } from "../../../support/delivery.ts";
import { status as answering, inOrder, reply, startOrigin } from "../../../support/origin.ts";
import { client, newKey, newSite, postgresUrl, refused, uniqueName } from "../../../support/plinth.ts";
import { fetchingServer } from "../support.ts";

const { server, origin, other } = await fetchingServer({ PLINTH_FETCH_ATTEMPTS: "" });
const name = "pool";
const SIDE = 16;
const SIZE = (await noisePng(SIDE)).length;
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, n) => make(n)));
const reasons = ({ skipped }) => skipped.map(({ reason }) => reason.replace("SPOOL_SKIP_REASON_", "")).sort();
const idsOf = (images) => images.map(({ imageId }) => imageId);

function served(route) {
  const path = `/${uniqueName()}`;
  origin.routes[path] = route;
  return path;
}
const imageUrls = (count) => times(count, async () => served(await noisePng(SIDE)));
const results = (paths) => paths.map((path) => `<img src="${path}">`).join("");
const everNew = (count) => async (_, response) => response.end(results(await imageUrls(count)));

/** A new site with a spool, whose searches `answer` serves. */
async function newSpool(answer, more = {}, dictionary = { words: ["cat"] }) {
  const site = await newSite(server.address);
  const path = served(answer);
  const source = { urlTemplate: origin.url(`${path}?key=hush&q={word}`), ...more.source };
  const spool = { name, minWidth: 0, minHeight: 0, ...more, source };
  await site.imageCache.putSpool({ spool, dictionary });
  const searches = () => origin.requests.filter((request) => request.path.startsWith(path));
  return {
    ...site.imageCache,
    site,
    spool,
    searches,
    words: () => searches().map((request) => new URL(origin.url(request.path)).searchParams.get("q")),
    run: () => site.imageCache.runSpool({ name }),
    status: async () => (await site.imageCache.getSpool({ name })).status,
    pooled: async () => (await site.imageCache.listSpoolImages({ name })).images,
  };
}

test("the manual's example: a JSON search fills the pool, and a taken image is the taker's", async () => {
  const site = await newSite(server.address);
  const { imageCache } = site;
  const hits = await times(5, async () => ({ urls: { large: origin.url(served(await noisePng(160))), small: "/no" } }));
  origin.routes["/api"] = JSON.stringify({ hits: [...hits, { urls: null }, 7] });
  const source = {
    urlTemplate: origin.url("/api?q={word}&per_page={count}"),
    jsonPath: "hits.urls.large",
    headers: { "X-Api-Key": "hush" },
  };
  const put = await imageCache.putSpool({ spool: { name: "sushi", source }, dictionary: { text: "maki\nnigiri\n" } });
  expect(put.spool).toMatchObject({ maxRunImages: 3, maxResults: 50, consume: true, maxAttempts: 5 });
  expect(put.spool).toMatchObject({ minWidth: 160, minHeight: 120, maxUsedBytes: 100 * 2 ** 20 });
  expect(put.status).toEqual({
    counters: { runCount: 0, addedCount: 0 },
    imageCount: 0,
    usedBytes: 0,
    wordCount: 2,
    unusedWordCount: 2,
  });

  const { added, searches, status } = await imageCache.runSpool({ name: "sushi" });
  expect(searches).toMatchObject([{ resultCount: 5, errorMessage: "" }]);
  expect(status).toMatchObject({ counters: { runCount: 1, addedCount: 3 }, imageCount: 3, unusedWordCount: 1 });
  const search = origin.requests.find(({ path }) => path.startsWith("/api"));
  expect([search.path, search.headers["x-api-key"]]).toEqual([`/api?q=${added[0].word}&per_page=50`, "hush"]);

  const { image } = await imageCache.takeFromSpool({ name: "sushi", requestId: "order-17" });
  expect(added).toContainEqual(image);
  expect((await imageCache.takeFromSpool({ name: "sushi", requestId: "order-17" })).image).toEqual(image);
  await imageCache.deleteSpool({ name: "sushi" });
  expect(idsOf((await imageCache.listImages({})).images)).toEqual([image.imageId]);
  expect((await visit(await deliver(site, stored(image.imageId)))).status).toBe(200);
  await refused(imageCache.getSpool({ name: "sushi" }), "NOT_FOUND");
});

test("results that are small, large, broken, failing, forbidden or known are left out", async () => {
  const closed = await startOrigin();
  const good = await noisePng(SIDE);
  const routes = [good, good, await noisePng(SIDE - 1), await noisePng(64), "text", answering(404)];
  const flaky = served(inOrder(answering(503), await noisePng(SIDE)));
  const pool = await newSpool(results([...routes.map(served), flaky, closed.url()]), {
    maxRunImages: 10,
    maxAttempts: 2,
    minHeight: SIDE,
    maxFileBytes: 5000,
  });
  const first = await pool.run();
  expect(first.added.map(({ url }) => url)).toEqual([expect.any(String), origin.url(flaky)]);
  expect(reasons(first).join(" ")).toBe(
    "DUPLICATE NOT_FETCHED NOT_FETCHED NOT_FETCHED OVER_LIMIT TOO_SMALL UNREADABLE",
  );
  expect(closed.sockets).toEqual([]);
  const second = await pool.run();
  expect([second.added, second.searches.length, second.status.counters.addedCount]).toEqual([[], 2, 2]);
  expect(origin.requests.filter(({ path }) => path === flaky)).toHaveLength(2);
});

test("only the first results that match are picked from", async () => {
  const paths = await imageUrls(4);
  const answer = `<meta property=og:image content=${paths[3]}>${results(["/logo.gif", paths[0], ...paths])}`;
  const pool = await newSpool(answer, { maxResults: 2, source: { pattern: "/s[0-9a-f]+$" } });
  expect((await pool.run()).added.map(({ url }) => url).sort()).toEqual(paths.slice(0, 2).map(origin.url).sort());
});

test.each([
  ["$", (path) => `${"[".repeat(100_000)}"${path}"${"]".repeat(100_000)}`],
  ["$.pages.*.url", (path) => `\ufeff${JSON.stringify({ pages: { 12: { url: path }, 13: { url: 5 } } })}`],
])("the JSON path %s", async (jsonPath, answer) => {
  const pool = await newSpool(answer((await imageUrls(1))[0]), { source: { jsonPath } });
  expect(await pool.run()).toMatchObject({ searches: [{ resultCount: 1 }], added: [{ word: "cat" }] });
});

test("an answer that is not of the stated kind is refused", async () => {
  const json = reply('{"hits": [],}', { "content-type": "application/json" });
  const [asPage, asJson] = await times(2, (n) =>
    newSpool(json, { maxAttempts: 1, source: { jsonPath: n ? "hits" : "" } }),
  );
  expect((await refused(asPage.run(), "FIELD_INVALID")).message).toContain("must lead to a web page");
  expect((await refused(asJson.run(), "FIELD_INVALID")).message).toContain("malformed at position 12");
});

test("the oldest go first, also when the bound is lowered, and their URLs end", async () => {
  const pool = await newSpool(everNew(1), { maxUsedBytes: 3 * SIZE });
  const ids = [];
  for (let n = 0; n < 3; n++) ids.push(...idsOf((await pool.run()).added));
  const url = await deliver(pool.site, stored(ids[0]));
  expect((await visit(url)).status).toBe(200);
  const fourth = await pool.run();
  expect(fourth).toMatchObject({
    evictedCount: 1,
    status: { imageCount: 3, usedBytes: 3 * SIZE, counters: { addedCount: 4 } },
  });
  expect((await visit(url)).status).toBe(404);
  const page = await pool.listSpoolImages({ name, pageSize: 2 });
  const rest = await pool.listSpoolImages({ name, pageToken: page.nextPageToken });
  expect([idsOf(page.images), rest.images]).toEqual([ids.slice(1), fourth.added]);

  await pool.putSpool({ spool: { ...pool.spool, maxUsedBytes: 3 * SIZE - 1 } });
  await pool.deleteImage({ imageId: ids[2] });
  expect(await pool.pooled()).toEqual(fourth.added);
  expect(await pool.status()).toMatchObject({ imageCount: 1, usedBytes: SIZE });
  expect(idsOf((await pool.listImages({})).images)).toEqual(idsOf(fourth.added));
});

test("concurrent runs use each word once a pass and count exactly, and each image has one taker", async () => {
  const words = [..."abcdef"];
  const pool = await newSpool(everNew(2), {}, { words });
  for (const pass of [1, 2]) {
    await times(6, pool.run);
    expect(
      pool
        .words()
        .slice(6 * (pass - 1))
        .sort(),
    ).toEqual(words);
  }
  expect(await pool.status()).toMatchObject({
    counters: { runCount: 12, addedCount: 24 },
    usedBytes: 24 * SIZE,
    unusedWordCount: 6,
  });
  const ids = idsOf(await pool.pooled());
  const repeats = await times(4, () => pool.takeFromSpool({ name, requestId: "same" }));
  expect(repeats.map(({ image }) => image.imageId)).toEqual(Array(4).fill(ids[0]));
  const takes = await times(30, (n) => pool.takeFromSpool({ name, requestId: n % 3 ? `r${n}` : "" }));
  expect(idsOf(takes.flatMap(({ image }) => image ?? [])).sort()).toEqual(ids.slice(1).sort());
  expect((await pool.listImages({})).images).toHaveLength(24);
  await pool.deleteImage({ imageId: ids[0] });
  expect(await pool.status()).toMatchObject({ imageCount: 0, usedBytes: 0 });
});

test("the pool's size stays exact when images are deleted as they are evicted", async () => {
  const pool = await newSpool(everNew(8), { maxRunImages: 8 });
  await pool.run();
  const ids = idsOf(await pool.pooled());
  const deleted = (n) => pool.deleteImage({ imageId: ids[n] });
  await Promise.all([
    pool.putSpool({ spool: { ...pool.spool, maxUsedBytes: 2 * SIZE } }),
    times(3, (n) => deleted(n).catch((error) => expect(error.reason).toBe("ERROR_REASON_NOT_FOUND"))),
  ]);
  expect(idsOf(await pool.pooled())).toEqual(ids.slice(6));
  expect(await pool.status()).toMatchObject({ imageCount: 2, usedBytes: 2 * SIZE });
});

test("an evicted image that an object holds leaves the pool, and stays stored", async () => {
  const pool = await newSpool(everNew(3), { maxRunImages: 3 });
  await pool.run();
  const [held, , newest] = idsOf(await pool.pooled());
  const store = pool.site.objectStore;
  await store.defineCollection({ collection: "/R", fields: [{ name: "cover", type: "FIELD_TYPE_IMAGE" }] });
  await store.putObject({ path: "/R/r", fields: { cover: held } });
  await pool.putSpool({ spool: { ...pool.spool, maxUsedBytes: SIZE } });
  expect(await pool.status()).toMatchObject({ imageCount: 1, usedBytes: SIZE });
  expect(idsOf((await pool.listImages({})).images)).toEqual([held, newest]);
});

test("concurrent runs that find the same images add each once", async () => {
  const pool = await newSpool(results(await imageUrls(3)), { maxAttempts: 1 });
  const runs = await times(4, pool.run);
  expect([runs.flatMap(({ added }) => added).length, (await pool.status()).counters.addedCount]).toEqual([3, 3]);
  expect((await pool.listImages({})).images).toHaveLength(3);
});

test("a dictionary reads alike as a list, a text and a file, and keeps its place while its words stay", async () => {
  const words = ["café", "a&b=c/../#?", "ice cream"];
  const pool = await newSpool("", { maxAttempts: 1 }, { words });
  await pool.run();
  const text = `\ufeffice  cream \r\n\r\ncafe\u0301\r${words[1]}\ncafé\r\n`;
  const files = [Buffer.from(text), Buffer.from(text, "utf16le")];
  const legacy = pool.putSpool({ spool: pool.spool, dictionary: { data: Buffer.from(words.join("\n"), "latin1") } });
  await expect(legacy).rejects.toThrow("dictionary.data is not valid UTF-8");
  for (const dictionary of [{ text }, ...files.map((data) => ({ data })), undefined])
    expect((await pool.putSpool({ spool: pool.spool, dictionary })).status).toMatchObject({
      wordCount: 3,
      unusedWordCount: 2,
    });
  await times(2, pool.run);
  expect(pool.words().sort()).toEqual(words.sort());

  const many = Array.from({ length: 2001 }, (_, n) => `w${n}`).join("\n");
  await pool.putSpool({ spool: { ...pool.spool, maxAttempts: 10 }, dictionary: { text: many }, replace: true });
  expect((await pool.run()).status.unusedWordCount).toBe(1991);
  expect(new Set(pool.words().filter((word) => /^w\d+$/.test(word))).size).toBe(10);
});

test("a dictionary is read back in pages, until it changes", async () => {
  const words = Array.from({ length: 1100 }, (_, n) => `w${n}`);
  const pool = await newSpool("", {}, { words });
  const first = await pool.listSpoolWords({ name, pageSize: 499 });
  const second = await pool.listSpoolWords({ name, pageSize: 502, pageToken: first.nextPageToken });
  const last = await pool.listSpoolWords({ name, pageToken: second.nextPageToken });
  expect([...first.words, ...second.words, ...last.words].sort()).toEqual(words.sort());
  expect(last.nextPageToken).toBe("");
  await pool.putSpool({ spool: pool.spool, dictionary: { words: ["new"] }, replace: true });
  await refused(pool.listSpoolWords({ name, pageToken: first.nextPageToken }), "FIELD_INVALID");
});

test("without consume words come again", async () => {
  const pool = await newSpool("", { consume: false, maxAttempts: 3 }, { words: ["a", "b"] });
  expect((await pool.run()).status.unusedWordCount).toBe(2);
  expect(pool.words().join("")).toMatch(/^[ab]{3}$/);
});

test("a word in the path stays one segment", async () => {
  origin.routes["/tag/..%2Fa%3F/all"] = "";
  const source = { urlTemplate: origin.url("/tag/{word}/all") };
  const pool = await newSpool("", { source, maxAttempts: 2 }, { words: ["..", "../a?"] });
  const errors = Object.fromEntries((await pool.run()).searches.map(({ word, errorMessage }) => [word, errorMessage]));
  expect(errors).toEqual({ "..": expect.stringContaining("in its path"), "../a?": "" });
});

test("failing searches lead to the next word, or to an error without the key", async () => {
  const cut = (request) => request.socket.destroy();
  const answer = inOrder(cut, answering(500), results(await imageUrls(1)), reply("", { "retry-after": "60" }, 429));
  const pool = await newSpool(answer);
  expect((await pool.run()).searches.map(({ errorMessage }) => errorMessage)).toEqual([
    expect.stringContaining("was cut"),
    expect.stringContaining("500"),
    "",
  ]);
  const error = await refused(pool.run(), "FETCH_FAILED", { http_status: "429" });
  expect(JSON.stringify([error.message, error.metadata])).not.toContain("hush");
  expect([pool.searches().length, (await pool.status()).counters.runCount]).toEqual([4, 2]);
});

test("a run that is cancelled at a slow origin hangs up, and keeps what it has added", async () => {
  let held: ServerResponse | undefined;
  const slow = served((_, response) => {
    held = response;
  });
  const pool = await newSpool(results([slow, ...(await imageUrls(1))]));
  const caller = new AbortController();
  const running = pool.runSpool({ name }, { signal: caller.signal }).catch(() => {});
  await expect.poll(async () => held && (await pool.status()).imageCount).toBe(1);
  caller.abort();
  await running;
  await expect.poll(() => held?.destroyed).toBe(true);
  expect(await pool.pooled()).toHaveLength(1);
});

test("the source's secrets reach neither another origin nor any key", async () => {
  other.routes["/far"] = await noisePng(SIDE);
  const source = { headers: { "x-key": "hush" }, fetch: { cookies: { a: "hush" }, user: "ann", password: "hush" } };
  const pool = await newSpool(results([other.url("/far"), `${(await imageUrls(1))[0]}?key=hush`]), { source });
  expect((await pool.run()).added).toHaveLength(2);
  expect(other.requests[0].headers.referer).toBe(origin.url());
  expect(JSON.stringify(other.requests)).not.toMatch(/hush|authorization/);
  const { spool } = await pool.getSpool({ name });
  expect(spool.source).toMatchObject({ urlTemplate: pool.spool.source.urlTemplate, headers: { "x-key": "" } });
  expect([spool.source.fetch.password, spool.source.fetch.cookies]).toEqual(["", {}]);
  expect((await pool.listSpools({})).spools).toEqual([spool]);
  await refused(pool.putSpool({ spool }), "FIELD_INVALID", { field: "spool.source.headers.x-key" });
  const urlTemplate = origin.url("/{word}?by=a@b");
  const withLogin = { name, source: { urlTemplate: urlTemplate.replace("//", "//ann:hu@sh@") } };
  expect((await pool.putSpool({ spool: withLogin, replace: true })).spool.source.urlTemplate).toBe(urlTemplate);

  const { imageCache: reader } = await newKey(pool.site, ["images:use"]);
  expect((await reader.listSpoolImages({ name })).images).toMatchObject([{ url: "" }, { url: "" }]);
});

test.runIf(postgresUrl)("the source and the images' URLs are not stored in the clear", async () => {
  await (await newSpool(results([`${(await imageUrls(1))[0]}?key=hush`]))).run();
  const database = new pg.Client(server.settings.PLINTH_DATABASE_URL);
  await database.connect();
  const { rows } = await database.query("select * from spools join spool_images using (site_id)");
  await database.end();
  expect(rows.length).toBeGreaterThan(0);
  expect(rows.flatMap(Object.values).join()).not.toContain("hush");
});

test("counters are carried over", async () => {
  const pool = await newSpool(everNew(1));
  const [firstRunTime, lastRunTime] = [new Date("2020-01-01"), new Date("2020-01-02")];
  const counters = { runCount: 40, addedCount: 2 ** 33, firstRunTime, lastRunTime };
  const { status } = await pool.putSpool({ spool: pool.spool, counters });
  expect(status).toMatchObject({ counters, uptime: { seconds: 86_400 } });
  const after = (await pool.run()).status;
  expect(after.counters).toMatchObject({ runCount: 41, addedCount: 2 ** 33 + 1, firstRunTime });
  expect(after.uptime.seconds).toBeGreaterThanOrEqual(86_400 + status.lag.seconds);
  expect(after.lag.seconds).toBeLessThan(status.lag.seconds);
});

test("two sites' spools of one name stay apart", async () => {
  const answer = results(await imageUrls(2));
  const [one, two] = await times(2, (n) => newSpool(answer, {}, { words: [`word${n}`] }));
  await one.run();
  expect(await two.status()).toMatchObject({ counters: { runCount: 0 }, imageCount: 0 });
  expect(await two.takeFromSpool({ name })).toEqual({});
  expect((await two.run()).added).toMatchObject([{ word: "word1" }, { word: "word1" }]);
  const { nextPageToken: pageToken } = await one.listSpoolImages({ name, pageSize: 1 });
  await refused(two.listSpoolImages({ name, pageToken }), "FIELD_INVALID", { field: "page_token" });
  for (const [n, pool] of [one, two].entries())
    expect((await pool.takeFromSpool({ name, requestId: "same" })).image.word).toBe(`word${n}`);

  await one.putSpool({ spool: { ...one.spool, name: "more" }, dictionary: { words: ["a"] } });
  const page = await one.listSpools({ pageSize: 1 });
  const rest = await one.listSpools({ pageToken: page.nextPageToken });
  expect([page, rest, await two.listSpools({})]).toMatchObject([
    { spools: [{ name: "more" }] },
    { spools: [{ name }], nextPageToken: "" },
    { spools: [{ name }] },
  ]);
  await one.deleteSpool({ name });
  expect(await two.pooled()).toHaveLength(1);
  await client({ address: two.site.address }).sites.deleteSite({ name: two.site.site });
});

test("bad definitions are refused, and leave nothing", async () => {
  const { imageCache } = await newSite(server.address);
  const good = { urlTemplate: origin.url("/?q={word}") };
  const put = ({ source = {}, spool = {}, ...more }) =>
    imageCache.putSpool({
      spool: { name, source: { ...good, ...source }, ...spool },
      dictionary: { text: "a" },
      ...more,
    });
  const templates = ["/?q={word}", origin.url(), origin.url("/#{word}"), `http://{word}@${origin.host}/{word}`];
  for (const [field, request] of [
    ...templates.map((urlTemplate) => ["spool.source.url_template", { source: { urlTemplate } }]),
    ["spool.source.pattern", { source: { pattern: "(" } }],
    ["spool.source.json_path", { source: { jsonPath: "hits[0]" } }],
    ["spool.source.headers", { source: { headers: { Host: "a" } } }],
    ["spool.source.headers.key", { source: { headers: { key: "a\nb" } } }],
    ["spool.source.fetch.user", { source: { fetch: { user: "a:b" } } }],
    ["spool.name", { spool: { name: "A b" } }],
    ["spool.max_run_images", { spool: { maxRunImages: 101 } }],
    ["dictionary", { dictionary: undefined }],
    ["dictionary", { dictionary: { text: " \n" } }],
    ["dictionary.text", { dictionary: { text: "a".repeat(201) } }],
    ["dictionary.data", { dictionary: { data: await noisePng(4) } }],
    ["counters.last_run_time", { counters: { firstRunTime: new Date(1), lastRunTime: new Date(0) } }],
  ])
    await refused(put(request), "FIELD_INVALID", { field });
  const closed = await startOrigin();
  await refused(put({ source: { urlTemplate: closed.url("/{word}") } }), "FETCH_FORBIDDEN");
  for (const call of ["getSpool", "runSpool", "takeFromSpool", "listSpoolImages", "deleteSpool"])
    await refused(imageCache[call]({ name }), "NOT_FOUND", { kind: "spool" });
});
