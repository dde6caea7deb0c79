import { expect, test } from "vitest";
import { as, blank, file, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { filled, GRAY, iconOf, png } from "./png-fixtures.ts";

const plinth = client();

async function bitmap(side, color, options = {}) {
  const { data } = await transform(plinth, blank({ width: side, height: side, color }), [], as("ICO", options));
  return data.subarray(22);
}

async function entryOf(data, more = {}) {
  const { info } = await plinth.imageOps.inspect({ source: file(data, more) });
  const image = await transform(plinth, file(data, more), [], as("RAW"));
  expect(info).toMatchObject({ width: image.width, channels: image.channels });
  return [image.width, Number(info.tags.ico_bits ?? info.tags.cur_bits), image.data[0]];
}

test.each([
  ["ICO", 1],
  ["CUR", 2],
])("with no page, a %s gives its largest entry, and of those the deepest", async (_, type) => {
  const entries = [
    await bitmap(16, "#010000"),
    await bitmap(32, "#020000", { palette: { maxColors: 2 } }),
    await bitmap(32, "#030000"),
    png(filled(32, 32, 4), { type: GRAY }),
    await bitmap(32, "#050000"),
  ];
  const data = iconOf(entries, type);
  expect(await entryOf(data)).toEqual([32, 32, 3]);
  expect(await entryOf(data, { page: 0 })).toEqual([16, 32, 1]);
  const { images } = await plinth.imageOps.split({ source: file(data), output: as("RAW") });
  expect(images.map((image) => image.data[0])).toEqual([1, 2, 3, 4, 5]);
});

test("a PNG entry counts by its own size, which a directory cannot state above 256", async () => {
  const entries = [256, 300].map((width) => png(filled(width, 2, width & 255), { type: GRAY }));
  expect(await entryOf(iconOf(entries))).toEqual([300, 8, 44]);
});

test("an icon that has lost its largest entry is refused, unless a part will do", async () => {
  const entries = [await bitmap(8, "#010000"), await bitmap(16, "#020000"), await bitmap(32, "#030000")];
  const cut = iconOf(entries).subarray(0, -entries[2].length);
  await refused(transform(plinth, cut), "IMAGE_UNREADABLE", { format: "ICO" });
  expect(await entryOf(cut, { allowPartial: true })).toEqual([16, 32, 2]);
});
