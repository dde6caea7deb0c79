import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { unreadable } from "../../../server/dist/graphics/codecs/formats.js";
import { openFile } from "../../../server/dist/graphics/codecs/read/open-file.js";
import { headerIsComplete } from "../../../server/dist/graphics/codecs/sniff.js";
import {
  as,
  BLUE,
  expectNear,
  file,
  GREEN,
  paint,
  pixels,
  quadrants,
  RED,
  rgbaOf,
  transform,
  WHITE,
} from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { convert, hasMagick, KINDS, phoneHeic, QUADRANTS } from "./read-fixtures.ts";

const plinth = client();
const inspect = async (source) => (await plinth.imageOps.inspect({ source })).info;
const open = (data, page = undefined) => openFile(data, { page, allowPartial: false }, "source");
const latin1 = (text) => Buffer.from(text, "latin1");
const samples = async (source) => [...(await transform(plinth, source, [], as("RAW"))).data];

/** Each mutation sets a byte, mostly in the header. */
async function survivesMutations(data) {
  const place = fc.oneof(fc.nat(Math.min(data.length - 1, 60)), fc.nat(data.length - 1));
  const mutations = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 3 });
  for (const changes of fc.sample(mutations, { seed: 6, numRuns: 3 })) {
    const changed = Buffer.from(data);
    for (const [at, value] of changes) changed[at] = value;
    const source = file(changed, { limits: { maxPixels: 100_000 } });
    for (const call of [() => inspect(source), () => transform(plinth, source)]) {
      const outcome = await call().then(
        () => "READ",
        (error) => error.reason ?? error.message,
      );
      expect(outcome, JSON.stringify(changes)).toMatch(/^(READ|(ERROR_REASON_)?(IMAGE_UNREADABLE|LIMIT_EXCEEDED))$/);
    }
  }
  expect((await transform(plinth, data)).width).toBeGreaterThan(0);
}

describe.skipIf(!hasMagick).each(KINDS)("%s written with %s", (name, args, channels) => {
  const data = hasMagick && convert(QUADRANTS, args);

  test("has its size, channels and colours", async () => {
    const grays = channels === 1 && (await rgbaOf({ data: convert(QUADRANTS, args.replace(/\w+$/, "png32")) }));
    const [width, height] = name === "HEIC" ? [72, 48] : [36, 24];
    expect(await inspect(file(data))).toMatchObject({
      format: `IMAGE_FORMAT_${name}`,
      width,
      height,
      channels,
      pages: 1,
    });
    expectNear(
      (await rgbaOf(await transform(plinth, data))).corners(),
      grays ? grays.corners() : [RED, GREEN, BLUE, WHITE].map((color) => [...color, 255]),
      name === "HEIC" ? 8 : 1,
    );
  });

  test("is refused if it ends early", async () => {
    await refused(transform(plinth, data.subarray(0, data.length * 0.8 - 20)), "IMAGE_UNREADABLE", { format: name });
  });

  test("is read or refused when damaged", () => survivesMutations(data));
});

test.each(["jpeg", "png", "webp", "avif", "gif", "tiff"])("a damaged %s is read or refused", async (format) => {
  await survivesMutations(
    await quadrants(36, 24)
      .withExif({ IFD0: { Make: "Phone" } })
      .toFormat(format, { effort: 1 })
      .toBuffer(),
  );
});

