import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { parseFragment } from "parse5";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import {
  CHROME,
  cachedTypes,
  deliver,
  noisePng,
  store,
  stored,
  visit,
  visitUntilFinal,
} from "../../../support/delivery.ts";
import { as, BLUE, blank, expectNear, paint, quadrants, RED, rgbaOf, step } from "../../../support/images.ts";
import { client, newKey, newSite, refused } from "../../../support/plinth.ts";

const site = await newSite();
const photo = await quadrants(800, 400)
  .withExif({ IFD0: { Make: "Acme" } })
  .jpeg()
  .toBuffer();
const id = await store(site, photo);
let unused = 100;
const newUrl = (more) => deliver(site, stored(id), [{ resize: { width: unused++ } }], more);

test("a URL is the same each time, shows nothing, and serves the result anew encoded", async () => {
  const request = { source: stored(id), steps: [step({ resize: { width: 80 } })] };
  const { url, ...size } = await (await newKey(site, ["images:use"])).imageCache.deliver(request);
  expect([size, (await site.imageCache.deliver(request)).url]).toEqual([{ width: 80, height: 40 }, url]);
  expect(url + Buffer.from(url.split("/").at(-1), "base64url").toString("latin1")).not.toContain(id.slice(0, 8));
  const { status, headers, data } = await visit(`${url}?ignored=1`);
  expect([status, await sharp(data).metadata()]).toMatchObject([200, size]);
  expect(headers).toMatchObject({
    "content-type": "image/jpeg",
    "content-length": String(data.length),
    "cache-control": "public, max-age=86400",
    "x-content-type-options": "nosniff",
    vary: "Accept",
  });
  const whole = await visit(await deliver(site, stored(id)));
  expect([photo.includes("Acme"), whole.status, whole.data.includes("Acme")]).toEqual([true, 200, false]);
});

test("the order of an output's tags does not change the URL", async () => {
  const urlWith = (tags) => deliver(site, stored(id), [], { output: as("PNG", { tags }) });
  expect(await urlWith({ i_xres: "300", i_yres: "300" })).toBe(await urlWith({ i_yres: "300", i_xres: "300" }));
});

test("an altered URL gets no image", async () => {
  const url = await newUrl();
  const start = url.lastIndexOf("/") + 1;
  const change = fc.tuple(fc.integer({ min: start, max: url.length }), fc.nat(1), fc.stringMatching(/^[\w=.-]?$/));
  const property = fc.asyncProperty(change, async ([at, cut, added]) => {
    const altered = url.slice(0, at) + added + url.slice(at + cut);
    fc.pre(altered !== url);
    expect(await visit(altered)).toMatchObject({ status: 404, headers: { "cache-control": "no-store" } });
  });
  const lastLetters = [..."ABCDQRST"].map((letter) => [[url.length - 1, 1, letter]]);
  await fc.assert(property, { seed: 8, numRuns: 60, examples: lastLetters });
  expect((await visit(url)).status).toBe(200);
  expect((await visit(url, {}, "POST")).status).toBe(405);
});

describe("the format", async () => {
  const frames = paint(8, 16, (_, y) => (y < 8 ? RED : BLUE), 8);
  const sources = {
    photo: stored(id),
    graphic: stored(await store(site, await quadrants(8, 8).png().toBuffer())),
    animation: stored(await store(site, await frames.gif().toBuffer())),
    strip: blank({ width: 17_000, height: 1 }),
  };

  test.each([
    ["photo", CHROME, "jpeg", "avif"],
    ["photo", CHROME, "webp", "avif", [{ roundCorners: { radius: 9 } }]],
    ["photo", CHROME, "webp", "avif", [], { lossless: true }],
    ["photo", CHROME, "jpeg", "jpeg", [], { progressive: true }],
    ["photo", "image/webp,image/*;q=0.8", "jpeg", "webp"],
    ["photo", "image/avif,image/webp,*/*,image/jpeg;q=0", "webp", "avif"],
    ["photo", "image/WebP , image/avif;q=0", "webp", "webp"],
    ["photo", "image/avif", "avif", "avif"],
    ["photo", "image/*,*/*", "jpeg", "jpeg"],
    ["photo", "*/*", "png", "png", [{ roundCorners: { radius: 9 } }]],
    ["graphic", CHROME, "webp", "avif"],
    ["graphic", "image/avif,*/*", "png", "avif"],
    ["graphic", "*/*", "png", "png"],
    ["animation", CHROME, "webp", "webp"],
    ["animation", "image/avif", "gif", "gif"],
    ["strip", CHROME, "png", "png"],
  ])(
    "of a %s for %s is %s at first, and %s in the end",
    async (name, accept, first, last, more = [], output = undefined) => {
      const steps = name === "photo" ? [{ resize: { width: 40 } }, ...more] : more;
      const url = await deliver(site, sources[name], steps, { output });
      const answers = [await visit(url, { accept }), await visitUntilFinal(url, { accept })];
      for (const [index, type] of [first, last].entries()) {
        const { headers, data } = answers[index];
        const { format, pages = 1, hasAlpha } = await sharp(data).metadata();
        expect([headers["content-type"], format, pages]).toEqual([
          `image/${type}`,
          type.replace("avif", "heif"),
          name === "animation" ? 2 : 1,
        ]);
        if (more.length) expect(hasAlpha).toBe(true);
      }
      expect(answers[0].headers["cache-control"]).toMatch(first === last ? /max-age=86400$/ : /max-age=60$/);
    },
  );

  test("is fixed if the request names one", async () => {
    const { headers } = await visit(await newUrl({ output: as("PNG") }), { accept: CHROME });
    expect([headers["content-type"], headers.vary]).toEqual(["image/png", undefined]);
  });
});

