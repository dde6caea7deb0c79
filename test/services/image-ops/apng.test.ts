import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { deliver, store, stored, visit } from "../../support/delivery.ts";
import { as, blank, expectNear, file, pixels, rgbaOf, rowsAfter, step, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { apng, CLEAR, chunk, filled, GRAY, GRAY_ALPHA, INDEXED, RESTORE, RGB, u32 } from "./png-fixtures.ts";

const plinth = client();
// biome-ignore format: a table
const [R, G, B, NONE] = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [0, 0, 0, 0]];
const inspect = async (source) => (await plinth.imageOps.inspect({ source })).info;
const split = (data, more = {}, output = as("RAW")) => plinth.imageOps.split({ source: file(data, more), output });
const samplesOf = async (data, more = {}) => (await split(data, more)).images.map((image) => [...image.data]);
const flat = (frames) => frames.map((frame) => frame.flat(2));
const milliseconds = ({ delays }) => delays.map(({ seconds, nanos }) => seconds * 1000 + nanos / 1e6);

const THREE = apng(
  [
    { rows: filled(8, 6, R), delay: [1, 20] },
    { rows: filled(8, 6, G), delay: [7, 0] },
    { rows: filled(4, 6, B), left: 4, delay: [3, 2] },
  ],
  { plays: 3 },
);

describe("frames are composed", () => {
  // biome-ignore format: a table
  test.each([
    ["at their offsets", [{ rows: [[R, R], [R, R]] }, { rows: [[G]], left: 1, top: 1 }], {}, [[R, R, R, R], [R, R, R, G]]],
    ["on a cleared area", [{ rows: [[R, R]] }, { rows: [[G]], dispose: CLEAR }, { rows: [[B]], left: 1 }], {}, [[R, R], [G, R], [NONE, B]]],
    ["on a restored area", [{ rows: [[R, R]] }, { rows: [[G]], dispose: RESTORE }, { rows: [[B]], left: 1 }], {}, [[R, R], [G, R], [R, B]]],
    ["on nothing, if the first is undone", [{ rows: [[R, R]], dispose: RESTORE }, { rows: [[G]] }], {}, [[R, R], [G, NONE]]],
    ["by replacing", [{ rows: [[R, R]] }, { rows: [[NONE, [0, 0, 255, 51]]] }], {}, [[R, R], [NONE, [0, 0, 255, 51]]]],
    ["by blending", [{ rows: [[R, R, NONE]] }, { rows: [[NONE, [0, 0, 255, 51], [9, 8, 7, 6]]], over: true }], {}, [[R, R, NONE], [R, [204, 0, 51, 255], [9, 8, 7, 6]]]],
    ["without a default image that is no frame", [{ rows: [[G]] }, { rows: [[B]], left: 1 }], { poster: [[R, R]] }, [[G, NONE], [G, B]]],
    ["of one frame behind a default image", [{ rows: [[G]] }], { poster: [[R]] }, [[G]]],
    ["of gray with alpha", [{ rows: [[[200, 255]]] }, { rows: [[[100, 51]]], over: true }], { type: GRAY_ALPHA }, [[200, 255], [180, 255]]],
    ["of opaque RGB", [{ rows: [[[1, 2, 3], [1, 2, 3]]] }, { rows: [[[4, 5, 6]]], over: true }], { type: RGB }, [[1, 2, 3, 1, 2, 3], [4, 5, 6, 1, 2, 3]]],
    ["with alpha, where gray is cleared", [{ rows: [[3, 3]], dispose: CLEAR }, { rows: [[1]] }], { type: GRAY, bits: 2 }, [[255, 255, 255, 255], [85, 255, 0, 0]]],
    ["of a palette", [{ rows: [[1, 1]] }, { rows: [[0, 2]], over: true }], { type: INDEXED, bits: 2, chunks: [chunk("PLTE", [9, 9, 9, 255, 0, 0, 0, 0, 255]), chunk("tRNS", [0])] }, [[R, R], [R, B]]],
    ["up to the declared number", [{ rows: [[R]] }, { rows: [[G]] }, { rows: [[B]] }], { declared: 2 }, [[R], [G]]],
    ["up to one that lies outside", [{ rows: [[R]] }, { rows: [[G]] }, { rows: [[B]], left: 1 }], {}, [[R], [G]]],
  ])("%s", async (_, frames, options, wanted) => {
    const data = apng(frames, options);
    expect(await samplesOf(data)).toEqual(flat(wanted));
    for (const [page, frame] of flat(wanted).entries()) expect(await samplesOf(data, { page })).toEqual([frame]);
  });

  test("of interlaced rows", async () => {
    const ramp = (side, base) => filled(side, side, 0).map((row, y) => row.map((_, x) => base + x + 10 * y));
    const data = apng([{ rows: ramp(9, 0) }, { rows: ramp(5, 100), left: 3, top: 2 }], {
      type: GRAY,
      interlaced: true,
    });
    const rows = await rowsAfter(plinth, file(data, { page: 1 }));
    expect([rows[1], rows[6]]).toEqual([ramp(9, 0)[1], [60, 61, 62, 140, 141, 142, 143, 144, 68]]);
  });

  test("at 16 bits, which a PNG keeps", async () => {
    const frames = [{ rows: [[[1000, 2001, 3002, 65_535]]] }, { rows: [[[6000, 2001, 3002, 13_107]]], over: true }];
    const deep = { bitsPerSample: 16 };
    const { data } = await transform(plinth, apng(frames, { bits: 16 }), [], deep);
    const { images } = await split(data, {}, as("RAW", deep));
    expect(images.map(({ data }) => [0, 2].map((at) => data.readUInt16LE(at)))).toEqual([
      [1000, 2001],
      [2000, 2001],
    ]);
  });

  test("and then set upright", async () => {
    const exif = chunk("eXIf", "MM\0*", u32(8), [0, 1, 1, 0x12, 0, 3], u32(1), [0, 6, 0, 0], u32(0));
    const data = apng([{ rows: [[R, R]] }, { rows: [[G]], left: 1 }], { chunks: [exif] });
    expect(await rowsAfter(plinth, file(data, { page: 1 }))).toEqual([[R], [G]]);
  });
});