describe.skipIf(!hasMagick)("files from ImageMagick", () => {
  test.each([
    ["-type truecolor bmp", 2],
    ["-type palette -compress rle bmp3", 2],
    ["-type truecolor -orient top-left tga", 0],
    ["-type truecolor -orient top-left -compress rle tga", 0],
    ["ppm", 0],
    ["-compress none ppm", 0],
    ["-type truecolor sgi", 2],
    ["-type truecoloralpha ico", 2],
  ])("allow_partial keeps the first rows of %s", async (args, corner) => {
    const data = convert(QUADRANTS, args);
    const cut = data.subarray(0, data.length - 60);
    await refused(transform(plinth, cut), "IMAGE_UNREADABLE");
    const seen = await rgbaOf(await transform(plinth, file(cut, { allowPartial: true })));
    expectNear(seen.corners()[corner], corner ? BLUE : RED);
  });

  test.each(["ico", "tiff", "-depth 32 tiff", "-depth 12 tiff", "ppm", "-compress none ppm"])(
    "the pages of %s have their own sizes",
    async (args) => {
      const data = convert(QUADRANTS, `( +clone -crop 8x6+20+0 +repage ) -type truecolor ${args}`);
      expect(await inspect(file(data))).toMatchObject({ width: 36, pages: 2 });
      expect(await inspect(file(data, { page: 1 }))).toMatchObject({ width: 8, height: 6 });
      expectNear((await rgbaOf(await transform(plinth, file(data, { page: 1 })))).at(1, 1), GREEN);
      await refused(inspect(file(data, { page: 2 })), "FIELD_INVALID", { field: "source.page" });
    },
  );

  test("a TIFF that has lost its last page is refused, unless a part will do", async () => {
    const cut = convert(QUADRANTS, "( +clone ) -type truecolor -compress none tiff").subarray(0, -1000);
    await refused(transform(plinth, cut), "IMAGE_UNREADABLE", { format: "TIFF" });
    expect((await transform(plinth, file(cut, { allowPartial: true }))).width).toBe(36);
  });

  test.each(["-depth 8", "-depth 32", "-depth 12"])("a TIFF of %s is set upright", async (depth) => {
    const data = convert(QUADRANTS, `-rotate 270 -orient right-top -type truecolor ${depth} tiff`);
    const seen = await rgbaOf(await transform(plinth, data));
    expect(seen.width).toBe(36);
    expectNear(seen.corners(), [RED, GREEN, BLUE, WHITE]);
  });

  test.each(["a profile", "its number"])(
    "a phone's HEIC, in Display P3 by %s, arrives upright and in sRGB",
    async (way) => {
      const teal = [60, 130, 140];
      const tile = await paint(64, 64, (x, y) => (x < 32 && y < 32 ? teal : WHITE))
        .withIccProfile("p3")
        .png()
        .toBuffer();
      const color =
        way === "a profile" ? ["prof", (await sharp(tile).metadata()).icc] : ["nclx", [0, 12, 0, 13, 0, 6, 0x80]];
      const data = phoneHeic(tile, { side: 64, columns: 8, rows: 6, width: 504, height: 378, color });
      expect(await inspect(file(data))).toMatchObject({ width: 378, height: 504, pages: 1 });
      expectNear((await rgbaOf(await transform(plinth, data))).corners().slice(0, 2), [WHITE, teal], 4);
    },
  );

  test.each(["png48", "tiff", "-depth 32 tiff", "ppm", "-compress none ppm", "-compress none sgi"])(
    "%s keeps 16 bits when they are asked for",
    async (args) => {
      const data = convert(QUADRANTS, `-depth 16 -fill #12349abc5678 -colorize 100 -type truecolor ${args}`);
      // ImageMagick gives a PNG a gamma and chromaticities.
      const [frame] = await (await openFile(data, { ignoreColorProfile: true }, "source")).frames(false, 16);
      expect([...(await frame.pixels()).data.subarray(0, 3)]).toEqual([0x1234, 0x9abc, 0x5678]);
    },
  );

  test.each(["png8", "gif", "-compress none bmp3", "tiff", "tga", "ico", "xpm"])("%s has a palette", async (args) => {
    const colors = (await open(convert(QUADRANTS, `-type palette ${args}`))).palette();
    expect(colors).toEqual(
      expect.arrayContaining([RED, GREEN, BLUE, WHITE].map(([r, g, b]) => ({ r, g, b, alpha: 255 }))),
    );
  });

  test.each(["jpeg", "-interlace plane jpeg", "-define png:exclude-chunks=date png24", "bmp3", "sgi", "tga"])(
    "the header of %s tells all that the file does",
    async (args) => {
      const noise = await paint(99, 99, (x, y) => [(x * y) % 256, x, y])
        .png()
        .toBuffer();
      const data = convert(noise, `-density 300 ${args}`);
      const length = data.findIndex((_, at) => headerIsComplete(data.subarray(0, at)));
      expect(length).toBeGreaterThan(0);
      expect(length).toBeLessThan(700);
      expect(await inspect(file(data.subarray(0, length)))).toEqual(await inspect(file(data)));
    },
  );

  test.each(["gif", "tiff", "ppm"])("the pages of %s are not known from its start", (args) => {
    expect(headerIsComplete(convert(QUADRANTS, args))).toBe(false);
  });
});

test.each([
  ["gray and alpha", [90, 128], (image) => image.toColourspace("grey16").png(), 1],
  ["Display P3", [60, 130, 140], (image) => image.toColourspace("rgb16").withIccProfile("p3").png(), 1.5],
  ["12-bit AVIF", [60, 130, 140], (image) => image.avif({ bitdepth: 12, lossless: true }), 1.5],
])("%s keeps its look at 16 bits", async (_, pixel, encode, tolerance) => {
  const [frame] = await (await open(await encode(paint(16, 16, () => pixel)).toBuffer())).frames(false, 16);
  const { data, channels } = await frame.pixels();
  expectNear(
    [...data.subarray(0, channels)].map((sample) => sample / 257),
    pixel,
    tolerance,
  );
});

