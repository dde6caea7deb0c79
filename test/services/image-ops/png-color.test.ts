// The expected colours were recorded from Chromium 156, except those of narrow range, which it ignores.
import { deflateSync } from "node:zlib";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { deliver, store, stored, visit } from "../../support/delivery.ts";
import { as, expectNear, file, paint, rgbaOf, rowsAfter, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { apng, chunk, GRAY, GRAY_ALPHA, INDEXED, iconOf, png, RGB, RGBA, u32 } from "./png-fixtures.ts";

const plinth = client();
const STORED = [200, 120, 33];
const P3_FILE = paint(2, 2, () => STORED).withIccProfile("p3");
const { icc } = await sharp(await P3_FILE.clone().png().toBuffer()).metadata();

const gamma = (value) => chunk("gAMA", u32(value));
const codes = (primaries, transfer, range = 1) => chunk("cICP", [primaries, transfer, 0, range]);
const profile = (bytes) => chunk("iCCP", "name\0\0", deflateSync(bytes));
const chroma = (...values) => chunk("cHRM", u32(31_270, 32_900, ...values));
const ADOBE = chroma(64_000, 33_000, 21_000, 71_000, 15_000, 6000);
const [LINEAR, SRGB] = [gamma(100_000), chunk("sRGB", [0])];
const [FROM_LINEAR, FROM_P3] = [
  [229, 183, 101],
  [213, 115, 0],
];
const firstPixel = async (source) => (await rowsAfter(plinth, source))[0][0];

test.each([
  ["a gamma", [LINEAR], FROM_LINEAR],
  ["a gamma near 1/2.2 alone", [gamma(45_000)], STORED],
  ["a gamma of 0", [gamma(0), ADOBE], STORED],
  ["a gamma and chromaticities", [gamma(45_455), ADOBE], [224, 121, 11]],
  ["chromaticities alone", [ADOBE], STORED],
  ["chromaticities that span no area", [LINEAR, chroma(0, 0, 0, 0, 0, 0)], STORED],
  ["sRGB, over a gamma", [LINEAR, SRGB], STORED],
  ["a profile, over sRGB and a gamma", [LINEAR, SRGB, profile(icc)], FROM_P3],
  ["a profile, over a gamma", [LINEAR, profile(icc)], FROM_P3],
  ["a gamma, over a damaged profile", [profile(Buffer.alloc(300)), LINEAR], FROM_LINEAR],
  ["cICP for Display P3", [codes(12, 13), SRGB], FROM_P3],
  ["cICP for sRGB, over a profile", [profile(icc), codes(1, 13)], STORED],
  ["a profile, over cICP with unknown codes", [codes(2, 2), profile(icc)], FROM_P3],
  ["cICP for BT.2020 video", [codes(9, 1), profile(icc)], [235, 96, 0]],
  ["cICP for HLG", [codes(9, 18)], [230, 76, 0]],
])("a PNG is shown by %s", async (_, chunks, wanted) => {
  const data = png([[STORED]], { type: RGB, chunks });
  expectNear(await firstPixel(file(data)), wanted, 2);
  expect(await firstPixel(file(data, { ignoreColorProfile: true }))).toEqual(STORED);
});

const MASTERING_DISPLAY = chunk("mDCV", Buffer.alloc(16), u32(40_000_000, 5));

test.each([
  ["PQ", [codes(9, 16)], [75, 187, 252, 255]],
  ["PQ of up to 4,000 nits", [codes(9, 16), chunk("cLLI", u32(40_000_000, 0))], [75, 187, 224, 249]],
  ["PQ for a display of 4,000 nits", [codes(9, 16), MASTERING_DISPLAY], [75, 187, 224, 249]],
  ["HLG", [codes(9, 18)], [74, 120, 183, 226]],
])("%s is tone-mapped", async (_, chunks, wanted) => {
  const data = png([[99, 148, 189, 222].map((level) => level * 257)], { type: GRAY, bits: 16, chunks });
  expectNear((await rowsAfter(plinth, file(data)))[0], wanted, 2);
});

test("narrow range is expanded at each depth, and alpha is not", async () => {
  for (const [bits, unit] of [
    [8, 1],
    [16, 256],
  ]) {
    const row = [5, 16, 60, 235].map((level) => [level * unit, 16 * unit]);
    const data = png([row], { type: GRAY_ALPHA, bits, chunks: [codes(1, 13, 0)] });
    expect(await rowsAfter(plinth, file(data))).toEqual([[0, 0, 51, 255].map((level) => [level, 16])]);
  }
});

describe("the conversion reaches", () => {
  const [chunks, palette] = [[LINEAR], [chunk("PLTE", [0, 0, 0], STORED), chunk("tRNS", [255, 77])]];
  const indexed = png([[1, 0]], { type: INDEXED, bits: 1, chunks: [LINEAR, ...palette] });
  const direct = png([[STORED]], { type: RGB, chunks });

  test.each([
    ["gray of 4 bits", file(png([[8]], { type: GRAY, bits: 4, chunks })), [193]],
    [
      "gray with a transparent level",
      file(png([[120]], { type: GRAY, chunks: [LINEAR, chunk("tRNS", [0, 9])] })),
      [FROM_LINEAR[1], 255],
    ],
    ["a palette", file(indexed), [...FROM_LINEAR, 77]],
    [
      "16 bits, before they are rounded",
      file(png([[[100, 100, 100, 257]]], { type: RGBA, bits: 16, chunks })),
      [5, 5, 5, 1],
    ],
    ["an icon's entry", file(iconOf([direct])), FROM_LINEAR],
    [
      "a later frame",
      file(apng([{ rows: [[[0, 0, 0]]] }, { rows: [[STORED]] }], { type: RGB, chunks }), { page: 1 }),
      FROM_LINEAR,
    ],
    [
      "a later frame with a profile",
      file(apng([{ rows: [[[0, 0, 0]]] }, { rows: [[STORED]] }], { type: RGB, chunks: [profile(icc)] }), { page: 1 }),
      FROM_P3,
    ],
  ])("%s", async (_, source, wanted) => expectNear([await firstPixel(source)].flat(), wanted, 1));

  test("a result, which has no colour chunks", async () => {
    const data = png([[STORED]], { type: RGB, chunks: [LINEAR, ADOBE, profile(icc), codes(12, 13)] });
    for (const bitsPerSample of [8, 16]) {
      const image = await transform(plinth, data, [], { keepMetadata: true, bitsPerSample });
      expectNear((await rgbaOf(image)).at(0, 0), FROM_P3, 2);
      expect(image.data.toString("latin1")).not.toMatch(/gAMA|cHRM|iCCP|cICP/);
    }
  });

  test("ReadPixels, unless it asks for stored samples or indexes", async () => {
    const read = (more, type) => plinth.imageOps.readPixels({ source: file(indexed, more), type });
    expectNear((await read({})).samples, FROM_LINEAR, 1);
    expect((await read({ ignoreColorProfile: true })).samples).toEqual([...STORED, 77, 0, 0, 0, 255]);
    expect(await read({}, "SAMPLE_TYPE_INDEX")).toMatchObject({ samples: [1, 0], colors: ["#000000ff", "#c878214d"] });
  });

  test("a delivery of a stored image, which is stored whole", async () => {
    const id = await store(plinth, direct);
    const seen = async (source) => (await rgbaOf(await visit(await deliver(plinth, source)))).at(0, 0);
    expectNear(await seen(stored(id)), FROM_LINEAR, 1);
    expectNear(await seen(stored(id, { ignoreColorProfile: true })), STORED);
    const source = file(direct, { ignoreColorProfile: true });
    await refused(plinth.imageCache.storeImage({ source }), "FIELD_INVALID", { field: "source.ignore_color_profile" });
  });
});

test.each([
  ["JPEG", 8, (to) => to.jpeg({ quality: 100 })],
  ["TIFF", 8, (to) => to.tiff({ compression: "none" })],
  ["AVIF", 8, (to) => to.avif({ lossless: true })],
  ["16-bit PNG", 16, (to) => to.toColourspace("rgb16").png()],
])("ignore_color_profile gives the stored samples of a %s with a profile", async (_, bitsPerSample, encode) => {
  const data = await encode(P3_FILE.clone()).toBuffer();
  const image = await transform(plinth, file(data, { ignoreColorProfile: true }), [], as("PNG", { bitsPerSample }));
  const wanted = (await rgbaOf({ data })).at(0, 0);
  expect(Math.abs(wanted[0] - STORED[0])).toBeGreaterThan(5);
  expectNear((await rgbaOf(image)).at(0, 0), wanted, 1);
});