test("Inspect and Split give the frames' number and timing", async () => {
  expect(await inspect(file(THREE))).toMatchObject({ pages: 3, tags: { png_delay: "50", png_play_count: "3" } });
  expect((await inspect(file(THREE, { page: 2 }))).tags.png_delay).toBe("1500");
  const parts = await split(THREE);
  expect([milliseconds(parts), parts.playCount]).toEqual([[50, 70, 1500], 3]);
  await refused(inspect(file(THREE, { page: 3 })), "FIELD_INVALID", { field: "source.page" });
  async function* byBytes() {
    yield { source: {} };
    for (const byte of THREE) yield { chunk: Buffer.of(byte) };
  }
  expect((await plinth.imageOps.inspectStream(byBytes())).info.pages).toBe(3);
});

test.each([{}, as("PNG"), as("GIF"), as("WEBP", { lossless: true })])(
  "the output %j stays animated",
  async (output) => {
    const image = await transform(plinth, THREE, [{ flip: { horizontal: true } }], output);
    expect(image).toMatchObject({ format: output.format ?? "IMAGE_FORMAT_PNG", pages: 3 });
    const parts = await split(image.data, {}, as("PNG"));
    expect([milliseconds(parts), parts.playCount]).toEqual([[50, 70, 1500], 3]);
    expectNear((await rgbaOf(parts.images[2])).corners(), [B, G, B, G]);
    // A reader that knows no APNG sees the first frame.
    expectNear((await rgbaOf(image)).corners(), [R, R, R, R]);
  },
);

test("a picked frame, or a format without animation, gives a still image", async () => {
  const picked = await transform(plinth, file(THREE, { page: 1 }));
  expect([picked.pages, picked.data.includes("acTL")]).toEqual([1, false]);
  expectNear((await rgbaOf(await transform(plinth, THREE, [], as("JPEG")))).at(0, 0), R, 2);
});

test("another format's animation becomes an animated PNG only on request", async () => {
  const { data } = await transform(plinth, THREE, [], as("GIF"));
  expect((await transform(plinth, data)).pages).toBe(1);
  const image = await transform(plinth, data, [], as("PNG", { tags: { png_animated: "1" } }));
  expect((await inspect(file(image.data))).pages).toBe(3);
});

