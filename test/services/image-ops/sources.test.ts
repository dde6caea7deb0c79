import sharp from "sharp";
import { describe, expect, test } from "vitest";
import {
  as,
  BLUE,
  blank,
  expectNear,
  file,
  GREEN,
  paint,
  pngClaiming,
  quadrants,
  RED,
  raw,
  rgbaOf,
  transform,
  WHITE,
} from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const inspect = async (source) => (await plinth.imageOps.inspect({ source })).info;
const FORMATS = ["JPEG", "PNG", "WEBP", "AVIF", "GIF", "TIFF"];
const noise = paint(200, 200, (x, y) => [(x * y * 7) % 256, (x * 31 + y * y) % 256, (x ^ y) % 256]);

describe.each(FORMATS)("%s", (name) => {
  test("is inspected, and written in its own format by default", async () => {
    const data = await quadrants(60, 40).toFormat(name.toLowerCase(), { effort: 1 }).toBuffer();
    const { channels } = await sharp(data).metadata();
    const described = {
      format: `IMAGE_FORMAT_${name}`,
      mimeType: `image/${name.toLowerCase()}`,
      channels,
      pages: 1,
    };
    const htmlAttributes = 'width="60" height="40"';
    expect(await inspect(file(data))).toEqual({
      ...described,
      width: 60,
      height: 40,
      bitsPerSample: 8,
      htmlAttributes,
      tags: expect.objectContaining({ i_format: name.toLowerCase() }),
    });
    const image = await transform(plinth, data, [{ resize: { width: 48 } }], {});
    expect(image).toMatchObject({ ...described, width: 48, height: 32 });
    expectNear((await rgbaOf(image)).corners(), [RED, GREEN, BLUE, WHITE], 24);
  });

  test.each([0.5, 0.9])("cut at %d of its length is refused", async (share) => {
    const data = await noise.clone().toFormat(name.toLowerCase(), { effort: 1 }).toBuffer();
    const call = transform(plinth, data.subarray(0, data.length * share), [{ resize: { width: 20 } }]);
    await refused(call, "IMAGE_UNREADABLE", { format: name });
  });
});