test("a cursor may hold a PNG, and has a hot spot", async () => {
  const header = Buffer.from([0, 0, 2, 0, 1, 0, 36, 24, 0, 0, 3, 0, 5, 0, 0, 0, 0, 0, 22, 0, 0, 0]);
  header.writeUInt32LE(QUADRANTS.length, 14);
  const data = Buffer.concat([header, QUADRANTS]);
  const tags = { i_format: "cur", cur_hotspotx: "3", cur_hotspoty: "5" };
  expect(await inspect(file(data))).toMatchObject({ format: "IMAGE_FORMAT_CUR", width: 36, tags });
  expectNear((await rgbaOf(await transform(plinth, data))).corners(), [RED, GREEN, BLUE, WHITE]);
});

test.each([
  [10, 110, [0, 128]],
  [10, 50, [10, 60]],
])("an SGI's samples are stretched from the range %d to %d, if they lie within it", async (least, most, wanted) => {
  const { data } = await transform(plinth, pixels([[10, 60]]), [], as("SGI"));
  data.writeUInt32BE(least, 12);
  data.writeUInt32BE(most, 16);
  expect(await samples(data)).toEqual(wanted);
});

test("a TGA may be stored from the bottom", async () => {
  expect(await samples(Buffer.from([0, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 2, 0, 8, 0, 10, 20]))).toEqual([20, 10]);
});

test.each([
  ["P2\r\n# made by hand\r\n2 1 # size\r\n10\r\n5 10", [128, 255]],
  ["P1 3 1 010", [255, 0, 255]],
  [
    "/* licence */\r\n#define x_width 2\r\n#define x_height 1\r\nstatic unsigned char x_bits[] =\r\n{ 0x01 };",
    [0, 255],
  ],
  [
    '\xef\xbb\xbf/* XPM */\r\nchar *x[] = {\r\n/* "size" */ "2 1 2 1",\r\n"  c None",\r\n"x\tm white c red",\r\n"x "};',
    [255, 0, 0, 255, 0, 0, 0, 0],
  ],
])("text as people type it is read: %j", async (text, wanted) => {
  expect(await samples(latin1(text))).toEqual(wanted);
});

test("a palette has the alpha of its colours", async () => {
  const image = () => paint(8, 8, (x) => (x < 4 ? [255, 0, 0, 255] : [0, 0, 0, 0]));
  for (const data of [await image().png({ palette: true }).toBuffer(), await image().gif().toBuffer()]) {
    expect((await open(data)).palette()).toEqual(
      expect.arrayContaining([{ r: 255, g: 0, b: 0, alpha: 255 }, expect.objectContaining({ alpha: 0 })]),
    );
  }
  expect((await open(await sharp(QUADRANTS).png().toBuffer())).palette()).toBeUndefined();
});

test("a decoder's lack of memory is not blamed on the file", async () => {
  const failure = await (async () => new ArrayBuffer(2 ** 52))().catch((error) => error);
  expect(unreadable("IMAGE_FORMAT_PNM", "source", failure)).toBe(failure);
  const ofHeader = new Error("Memory allocation error: Security limit exceeded");
  expect(unreadable("IMAGE_FORMAT_HEIC", "source", ofHeader)).toMatchObject({ reason: "IMAGE_UNREADABLE" });
});

test("a header that claims too many pixels is refused before they are looked for", async () => {
  await refused(transform(plinth, latin1("P6 9000 9000 255 ")), "LIMIT_EXCEEDED", { limit: "magick_pixels" });
});

test.each([
  ["PSD", "8BPS\0\x01"],
  ["PCX", "\x0a\x05\x01\x08"],
  ["EPS", "%!PS-Adobe-3.0 EPSF-3.0"],
  ["JPEG 2000", "\0\0\0\x0cjP  \r\n\x87\n"],
  ["JPEG XL", "\xff\x0a"],
  ["DDS", "DDS |\0\0\0"],
  ["EXR", "v/1\x01"],
  ["MP4 video", "\0\0\0\x18ftypmp42"],
])("%s is refused by its name", async (format, start) => {
  const error = await refused(inspect(file(latin1(start.padEnd(64, "\0")))), "IMAGE_UNREADABLE", { format });
  expect(error.message).toContain(`is ${format}, which is not read`);
});
