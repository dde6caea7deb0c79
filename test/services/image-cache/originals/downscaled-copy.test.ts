import sharp from "sharp";
import { expect, test } from "vitest";
import { generatePhoto } from "../../../../scripts/bench/photo.mjs";
import { deliver, store, stored, visit } from "../../../support/delivery.ts";
import { as, file, transform } from "../../../support/images.ts";
import { newSite } from "../../../support/plinth.ts";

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
  for (const resize of [{ width: 720 }, { width: 100, height: 50, fit: "FIT_COVER" }]) {
    const { ssim, isSame } = await bothWays(site, imageId, resize);
    expect(ssim).toBeGreaterThan(0.98);
    expect(isSame).toBe(false);
  }
});

test("a larger result, another kernel, kept metadata and a lossless source start from the file", async () => {
  const site = await newSite();
  const imageId = await store(site, photo);
  const lossless = await store(site, await sharp(photo).png({ compressionLevel: 0 }).toBuffer());
  expect((await bothWays(site, imageId, { width: 721 })).isSame).toBe(true);
  expect((await bothWays(site, imageId, { width: 300, kernel: "KERNEL_NEAREST" })).isSame).toBe(true);
  expect((await bothWays(site, imageId, { width: 100, height: 121, fit: "FIT_STRETCH" })).isSame).toBe(true);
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