describe.each([
  ["small", () => newUrl()],
  ["large", async () => deliver(site, stored(await store(site, await noisePng(700))))],
])("a %s result", async (_, makeUrl) => {
  const url = await makeUrl();
  const { headers, data } = await visit(url);
  const size = data.length;

  test("answers a matching ETag with 304, and HEAD with the headers alone", async () => {
    for (const given of [headers.etag, `"other", W/${headers.etag}`, "*"]) {
      const answer = await visit(url, { "if-none-match": given });
      expect(answer).toMatchObject({
        status: 304,
        data: Buffer.alloc(0),
        headers: { etag: headers.etag, vary: "Accept" },
      });
    }
    expect((await visit(url, { "if-none-match": headers.etag, accept: "image/webp" })).status).toBe(200);
    expect(await visit(url, {}, "HEAD")).toMatchObject({
      status: 200,
      data: Buffer.alloc(0),
      headers: { "content-length": String(size) },
    });
  });

  test.each([
    ["0-9", 0, 10],
    ["10-", 10, size],
    ["-10", size - 10, size],
    [`5-${10 * size}`, 5, size],
    [`-${10 * size}`, 0, size],
  ])("gives the range of case %$", async (range, start, end) => {
    const answer = await visit(url, { range: `bytes=${range}`, "if-range": headers.etag });
    expect([answer.status, answer.headers["content-range"]]).toEqual([206, `bytes ${start}-${end - 1}/${size}`]);
    expect(answer.data.equals(data.subarray(start, end))).toBe(true);
  });

  test("refuses a range past its end, and gives the whole for one that it cannot follow", async () => {
    expect(await visit(url, { range: `bytes=${size}-` })).toMatchObject({
      status: 416,
      headers: { "content-range": `bytes */${size}` },
    });
    for (const given of [
      { range: "bytes=0-1,5-6" },
      { range: "bytes=9-1" },
      { range: "bytes=0-1", "if-range": '"old"' },
    ]) {
      const answer = await visit(url, given);
      expect([answer.status, answer.data.equals(data)]).toEqual([200, true]);
    }
  });
});

test("a URL can expire, and browsers are told no longer a time than it has", async () => {
  const steps = [{ resize: { width: 33 } }];
  const until = (ms, more) => deliver(site, stored(id), steps, { expireTime: new Date(Date.now() + ms), ...more });
  const ageOf = async (url) => Number(/max-age=(\d+)/.exec((await visit(url)).headers["cache-control"])[1]);
  expect(await ageOf(await until(600_000))).toBeLessThanOrEqual(600);
  expect(await ageOf(await until(600_000, { maxAge: { seconds: 7 } }))).toBe(7);
  const brief = await until(1000);
  await visit(brief);
  await sleep(1050);
  expect((await visit(brief)).status).toBe(410);
  await refused(until(-1000), "FIELD_INVALID", { field: "expire_time" });
  await refused(until(9000, { maxAge: { seconds: 86_401 } }), "FIELD_INVALID", { field: "max_age" });
});

test("shared caches may keep an expiring URL only if asked", async () => {
  const expireTime = new Date(Date.now() + 600_000);
  const audienceOf = async (url) => (await visit(url)).headers["cache-control"].split(",")[0];
  const audiences = async (terms) => [
    await audienceOf(await deliver(site, stored(id), [], terms)),
    await audienceOf((await site.imageCache.deliverSet({ source: stored(id), widths: [20], ...terms })).images[0].url),
  ];
  expect(await audiences({})).toEqual(["public", "public"]);
  expect(await audiences({ expireTime })).toEqual(["private", "private"]);
  expect(await audiences({ expireTime, publicCache: true })).toEqual(["public", "public"]);
});