test.each([
  ["image/avif,image/webp", "image/webp"],
  ["*/*", "image/png"],
])("a delivery for %s is an animated %s", async (accept, type) => {
  const url = await deliver(plinth, stored(await store(plinth, THREE)), [{ resize: { width: 4 } }]);
  const { headers, data } = await visit(url, { accept });
  expect([headers["content-type"], await inspect(file(data))]).toMatchObject([type, { width: 4, pages: 3 }]);
});

test("all frames count against the limits, from the header", async () => {
  await refused(inspect(file(THREE, { limits: { maxPixels: 143 } })), "LIMIT_EXCEEDED", { actual: "144" });
  const huge = apng(Array(3).fill({ rows: [[R]] }), { poster: [[R]] });
  chunk("IHDR", u32(9000, 9000), huge.subarray(24, 29)).copy(huge, 8);
  await refused(transform(plinth, huge), "LIMIT_EXCEEDED", { limit: "source_pixels", actual: "243000000" });
});

test("a file that lacks frames is refused, unless a part will do", async () => {
  const lastFrame = THREE.lastIndexOf("fcTL") - 4;
  for (const length of [lastFrame, lastFrame + 20, lastFrame + 45, THREE.length - 24]) {
    const cut = THREE.subarray(0, length);
    await refused(transform(plinth, cut), "IMAGE_UNREADABLE", { format: "PNG" });
    expect((await samplesOf(cut, { allowPartial: true })).slice(0, 2)).toEqual((await samplesOf(THREE)).slice(0, 2));
  }
  expect(await samplesOf(THREE.subarray(0, -12))).toEqual(await samplesOf(THREE));
});

test("a damaged file is read or refused", async () => {
  for (const [at, value] of fc.sample(fc.tuple(fc.nat(THREE.length - 1), fc.nat(255)), { seed: 1, numRuns: 60 })) {
    const data = Buffer.from(THREE).fill(value, at, at + 1);
    await transform(plinth, data).catch((error) => expect(error.reason).toMatch(/IMAGE_UNREADABLE|LIMIT_EXCEEDED/));
  }
});

describe("Assemble", () => {
  const assemble = async (sources, options = {}) => {
    const frames = sources.map((source) => ({ source }));
    return (await plinth.imageOps.assemble({ frames, output: as("PNG", options) })).image;
  };

  test("keeps every sample of any frames", async () => {
    const animations = fc.record({ width: fc.integer({ min: 1, max: 5 }), channels: fc.integer({ min: 1, max: 4 }) });
    const withFrames = animations.chain(({ width, channels }) => {
      const exactly = (length, item) => fc.array(item, { minLength: length, maxLength: length });
      const pixel = fc.constantFrom(...[9, 9, 9, 9, 200].map((level) => Array(channels).fill(level)));
      return fc.tuple(exactly(4, exactly(3, exactly(width, pixel))), fc.boolean());
    });
    for (const [frames, progressive] of fc.sample(withFrames, { seed: 2, numRuns: 25 })) {
      expect(await samplesOf((await assemble(frames.map(pixels), { progressive })).data)).toEqual(flat(frames));
    }
  });

  test("stores only what changes", async () => {
    const noise = sharp({ create: { width: 64, height: 64, channels: 3, noise: { type: "gaussian" } } });
    const source = file(await noise.png().toBuffer());
    const dot = step({ overlay: { source: blank({ width: 2, height: 2, color: "red" }), left: 30, top: 30 } });
    const frames = [{ source }, { source, steps: [dot] }, { source }];
    const { image } = await plinth.imageOps.assemble({ frames });
    expect(image.pages).toBe(3);
    expect(image.data.length).toBeLessThan((await assemble([source])).data.length + 300);
  });

  test("keeps a source's palette, and the file's tags", async () => {
    const chunks = [chunk("PLTE", [255, 0, 0, 0, 0, 255])];
    const data = apng([{ rows: [[0, 0]] }, { rows: [[1]] }], { type: INDEXED, chunks });
    const image = await transform(plinth, data, [], { tags: { png_title: "Dots" } });
    expect([image.data[25], (await inspect(file(image.data))).tags.png_title]).toEqual([INDEXED, "Dots"]);
    expect(await samplesOf(image.data)).toEqual(await samplesOf(data));
  });
});
