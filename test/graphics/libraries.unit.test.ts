// Each test checks something that the graphics code assumes of a library beyond its documented types.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { openFile } from "../../server/dist/graphics/codecs/read/open-file.js";
import { decodeWithMagick } from "../../server/dist/graphics/codecs/read/with-magick.js";
import { configureSharp } from "../../server/dist/graphics/codecs/sharp-setup.js";
import { drawMask } from "../../server/dist/graphics/raster/canvas.js";
import { LazyImage } from "../../server/dist/graphics/raster/lazy-image.js";
import { scale } from "../../server/dist/graphics/raster/scale.js";
import { hyphenatorFor } from "../../server/dist/graphics/text/layout/hyphenation.js";

const data = Uint8Array.from({ length: 64 * 48 * 3 }, (_, at) => (at * at) % 251);
const noise = () => LazyImage.of({ width: 64, height: 48, channels: 3, bits: 8, data });

test("hyphen's patterns end with exceptions whose offsets count the earlier hyphens", () => {
  const { patterns } = createRequire(import.meta.url)("hyphen/en/index.js");
  expect([patterns.length, patterns[2].associate]).toEqual([3, [2, 5]]);
  expect(hyphenatorFor("en", "language")("associate")).toEqual([2, 4]);
});

test("sharp runs fused operations in the order that LazyImage assumes", async () => {
  let [fused, stepwise] = [noise(), noise()];
  for (const step of [
    (image) => image.crop({ left: 3, top: 5, width: 40, height: 30 }),
    (image) => scale(image, { width: 25, height: 12 }),
    (image) => image.flip(true, false),
    (image) => image.rotate(1),
  ]) {
    fused = await step(fused);
    stepwise = LazyImage.of(await (await step(stepwise)).pixels());
  }
  expect(await fused.pixels()).toEqual(stepwise.ready);
});

test("libvips's warning of a JPEG whose data stops before its end marker is recognised", async () => {
  const { data: jpeg } = await noise().render((to) => to.jpeg());
  const cut = Buffer.concat([jpeg.subarray(0, -300), jpeg.subarray(-2)]);
  const [frame] = await (await openFile(cut, { allowPartial: false }, "source")).frames(false, 8);
  await expect(frame.pixels()).rejects.toThrow(/premature end/);
});

test("libvips's loaders have the names by which those that read files are blocked", async () => {
  const { data: png } = await noise().render((to) => to.png());
  const folder = mkdtempSync(join(tmpdir(), "plinth-loaders-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "noise.png");
  writeFileSync(path, png);
  expect((await sharp(path).metadata()).width).toBe(64);
  configureSharp();
  onTestFinished(() => sharp.unblock({ operation: ["VipsForeignLoad"] }));
  await expect(sharp(path).metadata()).rejects.toThrow(/unsupported image format/);
  expect((await sharp(png).metadata()).width).toBe(64);
});

test("ImageMagick's errors lose the location in its source", async () => {
  const decoding = decodeWithMagick(Buffer.alloc(100), "BMP", { width: 1, height: 1, channels: 3 });
  await expect(decoding).rejects.toThrow(/^[A-Za-z ]+$/);
});

test("canvas gives an A8 mask as one byte a pixel, which outlives its surface", () => {
  const mask = drawMask({ left: 10, top: 20, width: 41, height: 40 }, (context) => context.fillRect(11, 21, 1, 1));
  expect([mask.data.indexOf(255), mask.data.lastIndexOf(255)]).toEqual([mask.stride + 1, mask.stride + 1]);
});
