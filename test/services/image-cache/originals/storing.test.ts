import { createHash } from "node:crypto";
import { basename, dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { deliver, noisePng, store, stored, visit } from "../../../support/delivery.ts";
import { as, BLUE, blank, expectNear, file, quadrants, RED, rgbaOf, transform } from "../../../support/images.ts";
import { filesUnder, newKey, newSite, refused, sharedSettings } from "../../../support/plinth.ts";

const photo = await quadrants(200, 100)
  .withMetadata({ orientation: 6 })
  .withExifMerge({ IFD0: { Make: "Acme" } })
  .jpeg()
  .toBuffer();

async function download({ imageCache }, imageId) {
  const messages = [];
  for await (const message of imageCache.downloadImage({ imageId })) messages.push(message);
  return { image: messages[0].image, data: Buffer.concat(messages.map(({ chunk }) => chunk)) };
}

test("an image is stored as it came, and can be read, listed, used and deleted", async () => {
  const site = await newSite();
  const { imageCache } = site;
  const { imageId, info } = await imageCache.storeImage({ source: file(photo) });
  expect(info).toMatchObject({ width: 100, height: 200, tags: { exif_make: "Acme" } });
  const { image } = await imageCache.getImage({ imageId });
  expect(image).toMatchObject({
    imageId,
    info,
    sizeBytes: photo.length,
    sha256: createHash("sha256").update(photo).digest("hex"),
  });
  expect(image.placeholder.dataUrl).toMatch(/^data:image\/webp/);
  expect(await download(site, imageId)).toEqual({ image, data: photo });
  expect((await transform(site, stored(imageId))).data).toEqual((await transform(site, photo)).data);

  const copy = (await imageCache.storeImage({ source: stored(imageId) })).imageId;
  const drawn = (await imageCache.storeImage({ source: blank({ width: 4, height: 4, color: "blue" }) })).imageId;
  const first = await imageCache.listImages({ pageSize: 2 });
  const second = await imageCache.listImages({ pageSize: 2, pageToken: first.nextPageToken });
  expect([...first.images, ...second.images].map((one) => one.imageId)).toEqual([imageId, copy, drawn]);
  const overlaid = await transform(site, stored(copy), [{ overlay: { source: stored(drawn) } }]);
  expectNear((await rgbaOf(overlaid)).at(1, 1), BLUE);

  await imageCache.deleteImage({ imageId });
  for (const call of [
    imageCache.getImage,
    imageCache.deleteImage,
    () => download(site, imageId),
    () => transform(site, stored(imageId)),
  ]) {
    await refused(call({ imageId }), "NOT_FOUND", { kind: "image", name: imageId });
  }
  expect((await download(site, copy)).data).toEqual(photo);
});

test("a file larger than a message is uploaded and downloaded whole", async () => {
  const site = await newSite();
  const data = await noisePng(3400);
  async function* chunks() {
    for (let at = 0; at < data.length; at += 2 ** 20) yield { chunk: data.subarray(at, at + 2 ** 20) };
  }
  const { imageId, info } = await site.imageCache.uploadImage(chunks());
  expect([data.length > 32 * 2 ** 20, info.width]).toEqual([true, 3400]);
  expect((await download(site, imageId)).data.equals(data)).toBe(true);
});

test("what cannot be read is not stored", async () => {
  const site = await newSite();
  const storing = (source) => site.imageCache.storeImage({ source });
  await refused(storing(file(Buffer.from("<html>"))), "IMAGE_UNREADABLE");
  await refused(storing(file(photo.subarray(0, photo.length - 100))), "IMAGE_UNREADABLE");
  await refused(storing(file(photo, { limits: { maxWidth: 50 } })), "LIMIT_EXCEEDED");
  await refused(storing(file(photo, { page: 0 })), "FIELD_INVALID", { field: "source.page" });
  await refused(storing(file(photo, { fetch: {} })), "FIELD_INVALID", { field: "source.fetch" });
  await refused(storing({}), "FIELD_INVALID", { field: "source" });
  expect((await site.imageCache.listImages({})).images).toEqual([]);
});

test("delivering bytes, at any depth, needs images:write and keeps them once", async () => {
  const site = await newSite();
  const id = await store(site, photo);
  const mark = await quadrants(8, 8).png().toBuffer();
  const steps = [
    { overlay: { source: stored(id), steps: [{ kind: { $case: "overlay", value: { source: file(mark) } } }] } },
  ];
  const error = await refused(deliver(await newKey(site, ["images:fetch"]), stored(id), steps), "SCOPE_MISSING", {
    scope: "images:write",
  });
  expect(error.message).toContain("steps[0].overlay.steps[0].overlay.source");

  const url = await deliver(site, stored(id), steps, { output: as("PNG") });
  expect(await deliver(site, stored(id), steps, { output: as("PNG") })).toBe(url);
  expectNear((await rgbaOf(await visit(url))).at(1, 1), RED);
  const { images } = await site.imageCache.listImages({});
  expect(images.map(({ sizeBytes }) => sizeBytes)).toEqual([photo.length, mark.length]);
  await site.imageCache.deleteImage({ imageId: images[1].imageId });
  expect((await visit(url)).status).toBe(404);
});

test("a stored SVG can read no other blob, and is served only as pixels", async () => {
  const site = await newSite();
  const secret = await quadrants(20, 20).png().toBuffer();
  await store(site, secret);
  await transform(site, stored(await store(site, secret)));
  // Every local copy of a blob, by its whole path and as a neighbour would name it.
  const paths = filesUnder(sharedSettings.PLINTH_DATA_DIR)
    .filter(({ key, size }) => !key.startsWith("database") && size === secret.length)
    .map(({ key }) => join(sharedSettings.PLINTH_DATA_DIR, key));
  expect(paths.length).toBeGreaterThan(0);
  const names = paths.flatMap((path) => [
    path,
    `file://${path}`,
    basename(path),
    `../${relative(dirname(dirname(path)), path)}`,
  ]);
  const body = names.map((name) => `<image href="${name}" width="20" height="20"/>`).join("");
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20"><script>alert(1)</script>${body}</svg>`;
  const answer = await visit(await deliver(site, stored(await store(site, Buffer.from(svg)))), {
    accept: "image/svg+xml",
  });
  expect([answer.headers["content-type"], Math.max(...(await rgbaOf(answer)).data)]).toEqual(["image/png", 0]);
});

test("a key for text alone cannot paint with a stored image", async () => {
  const site = await newSite();
  const paint = { kind: { $case: "image", value: stored(await store(site, await noisePng(8))) } };
  const request = { block: { text: "M", width: 40, style: { paint } } };
  const [writer, designer] = await Promise.all([newKey(site, ["text:use"]), newKey(site, ["text:use", "images:use"])]);
  await refused(writer.textLayout.renderText(request), "SCOPE_MISSING", { scope: "images:use" });
  expect((await designer.textLayout.renderText(request)).image.width).toBe(40);
});
