import { describe, expect, test } from "vitest";
import { deliver, store, stored, visit } from "../../../support/delivery.ts";
import { as, file, quadrants, step } from "../../../support/images.ts";
import { newKey, newSite, refused } from "../../../support/plinth.ts";
import { take } from "../../../support/store.ts";

const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><d xmlns:exif="http://ns.adobe.com/exif/1.0/" exif:GPSLatitude="51,30N"/></x:xmpmeta>`;
const located = quadrants(40, 20)
  .withExif({ IFD0: { Make: "Acme" }, IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" } })
  .withXmp(XMP);
const site = await newSite();
const photo = await located.clone().jpeg().toBuffer();
const imageId = await store(site, photo);
const source = stored(imageId);
const output = as("JPEG", { keepMetadata: true, keepLocation: true });
const writer = await newKey(site, ["images:write"]);
const fetcher = await newKey(site, ["images:fetch"]);

describe("a stored image's location and original file need images:write", () => {
  test.each(["jpeg", "png"])("in the tags of a %s", async (format) => {
    const id = await store(site, await located.clone()[format]().toBuffer());
    const tagsFor = async ({ imageCache, imageOps }) => [
      (await imageCache.getImage({ imageId: id })).image.info.tags,
      (await imageOps.inspect({ source: stored(id) })).info.tags,
    ];
    for (const tags of await tagsFor(writer)) expect(tags.exif_gps_latitude).toBe("51 30 0");
    for (const tags of await tagsFor(fetcher)) {
      expect(tags.exif_make).toBe("Acme");
      expect(JSON.stringify(tags)).not.toMatch(/gps/i);
    }
  });

  const TIFF = { ...output, format: "IMAGE_FORMAT_TIFF" };
  async function* streamed() {
    yield { request: { source, output } };
  }
  test.each(
    Object.entries({
      DownloadImage: ({ imageCache }) => take(imageCache.downloadImage({ imageId })),
      Transform: ({ imageOps }) => imageOps.transform({ source, output }),
      TransformMany: ({ imageOps }) => imageOps.transformMany({ source, variants: [{}, { output }] }),
      TransformStream: ({ imageOps }) => take(imageOps.transformStream(streamed())),
      Split: ({ imageOps }) => imageOps.split({ source, output }),
      Assemble: ({ imageOps }) => imageOps.assemble({ frames: [{ source }], output: TIFF }),
      Deliver: ({ imageCache }) => imageCache.deliver({ source, output }),
      DeliverSet: ({ imageCache }) => imageCache.deliverSet({ source, output }),
      BatchDeliverSet: ({ imageCache }) => imageCache.batchDeliverSet({ requests: [{ source, output }] }),
    }),
  )("in %s", async (_, call) => {
    await call(writer);
    await refused(call(fetcher), "SCOPE_MISSING", { scope: "images:write" });
  });
});

test("images:use keeps other metadata, and the location of bytes that it sends itself", async () => {
  const user = await newKey(site, ["images:use"]);
  const tagsOf = async ({ data }) => (await user.imageOps.inspect({ source: file(data) })).info.tags;
  const { image } = await user.imageOps.transform({ source, output: { keepMetadata: true } });
  expect((await tagsOf(image)).exif_make).toBe("Acme");
  expect(`${Object.keys(await tagsOf(image))} ${image.data}`).not.toMatch(/exif_gps|GPSLatitude/);
  const own = await user.imageOps.transform({ source: file(photo), steps: [step({ overlay: { source } })], output });
  expect((await tagsOf(own.image)).exif_gps_latitude).toBe("51 30 0");
  expect((await tagsOf(await visit(await deliver(writer, source, [], { output })))).exif_gps_latitude).toBe("51 30 0");
});
