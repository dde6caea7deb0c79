import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { as, BLUE, blank, expectNear, file, GREEN, pngClaiming, RED, rgbaOf, step } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { convert, hasMagick, identify, magickRgba, rgba, varied } from "./write-support.ts";

const plinth = client();
const square = (color, side = 16, more = {}) => ({
  source: blank({ width: side, height: side, channels: 3, color }),
  ...more,
});
const ms = (count) => ({ seconds: 0, nanos: count * 1e6 });
const assemble = async (frames, output, more = {}) =>
  (await plinth.imageOps.assemble({ frames, output, ...more })).image;
const split = (image, more = {}) => plinth.imageOps.split({ source: file(image.data), output: as("PNG"), ...more });

describe.each([
  ["GIF", {}],
  ["GIF", { palette: { maxColors: 4 } }],
  ["GIF", { tags: { gif_local_map: "1" } }],
  ["WEBP", { lossless: true }],
  ["PNG", {}],
  ["PNG", { palette: { maxColors: 4 } }],
])("an animated %s with %j", (name, options) => {
  test.each([0, 1, 3])("splits into the frames and timing that made it, played %d times", async (playCount) => {
    const frames = [
      square("red", 16, { delay: ms(50) }),
      square("lime"),
      square("blue", 16, { delay: { seconds: 1, nanos: 3e8 } }),
    ];
    const image = await assemble(frames, as(name, options), { playCount });
    expect(image).toMatchObject({ width: 16, height: 16, pages: 3 });
    const { images, ...timing } = await split(image, { steps: [step({ resize: { width: 8 } })] });
    expect(timing).toEqual({ delays: [ms(50), ms(100), { seconds: 1, nanos: 3e8 }], playCount });
    expect(images).toMatchObject(Array(3).fill({ width: 8, pages: 1 }));
    for (const [index, color] of [RED, GREEN, BLUE].entries())
      expectNear((await rgbaOf(images[index])).at(4, 4), color);
  });

  test("takes frames of differing sizes and channels, and shows each alone", async () => {
    const gray = { source: blank({ width: 8, height: 20, channels: 1, color: "white" }) };
    const image = await assemble([square("red"), gray], as(name, options));
    expect(image).toMatchObject({ width: 16, height: 20, channels: 4, pages: 2 });
    const [first, second] = [
      await rgbaOf(image),
      await rgbaOf(name === "PNG" ? (await split(image)).images[1] : image, { page: name === "PNG" ? 0 : 1 }),
    ];
    expect([first.at(12, 2), second.at(2, 18)]).toEqual([
      [...RED, 255],
      [255, 255, 255, 255],
    ]);
    expect([first.at(2, 18)[3], second.at(12, 2)[3]]).toEqual([0, 0]);
  });
});

test("a GIF's frames have tags of their own, and one with a place is drawn over the last", async () => {
  const patch = square("blue", 4, { tags: { gif_left: "10", gif_top: "2", gif_delay: "25", gif_comment: "patch" } });
  const image = await assemble([square("red"), patch], as("GIF", { tags: { gif_delay: "5", gif_loop: "2" } }));
  expect(await sharp(image.data).metadata()).toMatchObject({ delay: [50, 250], loop: 3 });
  const second = await rgbaOf(image, { page: 1 });
  expectNear([second.at(0, 0), second.at(11, 3)], [RED, BLUE]);
  if (hasMagick) expect(identify(image, "%wx%h%O %c;")).toBe("16x16+0+0 ;4x4+10+2 patch;");
});

test.each(["TIFF", "ICO", "CUR"])("the pages of a %s keep their own sizes and pixels", async (name) => {
  const sources = [varied(4, 48, 48), varied(1, 16, 16), varied(3, 256, 256)];
  const image = await assemble(
    sources.map((source) => ({ source })),
    as(name),
  );
  const { data, ...described } = image;
  expect((await plinth.imageOps.inspect({ source: file(data, { page: 0 }) })).info).toMatchObject({
    ...described,
    pages: 3,
  });
  const { images } = await split(image);
  for (const [page, source] of sources.entries()) {
    const wanted = await rgba(plinth, source);
    expect((await rgba(plinth, images[page].data)).equals(wanted)).toBe(true);
    if (hasMagick) expect(magickRgba(image, `[${page}]`).equals(wanted)).toBe(true);
  }
  expect((await split(image, { source: file(data, { page: 1 }) })).images).toMatchObject([{ width: 16 }]);
});

test.runIf(hasMagick)("a TIFF's pages have tags of their own, and a fax has many", async () => {
  const frames = [square("red", 9, { tags: { tiff_pagename: "one", tiff_compression: "jpeg" } }), square("white", 7)];
  expect(identify(await assemble(frames, as("TIFF", { tags: { tiff_pagename: "any" } })), "%l %C;")).toBe(
    "one JPEG;any Zip;",
  );
  const fax = await assemble([square("black", 2), square("white", 1)], as("TIFF", { fax: {} }));
  expect([...convert(fax, ["-depth", "8", "gray:-"])]).toEqual([0, 0, 0, 0, 255]);
});

