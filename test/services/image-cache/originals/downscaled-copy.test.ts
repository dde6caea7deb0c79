import sharp from "sharp";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../scripts/bench/measure.mjs";
import { generatePhoto } from "../../../../scripts/bench/photo.mjs";
import { deliver, store, stored, visit } from "../../../support/delivery.ts";
import { as, file, transform } from "../../../support/images.ts";
import { newSite, refused } from "../../../support/plinth.ts";

// As wide as a photograph of 6 MP, and so low that SSIM is taken of the results at their full size.
const photo = await generatePhoto({ width: 3000, height: 500 });
const samples = (data) => sharp(data).raw().toBuffer();

/** A delivery, and the same steps on the file itself. */
async function bothWays(site, imageId, resize, more = {}) {
  const { data } = await visit(await deliver(site, stored(imageId), [{ resize }], { output: as("PNG", more) }));
  const direct = (await transform(site, stored(imageId), [{ resize }])).data;
  const { ssim } = await site.imageOps.compare({ first: file(data), second: file(direct) });
  return { ssim, isSame: (await samples(data)).equals(await samples(direct)) };
}

test.each([
  ["in colour", (image) => image],
  ["in gray", (image) => image.toColourspace("b-w")],
  ["turned by its tags", (image) => image.rotate(270).withMetadata({ orientation: 6 })],
  ["in a wide colour space", (image) => image.withIccProfile("p3")],
])("a small result of a photograph %s comes from its downscaled copy, and looks the same", async (_, change) => {
  const site = await newSite();
  const imageId = await store(site, await change(sharp(photo)).jpeg({ quality: 90 }).toBuffer());
  for (const resize of [
    { width: 720 },
    { width: 750 },
    { width: 1296 },
    { width: 100, height: 50, fit: "FIT_COVER" },
  ]) {
    const { ssim, isSame } = await bothWays(site, imageId, resize);
    expect(ssim).toBeGreaterThan(0.98);
    expect(isSame).toBe(false);
  }
});

/** Returns a gray image of 4032 × 240, which is as wide as a phone's photograph, and so gets every copy. */
function drawn(levelAt) {
  const raw = { width: 4032, height: 240, channels: 1 };
  const levels = Uint8ClampedArray.from({ length: raw.width * raw.height }, (_, at) =>
    levelAt(at % raw.width, Math.floor(at / raw.width)),
  );
  return sharp(levels, { raw }).jpeg({ quality: 90 }).toBuffer();
}
const random = seededRandom();
const dots = Array.from({ length: 2 ** 16 }, () => random(3));
const WIDTHS = [400, 720, 750, 1080, 1296, 1300, 1920];

test.each([
  ["a grainy photograph", () => generatePhoto({ width: 4000, height: 250 })],
  ["lines of print", () => drawn((x, y) => (y % 50 < 30 && !dots[(x >> 3) + 504 * (y >> 3)] ? 20 : 240))],
])("every copy of %s keeps an SSIM of 0.98", async (_, generate) => {
  const site = await newSite();
  const imageId = await store(site, await generate());
  for (const width of WIDTHS) {
    const { ssim, isSame } = await bothWays(site, imageId, { width });
    expect(ssim, `at ${width}`).toBeGreaterThan(0.98);
    expect(isSame).toBe(false);
  }
});

// A JPEG that shrinks as it is decoded shows moiré in such a pattern, so the reference is scaled from the whole pixels.
test("a fine, regular pattern keeps an SSIM of 0.98 to an exact scaling, or more than its file gives", async () => {
  const site = await newSite();
  const bricks = await drawn((x, y) => (y % 11 < 2 || (x + Math.floor(y / 11) * 13) % 27 < 2 ? 210 : 90) + random(40));
  const [source, decoded] = [stored(await store(site, bricks)), await sharp(bricks).png().toBuffer()];
  for (const width of WIDTHS) {
    const steps = [{ resize: { width } }];
    const exact = file((await transform(site, decoded, steps)).data);
    const ssimOf = async ({ data }) => (await site.imageOps.compare({ first: file(data), second: exact })).ssim;
    const fromCopy = await ssimOf(await visit(await deliver(site, source, steps, { output: as("PNG") })));
    expect(fromCopy, `at ${width}`).toBeGreaterThan(Math.min(0.98, await ssimOf(await transform(site, source, steps))));
  }
});

test("copies count against the quota until their image is deleted", async () => {
  const site = await newSite();
  const used = async () => (await site.sites.getSite({})).site.storage.imageBytes;
  const imageId = await store(site, photo);
  const bytes = await used();
  expect(bytes).toBeGreaterThan(1.5 * photo.length);
  await site.imageCache.deleteImage({ imageId });
  expect(await used()).toBe(0);
  await site.sites.setSiteQuota({ quotaBytes: bytes - 1 });
  await refused(store(site, photo), "LIMIT_EXCEEDED", { limit: "site_quota_bytes", actual: String(bytes) });
});

test("a larger result, another kernel, kept metadata and a lossless source start from the file", async () => {
  const site = await newSite();
  const imageId = await store(site, photo);
  const lossless = await store(site, await sharp(photo).png({ compressionLevel: 0 }).toBuffer());
  expect((await bothWays(site, imageId, { width: 1297 })).isSame).toBe(true);
  expect((await bothWays(site, imageId, { width: 300, kernel: "KERNEL_NEAREST" })).isSame).toBe(true);
  expect((await bothWays(site, imageId, { width: 100, height: 217, fit: "FIT_STRETCH" })).isSame).toBe(true);
  expect((await bothWays(site, imageId, { width: 300 }, { keepMetadata: true })).isSame).toBe(true);
  expect((await bothWays(site, lossless, { width: 300 })).isSame).toBe(true);
});

test("a result from a downscaled copy has the original's proportions and format, and is the same each time", async () => {
  const site = await newSite();
  const url = await deliver(site, stored(await store(site, photo)), [{ resize: { factor: 0.1 } }]);
  const { data } = await visit(url);
  expect(await sharp(data).metadata()).toMatchObject({ format: "jpeg", width: 300, height: 50 });
  await site.imageCache.purgeCache({ target: { $case: "url", value: url } });
  expect((await visit(url)).data).toEqual(data);
});

test("equal photographs share a downscaled copy, which outlasts the deletion of one", async () => {
  const site = await newSite();
  const [first, second] = [await store(site, photo), await store(site, photo)];
  await site.imageCache.deleteImage({ imageId: first });
  expect((await bothWays(site, second, { width: 300 })).ssim).toBeGreaterThan(0.98);
});
