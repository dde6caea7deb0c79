// The expected colours are those that Chromium shows for the same files.
import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { openFile } from "../../../server/dist/graphics/codecs/read/open-file.js";
import { deliver, store, stored, visit } from "../../support/delivery.ts";
import {
  as,
  BLUE,
  expectNear,
  file,
  GREEN,
  paint,
  quadrants,
  RED,
  rgbaOf,
  transform,
  WHITE,
} from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import {
  animation,
  av1,
  clap,
  clli,
  hevc,
  monochrome,
  nclx,
  still,
  withAlpha,
  withHeaderCodes,
} from "./heif-fixtures.ts";
import { box, hasMagick } from "./read-fixtures.ts";

const plinth = client();
const inspect = async (source) => (await plinth.imageOps.inspect({ source })).info;
const shown = async (source) => rgbaOf(await transform(plinth, source));
const colorOf = async (source) => (await shown(source)).at(8, 8);
const flat = (color, side = 16) => paint(side, side, () => color);
const tagged = (coded, ...boxes) => still([{ ...coded, boxes }]);

const BROWN = [150, 110, 70];
const brown = await av1(flat(BROWN));
const deepBrown = await av1(flat(BROWN), { bitdepth: 10 });
const P3_PROFILE = box(
  "colr",
  "prof",
  (await sharp(await flat(RED).withIccProfile("p3").png().toBuffer()).metadata()).icc,
);
const [P3_BROWN, PQ_BROWN] = [
  [156, 108, 61],
  [230, 71, 0],
];

describe("colour", () => {
  test.each([
    ["Display P3", [nclx(12, 13)], P3_BROWN],
    ["BT.2020", [nclx(9, 1)], [170, 104, 60]],
    ["linear light", [nclx(1, 8)], [201, 176, 142]],
    ["PQ", [nclx(9, 16)], PQ_BROWN],
    ["PQ with a low peak", [nclx(9, 16), clli(400)], [255, 88, 0]],
    ["HLG", [nclx(9, 18)], [133, 80, 46]],
    ["a profile beside codes", [nclx(9, 16), P3_PROFILE], P3_BROWN],
    ["unspecified codes", [nclx(2, 2)], BROWN],
  ])("an AVIF in %s arrives in sRGB", async (_, boxes, wanted) => {
    for (const coded of [brown, deepBrown]) expectNear(await colorOf(tagged(coded, ...boxes)), wanted, 4);
  });

  test("the AV1 header gives the colours of an AVIF without a colr box", async () => {
    const coded = withHeaderCodes(brown, 12, 13, 6);
    expectNear(await colorOf(tagged(coded)), P3_BROWN, 2);
    expectNear(await colorOf(tagged(coded, nclx(1, 13))), BROWN, 2);
  });

  test.runIf(hasMagick)("a HEIC in PQ is tone-mapped", async () => {
    expectNear(await colorOf(tagged(await hevc(flat(BROWN, 64)), nclx(9, 16))), PQ_BROWN, 6);
  });

  test("ignore_color_profile gives the stored samples", async () => {
    expectNear(await colorOf(file(tagged(brown, nclx(9, 16)), { ignoreColorProfile: true })), BROWN, 2);
  });

  test.each([13, 16])(
    "with the transfer %i, 16-bit output keeps more than 8 bits, and reaches white",
    async (transfer) => {
      const ramp = Uint16Array.from({ length: 1024 * 8 * 3 }, (_, at) => (Math.floor(at / 3) % 1024) * 64);
      const image = sharp(ramp, { raw: { width: 1024, height: 8, channels: 3 } }).toColourspace("rgb16");
      const data = tagged(await av1(image, { bitdepth: 10, lossless: true }), nclx(1, transfer, { matrix: 0 }));
      const result = await transform(plinth, data, [], as("RAW", { bitsPerSample: 16 }));
      const levels = Array.from({ length: 1024 }, (_, x) => Buffer.from(result.data).readUInt16LE(x * 6));
      expect(new Set(levels).size).toBeGreaterThan(600);
      expect(levels.at(-1)).toBe(65_535);
    },
  );

  test("a matrix that cannot be decoded is named", async () => {
    const call = transform(plinth, tagged(brown, nclx(9, 1, { matrix: 10 })));
    expect((await refused(call, "IMAGE_UNREADABLE")).message).toContain("constant luminance");
  });
});