test("a request that could not be served is refused when its URL is asked for", async () => {
  await refused(deliver(site, stored("nothing")), "NOT_FOUND");
  await refused(deliver(site, stored(id), [{ crop: { left: 900 } }]), "FIELD_INVALID", { field: "steps[0].crop" });
  await refused(deliver(site, stored(id), [], { output: { quality: 101 } }), "FIELD_INVALID", {
    field: "output.quality",
  });
  await refused(deliver(site, stored(id), [{ resize: { factor: 100 } }]), "LIMIT_EXCEEDED");
});

test("a long list of steps still gives a short URL", async () => {
  const dots = Array.from({ length: 999 }, (_, index) => ({
    draw: {
      shape: { $case: "box", value: { left: index, right: index + 1 } },
      paint: { kind: { $case: "color", value: `rgb(0 ${index % 256} 255)` } },
    },
  }));
  const url = await deliver(site, blank({ width: 999, height: 2 }), dots);
  expect(url.length).toBeLessThan(130);
  expectNear((await rgbaOf(await visit(url))).at(300, 0), [0, 44, 255]);
});

test("the cache tells what it holds, and drops one result or all of a source", async () => {
  const own = await store(site, photo);
  const [one, two] = [
    await deliver(site, stored(own), [{ resize: { width: 20 } }]),
    await deliver(site, blank({ width: 9, height: 9 }), [{ overlay: { source: stored(own) } }]),
  ];
  const other = await newUrl();
  const purge = async ($case, value) => (await site.imageCache.purgeCache({ target: { $case, value } })).purgedCount;
  const held = () => Promise.all([one, two, other].map((url) => cachedTypes(site, url)));
  expect(await held()).toEqual([[], [], []]);
  for (const url of [one, two, other]) await visit(url);
  expect(await held()).toEqual([["image/jpeg"], ["image/png"], ["image/jpeg"]]);
  await visit(one, { accept: "image/webp" });
  expect(await held()).toEqual([["image/jpeg", "image/webp"], ["image/png"], ["image/jpeg"]]);

  expect([await purge("url", one), await purge("url", one)]).toEqual([2, 0]);
  expect([(await visit(one)).status, await cachedTypes(site, one)]).toEqual([200, ["image/jpeg"]]);
  expect([await purge("imageId", own), await held()]).toEqual([2, [[], [], ["image/jpeg"]]]);

  await visit(two);
  expect(await purge("url", two)).toBe(1);
  await visit(two);
  await site.imageCache.deleteImage({ imageId: own });
  expect([(await visit(one)).status, (await visit(two)).status, await cachedTypes(site, two)]).toEqual([404, 404, []]);
  await refused(cachedTypes(site, "http://127.0.0.1/i/nothing"), "NOT_FOUND");
});

test("a deleted site's URLs get no image", async () => {
  const doomed = await newSite();
  const url = await deliver(doomed, blank({ width: 2, height: 2 }));
  expect((await visit(url)).status).toBe(200);
  await client().sites.deleteSite({ name: doomed.site });
  expect((await visit(url)).status).toBe(404);
});

test("a set has a URL for each width up to the image's own, and attributes that stay text", async () => {
  const alt = '"><script>alert(1)</script> & co';
  const request = { source: stored(id), steps: [step({ crop: { width: 701 } })], widths: [2000, 100, 350, 900], alt };
  const { images, srcset, placeholder, htmlAttributes } = await site.imageCache.deliverSet(request);
  expect(images).toMatchObject([
    { width: 100, height: 57 },
    { width: 350, height: 200 },
    { width: 701, height: 400 },
  ]);
  for (const { url, ...size } of images) expect(await sharp((await visit(url)).data).metadata()).toMatchObject(size);
  expect(srcset).toBe(`${images[0].url} 100w, ${images[1].url} 350w, ${images[2].url} 701w`);

  const [img, ...rest] = parseFragment(`<img ${htmlAttributes}>`).childNodes;
  expect([Object.fromEntries(img.attrs.map(({ name, value }) => [name, value])), rest]).toEqual([
    {
      src: images[2].url,
      srcset,
      sizes: "100vw",
      width: "701",
      height: "400",
      alt,
      loading: "lazy",
      decoding: "async",
      style: expect.stringContaining(placeholder.dataUrl),
    },
    [],
  ]);
  const clear = await site.imageCache.deliverSet({
    source: blank({ width: 700, height: 7 }),
    eager: true,
    sizes: "50vw",
  });
  expect(clear.images.map(({ width }) => width)).toEqual([320, 640, 700]);
  expect(clear.htmlAttributes).toMatch(/sizes="50vw" .* loading="eager" decoding="async"$/);
});