describe("a phone photo", () => {
  /** For each orientation, what the camera did to the upright image. */
  const STORED = [[], [0, true], [180], [180, true], [270, true], [270], [90, true], [90]];
  const photo = async (orientation) => {
    const [degrees = 0, mirrored = false] = STORED[orientation - 1];
    const turned = sharp(await quadrants(160, 120).flop(mirrored).png().toBuffer()).rotate(degrees);
    const exif = { IFD0: { Make: "Phone" }, IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 3230/100" } };
    return turned.withMetadata({ orientation }).withExifMerge(exif).jpeg({ quality: 95 }).toBuffer();
  };

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("of orientation %d is upright before any step", async (orientation) => {
    const data = await photo(orientation);
    expect(await inspect(file(data))).toMatchObject({ width: 160, height: 120 });
    for (const [steps, size, corners] of [
      [[], [160, 120], [RED, GREEN, BLUE, WHITE]],
      [[{ resize: { width: 40 } }], [40, 30], [RED, GREEN, BLUE, WHITE]],
      [[{ crop: { left: 100 } }], [60, 120], [GREEN, GREEN, WHITE, WHITE]],
      [[{ flip: { horizontal: true } }], [160, 120], [GREEN, RED, WHITE, BLUE]],
      [[{ rotate: { degrees: 90 } }], [120, 160], [BLUE, RED, WHITE, GREEN]],
    ]) {
      const seen = await rgbaOf(await transform(plinth, data, steps));
      expect([seen.width, seen.height]).toEqual(size);
      expectNear(seen.corners(), corners, 6);
    }
  });

  test.each(FORMATS)("keeps no orientation or location as %s", async (name) => {
    const data = await photo(6);
    expect((await sharp(data).metadata()).exif.toString("latin1")).toContain("Phone");
    const image = await transform(plinth, data, [{ resize: { width: 64 } }], as(name));
    const { exif, xmp, orientation = 1, width } = await sharp(image.data).metadata();
    expect({ exif, xmp, orientation, width }).toEqual({ exif: undefined, xmp: undefined, orientation: 1, width: 64 });
  });
});

describe("colours keep their look in sRGB", () => {
  const TEAL = [60, 130, 140];
  const flat = (pixel = TEAL) => paint(32, 32, () => pixel);

  // Ink cannot give the colour exactly; without colour management it would be off by 24.
  test.each([
    ["CMYK", () => flat().withIccProfile("cmyk").jpeg({ quality: 98 }), 14],
    ["CMYK without a profile", () => flat().toColourspace("cmyk").jpeg({ quality: 98 }), 14],
    ["Display P3", () => flat().withIccProfile("p3").png(), 2],
    ["16-bit", () => flat().toColourspace("rgb16").png(), 1],
    [
      "16-bit Display P3 with alpha",
      () =>
        flat([...TEAL, 255])
          .toColourspace("rgb16")
          .withIccProfile("p3")
          .png(),
      2,
    ],
  ])("%s", async (_, make, tolerance) => {
    const data = await make().toBuffer();
    for (const steps of [[], [{ resize: { width: 16 } }], [{ resize: { width: 16, height: 20, fit: "FIT_PAD" } }]]) {
      const image = await transform(plinth, data, steps);
      expectNear((await rgbaOf(image)).at(8, 8), TEAL, tolerance);
      expect(await sharp(image.data).metadata()).toMatchObject({ space: "srgb", depth: "uchar", hasProfile: false });
    }
  });

  test("the Display P3 fixture really holds other numbers", async () => {
    const stored = (await rgbaOf({ data: await flat().withIccProfile("p3").png().toBuffer() })).at(0, 0);
    expect(Math.abs(stored[0] - TEAL[0])).toBeGreaterThan(8);
  });

  test("16-bit gray stays gray", async () => {
    const data = await flat([90, 128]).toColourspace("grey16").png().toBuffer();
    expect(await inspect(file(data))).toMatchObject({ channels: 2, bitsPerSample: 16 });
    const image = await transform(plinth, data, [{ resize: { width: 2 } }], as("RAW"));
    expectNear([...image.data], [90, 128, 90, 128], 2);
  });
});

describe("what is no image", () => {
  test.each([
    ["nothing", "", "", "is empty"],
    ["text", "<html>404</html>", "", "not an image"],
    ["a PDF", "%PDF-1.7\n", "PDF", "is PDF"],
    ["a JPEG's first bytes", "\xff\xd8\xff\xe0", "JPEG", "cannot be read as JPEG"],
  ])("%s is refused by Inspect and Transform", async (_, text, format, message) => {
    const data = Buffer.from(text, "latin1");
    for (const call of [() => inspect(file(data)), () => transform(plinth, data)]) {
      const error = await refused(call(), "IMAGE_UNREADABLE", { format });
      expect(error).toMatchObject({ status: "INVALID_ARGUMENT", message: expect.stringContaining(message) });
    }
  });

  test("a small file that claims a huge size is refused from its header", async () => {
    const data = await pngClaiming(30_000, 30_000);
    const limit = { limit: "source_pixels", maximum: "200000000", actual: "900000000" };
    await refused(transform(plinth, data, [{ resize: { width: 10 } }]), "LIMIT_EXCEEDED", limit);
    await refused(transform(plinth, await pngClaiming(40_000, 1)), "LIMIT_EXCEEDED", { limit: "side_pixels" });
    expect((await inspect(file(data))).width).toBe(30_000);
  });

  test("a missing source is named", async () => {
    await refused(inspect(undefined), "FIELD_INVALID", { field: "source" });
    await refused(inspect({}), "FIELD_INVALID", { field: "source" });
  });
});

test("allow_partial accepts a file that ends early", async () => {
  const data = await noise.clone().jpeg().toBuffer();
  const image = await transform(plinth, file(data.subarray(0, data.length / 2), { allowPartial: true }));
  expect((await rgbaOf(image)).at(5, 5)).toEqual((await rgbaOf({ data })).at(5, 5));
});

test("stray bytes between a JPEG's segments do no harm", async () => {
  const data = await quadrants(32, 32).jpeg().toBuffer();
  const scan = data.indexOf(Buffer.from([0xff, 0xda]));
  const image = await transform(
    plinth,
    Buffer.concat([data.subarray(0, scan), Buffer.from([1, 2, 3]), data.subarray(scan)]),
  );
  expectNear((await rgbaOf(image)).at(2, 2), RED, 8);
});

test.each([
  [{ color: "rgb(10 20 30 / 0.5)" }, [10, 20, 30, 128]],
  [{ color: "F80", channels: 3 }, [255, 136, 0]],
  [{ color: " Lime ", channels: 2 }, [180, 255]],
  [{ channels: 1 }, [0]],
])("a blank image of %j", async (given, pixel) => {
  const image = await transform(plinth, blank({ width: 2, height: 1, ...given }), [], as("RAW"));
  expect([...image.data]).toEqual([...pixel, ...pixel]);
});

test.each([
  ["width", { height: 1 }],
  ["channels", { width: 1, height: 1, channels: 5 }],
  ...["blurple", "constructor", "rgb(1,", "#12345"].map((color) => ["color", { width: 1, height: 1, color }]),
])("a blank image with a wrong %s is refused", async (name, given) => {
  await refused(transform(plinth, blank(given)), "FIELD_INVALID", { field: `source.blank.${name}` });
});

test("raw samples can be interleaved by line, have channels to spare, or end early", async () => {
  const data = Buffer.from([1, 2, 3, 4, 5, 6]);
  const read = async (given, more) => [
    ...(await transform(plinth, raw({ data, width: 2, height: 1, ...given }, more), [], {})).data,
  ];
  expect(await read({ lineInterleaved: true })).toEqual([1, 3, 5, 2, 4, 6]);
  expect(await read({ keepChannels: 1 })).toEqual([1, 4]);
  expect(await read({ channels: 4 }, { allowPartial: true })).toEqual([1, 2, 3, 4, 5, 6, 0, 0]);
  await refused(read({ channels: 4 }), "FIELD_INVALID", { field: "source.raw.data" });
});

test("an animation cut between its first and last frame is refused, unless a part will do", async () => {
  const data = await noise.clone().gif({ effort: 1 }).toBuffer();
  const frames = await sharp([data, await noise.clone().flip().gif({ effort: 1 }).toBuffer()], {
    join: { animated: true },
  })
    .gif({ effort: 1 })
    .toBuffer();
  const cut = frames.subarray(0, frames.length * 0.8);
  await refused(transform(plinth, cut, [], {}), "IMAGE_UNREADABLE", { format: "GIF" });
  expect((await transform(plinth, file(cut, { allowPartial: true }), [], {})).width).toBe(200);
  expect((await transform(plinth, frames.subarray(0, -1), [], {})).pages).toBe(2);
});

test("a JPEG whose data stops before its end marker is refused", async () => {
  const data = await noise.clone().jpeg().toBuffer();
  const cut = Buffer.concat([data.subarray(0, data.length / 2), data.subarray(-2)]);
  await refused(transform(plinth, cut, [{ resize: { width: 20 } }]), "IMAGE_UNREADABLE", { format: "JPEG" });
});

test.each([
  ["labs", [60, 130, 140, 255]],
  ["grey16", [90, 255]],
])("an opaque image in %s with alpha is resized unharmed", async (space, pixel) => {
  const data = await paint(32, 32, () => pixel)
    .toColourspace(space)
    .tiff({ compression: "none" })
    .toBuffer();
  const seen = (await rgbaOf(await transform(plinth, data, [{ resize: { width: 20 } }]))).at(9, 9);
  expectNear(seen, pixel.slice(0, -1), 2);
  expect(seen[3]).toBe(255);
});