describe("range and alpha", () => {
  const steps = (x) => [16, 126, 235][x >> 4];
  const levels = async (data, channel) => {
    const { at } = await shown(data);
    return [8, 24, 40].map((x) => at(x, 8)[channel]);
  };

  test.each([
    [false, [0, 128, 255]],
    [true, [16, 126, 235]],
  ])("monochrome and alpha are expanded only if limited (full range: %s)", async (isFull, wanted) => {
    const gray = await monochrome(48, 16, steps, { isFull });
    expectNear(await levels(tagged(gray), 0), wanted, 1);
    expectNear(await levels(tagged(await monochrome(48, 16, steps), nclx(1, 13, { isFull })), 0), wanted, 1);
    expectNear(await levels(withAlpha(await av1(paint(48, 16, () => RED)), gray), 3), wanted, 1);
  });

  test("premultiplied alpha is divided out", async () => {
    const data = withAlpha(await av1(flat([100, 50, 20])), await monochrome(16, 16, () => 128), [["prem", 1, 2]]);
    expectNear(await colorOf(data), [199, 100, 40, 128], 3);
  });

  test.each([
    ["a rotation", [box("irot", [1])]],
    ["a mirror", [box("imir", [0])]],
    ["a crop, a rotation and a mirror", [clap(21, 15, 4, -2), box("irot", [3]), box("imir", [1])]],
  ])("%s that is listed for the colour alone applies to alpha too", async (_, boxes) => {
    const color = { ...(await av1(quadrants(47, 31))), boxes };
    const alpha = await monochrome(47, 31, (x, y) => 50 + 3 * x + 2 * y);
    const [old, proper] = [await shown(withAlpha(color, alpha)), await shown(withAlpha(color, { ...alpha, boxes }))];
    expect([old.width, old.height]).toEqual([proper.width, proper.height]);
    expect(old.data.equals(proper.data)).toBe(true);
  });
});