test.runIf(hasMagick).each(["TIFF", "TIFF64"])("Split reads the pages of a big-endian %s", async (name) => {
  const made = await assemble([square("red", 3), square("lime", 4), square("blue", 5)], as("TIFF"));
  const { images } = await split({ data: convert(made, ["-define", "tiff:endian=msb", `${name}:-`]) });
  expect(images.map(({ width }) => width)).toEqual([3, 4, 5]);
  expectNear((await rgbaOf(images[2])).at(0, 0), BLUE);
});

test.each([
  ["frames", [], as("GIF")],
  ["output.format", [square("red")], as("JPEG")],
  ["frames[0].tags.png_title", [square("red", 4, { tags: { png_title: "Red" } })], as("PNG")],
  ["frames[1].source", [square("red"), {}], as("GIF")],
  ["frames[0].delay", [square("red", 4, { delay: ms(5) })], as("TIFF")],
  ["frames[0].delay", [square("red", 4, { delay: ms(-5) })], as("GIF")],
  ["frames[0].steps[0].crop", [square("red", 4, { steps: [step({ crop: { left: 9 } })] })], as("GIF")],
  ["frames[0].tags.gif_loop", [square("red", 4, { tags: { gif_loop: "1" } })], as("GIF")],
  ["frames[0].tags.ico_mask", [square("red", 4, { tags: { ico_mask: ".*\n." } })], as("ICO")],
])("Assemble names %s", (field, frames, output) => refused(assemble(frames, output), "FIELD_INVALID", { field }));

test("frames count against the limits together, before any is decoded", async () => {
  const shrunk = { source: file(await pngClaiming(9000, 9000)), steps: [step({ resize: { width: 9 } })] };
  const flips = square("red", 1, { steps: Array(501).fill(step({ flip: { vertical: true } })) });
  for (const [limit, frames, name] of [
    ["source_pixels", Array(3).fill(shrunk), "GIF"],
    ["magick_pixels", Array(2).fill({ ...shrunk, source: file(Buffer.from("P6 6000 6000 255 ")) }), "GIF"],
    ["result_pixels", Array(2).fill(square("red", 8000)), "TIFF"],
    ["gif_pixels", [square("red", 4000), square("red", 1)], "GIF"],
    ["gif_pixels", [square("red", 1, { tags: { gif_left: "6000", gif_top: "6000" } })], "GIF"],
    ["steps", [flips, flips], "GIF"],
    ["frames", Array(10_001).fill(square("red", 1)), "GIF"],
  ]) {
    await refused(assemble(frames, as(name)), "LIMIT_EXCEEDED", { limit });
  }
  const pages = await assemble([square("red"), square("blue")], as("TIFF"));
  await refused(split(pages, { steps: [step({ resize: { width: 8000 } })] }), "LIMIT_EXCEEDED", {
    limit: "result_pixels",
  });
});

test("Split refuses a TIFF that has lost its last page", async () => {
  const { data } = await assemble([square("red"), square("lime"), square("blue")], as("TIFF"));
  const two = await assemble([square("red"), square("lime")], as("TIFF"));
  await refused(split({ data: data.subarray(0, two.data.length) }), "IMAGE_UNREADABLE");
});

test("the images within the steps of all pages count together", async () => {
  const overlaid = (overlay) => [step({ overlay })];
  const large = overlaid({ source: file(await pngClaiming(11_000, 11_000)) });
  const long = overlaid({ ...square("red", 1), steps: Array(600).fill(step({ flip: { vertical: true } })) });
  const pages = await assemble([square("red"), square("blue")], as("TIFF"));
  for (const [limit, steps] of [
    ["source_pixels", large],
    ["steps", long],
  ]) {
    await refused(assemble(Array(2).fill(square("red", 1, { steps })), as("GIF")), "LIMIT_EXCEEDED", { limit });
    await refused(split(pages, { steps }), "LIMIT_EXCEEDED", { limit });
  }
});

test("Split keeps every colour of a page that follows one with a palette", async () => {
  const colors = await rgba(plinth, varied(3));
  const header = Buffer.from("P1 2 1 01\nP6 141 9 255\n");
  const { images } = await split({ data: Buffer.concat([header, colors.filter((_, at) => at % 4 < 3)]) });
  expect(images.map(({ width }) => width)).toEqual([2, 141]);
  expect((await rgbaOf(images[1])).data.equals(colors)).toBe(true);
});

test("each page of a TIFF keeps its own metadata", async () => {
  const frames = ["Ann", "Ben"].map((name) => square("red", 4, { tags: { tiff_artist: name } }));
  const pages = await assemble(frames, as("TIFF"));
  const output = as("JPEG", { keepMetadata: true });
  const all = await split(pages, { output });
  const picked = await split(pages, { output, source: file(pages.data, { page: 1 }) });
  const artistOf = async ({ data }) => (await plinth.imageOps.inspect({ source: file(data) })).info.tags.exif_artist;
  expect(await Promise.all([...all.images, ...picked.images].map(artistOf))).toEqual(["Ann", "Ben", "Ben"]);
});
