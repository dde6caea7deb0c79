import sharp from "sharp";
import { expect, test } from "vitest";
import { exifTags } from "../../server/dist/graphics/codecs/read/exif.js";
import { openFile } from "../../server/dist/graphics/codecs/read/open-file.js";
import { collectTags } from "../../server/dist/graphics/codecs/read/tags.js";

const image = () => sharp({ create: { width: 8, height: 8, channels: 3, background: "red" } });
const blockOf = async (IFD0) => (await sharp(await image().withExif({ IFD0 }).jpeg().toBuffer()).metadata()).exif;

test("a BigTIFF has EXIF tags", async () => {
  const data = await image().withMetadata({ orientation: 6 }).tiff({ bigtiff: true }).toBuffer();
  expect(data[2]).toBe(43);
  expect((await (await openFile(data, {}, "source")).tags()).exif_orientation).toBe("6");
});

test.each(["0000:00:00 00:00:00", "2020-01-02T03:04:05"])("the date %s is returned as it is stored", async (date) => {
  expect(collectTags(exifTags(await blockOf({ DateTime: date }))).exif_date_time).toBe(date);
});

test("a field that points outside the block is the only one left out", async () => {
  const block = await blockOf({ Make: "Phone", Artist: "A. Photographer" });
  const makeEntry = block.indexOf(Buffer.from([0x0f, 1, 2, 0]));
  block.writeUInt32LE(0xff_fff0, makeEntry + 8);
  const tags = collectTags(exifTags(block));
  expect([tags.exif_make, tags.exif_artist]).toEqual([undefined, "A. Photographer"]);
});