describe("animated AVIF", async () => {
  const frames = await Promise.all([RED, GREEN, BLUE].map((color) => av1(flat(color))));
  const delays = [50, 120, 1000];

  test.each([
    [3, 3],
    [1, 1],
    [0, 0],
    [undefined, 0],
  ])("every frame arrives with its delay, when it plays %s times", async (plays, loop) => {
    const { data } = await transform(plinth, animation(frames, { delays, plays }), [], as("WEBP", { lossless: true }));
    expect(await sharp(data).metadata()).toMatchObject({ pages: 3, delay: delays, loop });
    const { at } = await rgbaOf({ data }, { pages: -1 });
    expectNear([at(8, 8), at(8, 24), at(8, 40)], [RED, GREEN, BLUE], 2);
  });

  test("with no output format it stays animated, as WebP, and one frame of it stays an AVIF", async () => {
    const data = animation(frames, { delays });
    expect(await transform(plinth, data, [], {})).toMatchObject({ format: "IMAGE_FORMAT_WEBP", pages: 3 });
    const one = await transform(plinth, file(data, { page: 1 }), [], {});
    expect(one).toMatchObject({ format: "IMAGE_FORMAT_AVIF", pages: 1 });
  });

  test("a frame can be picked, and the default is the first", async () => {
    const data = animation(frames, { delays });
    expect(await inspect(file(data))).toMatchObject({ format: "IMAGE_FORMAT_AVIF", width: 16, pages: 3, channels: 3 });
    expectNear([await colorOf(data), await colorOf(file(data, { page: 2 }))], [RED, BLUE], 2);
    await refused(inspect(file(data, { page: 3 })), "FIELD_INVALID", { field: "source.page" });
  });

  test("an alpha track, colour codes, a profile and a rotation apply", async () => {
    const alpha = await Promise.all([235, 126].map((level) => monochrome(16, 16, () => level, { isFull: false })));
    for (const colors of [nclx(12, 13), P3_PROFILE]) {
      const data = animation([brown, brown], { delays: [10, 10], alpha, boxes: [colors] });
      expectNear(await colorOf(file(data, { page: 1 })), [...P3_BROWN, 128], 2);
    }
    const turned = await shown(animation([await av1(quadrants(32, 16))], { delays: [10], boxes: [box("irot", [1])] }));
    expect(turned.width).toBe(16);
    expectNear(turned.corners(), [GREEN, WHITE, RED, BLUE], 3);
  });

  test("a track is limited in range if its colr box says so, or if it describes no colours", async () => {
    const black = await av1(flat([16, 16, 16]));
    const level = async (coded, ...boxes) => (await colorOf(animation([coded], { delays: [10], boxes })))[0];
    expect(await level(black)).toBe(16);
    expect(await level(black, nclx(1, 13, { isFull: false }))).toBe(0);
    expect(await level(withHeaderCodes(black, 2, 2, 2))).toBe(0);
  });

  test("a stored one is delivered as an animation", async () => {
    const url = await deliver(plinth, stored(await store(plinth, animation(frames, { delays }))));
    const { data } = await visit(url, { accept: "image/avif,image/webp" });
    expect(await sharp(data).metadata()).toMatchObject({ format: "webp", pages: 3 });
  });

  test("the limits are checked from the header", async () => {
    const asGif = (data) => transform(plinth, data, [{ resize: { width: 4 } }], as("GIF"));
    await refused(asGif(animation(frames, { delays, claimedFrames: 10_001 })), "LIMIT_EXCEEDED", { limit: "frames" });
    const large = frames.map((frame) => ({ ...frame, width: 5000, height: 5000 }));
    const cropped = animation(large, { delays, boxes: [clap(8, 8, 0, 0)] });
    await refused(asGif(cropped), "LIMIT_EXCEEDED", { limit: "magick_pixels" });
  });

  test("one that ends early, has frames of another size, or holds HEVC is refused", async () => {
    const wrong = (changes) =>
      animation(
        frames.map((frame) => ({ ...frame, ...changes })),
        { delays },
      );
    for (const data of [wrong({}).subarray(0, -30), wrong({ width: 8 }), wrong({ type: "hvc1" })]) {
      await refused(transform(plinth, data, [], as("GIF")), "IMAGE_UNREADABLE", { format: "AVIF" });
    }
  });

  test("a damaged header is read or refused", async () => {
    const alpha = await monochrome(16, 16, () => 99);
    const files = [animation([brown], { delays: [1], alpha: [alpha], plays: 2 }), withAlpha(brown, alpha)];
    const damage = fc.array(fc.tuple(fc.nat(2000), fc.nat(255)), { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(fc.constantFrom(...files), damage, async (original, changes) => {
      const data = Buffer.from(original);
      for (const [at, value] of changes) data[at % data.length] = value;
      await openFile(data, { allowPartial: false }, "source", {}).catch(({ reason }) =>
        expect(reason).toBe("IMAGE_UNREADABLE"),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("sizes", () => {
  test.runIf(hasMagick)("a HEIC whose primary image is marked as a thumbnail has that image's size", async () => {
    const [primary, small] = [await hevc(quadrants(128, 96)), await hevc(quadrants(64, 64))];
    const source = file(still([{ ...primary, boxes: [box("irot", [1])] }, small], [["thmb", 1, 2]]));
    const size = { width: 96, height: 128 };
    expect(await inspect(source)).toMatchObject(size);
    expect(await plinth.imageOps.predictSize({ source })).toMatchObject(size);
    expect(await transform(plinth, source)).toMatchObject(size);
  });

  test.runIf(hasMagick)("a HEIC that has a track too gives its still image", async () => {
    const track = animation([await hevc(flat(BLUE, 64))], { delays: [10] });
    const moov = track.subarray(track.indexOf("moov") - 4);
    const burst = Buffer.concat([tagged(await hevc(quadrants(128, 96))), moov]).fill("msf1", 8, 20);
    expect(await transform(plinth, burst)).toMatchObject({ width: 128, height: 96 });
  });

  test("the limits count an image before its crop", async () => {
    const data = tagged({ ...brown, width: 15_000, height: 15_000 }, clap(8, 8, 0, 0));
    await refused(transform(plinth, data), "LIMIT_EXCEEDED", { limit: "source_pixels" });
  });
});
