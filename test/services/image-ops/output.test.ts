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
  quadrants,
  RED,
  rgbaOf,
  step,
  transform,
  WHITE,
} from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();

describe("transparency", () => {
  const halfHidden = paint(32, 32, (x) => (x < 16 ? [0, 0, 0, 0] : [0, 0, 255, 128])).png();

  test.each([
    ["", WHITE, [127, 127, 255]],
    ["red", RED, [127, 0, 128]],
    ["#00000080", [127, 127, 127], [63, 63, 191]],
  ])("to JPEG goes on the background %j", async (background, clear, translucent) => {
    const image = await transform(plinth, await halfHidden.toBuffer(), [], as("JPEG", { background, quality: 100 }));
    expect(image.channels).toBe(3);
    expectNear((await rgbaOf(image)).corners(), [clear, translucent], 3);
  });

  test("that a step made goes on white too", async () => {
    const steps = [{ rotate: { degrees: 45 } }];
    const image = await transform(plinth, blank({ width: 60, height: 60, channels: 1 }), steps, as("JPEG"));
    expect(image.channels).toBe(1);
    expectNear((await rgbaOf(image)).at(1, 1), WHITE, 2);
  });

  test.each([{ resize: { width: 23 } }, { resize: { width: 23, kernel: "KERNEL_AREA" } }, { rotate: { degrees: 20 } }])(
    "%j leaves no dark fringe",
    async (change) => {
      const disc = paint(100, 100, (x, y) => (Math.hypot(x - 50, y - 50) < 35 ? [...WHITE, 255] : [0, 0, 0, 0]));
      const { data } = await rgbaOf(await transform(plinth, await disc.png().toBuffer(), [change]));
      const edge = data.filter((_, at) => at % 4 === 0 && data[at + 3] > 8 && data[at + 3] < 250);
      expect(edge.length).toBeGreaterThan(10);
      expect(Math.min(...edge)).toBeGreaterThanOrEqual(250);
    },
  );
});

test.each(["JPEG", "PNG", "WEBP", "AVIF", "GIF", "TIFF"])("what a %s result says of itself is true", async (name) => {
  for (const [channels, color] of [[1], [2, "#8880"], [3], [4, "#8880"], [4, "red"]]) {
    const image = await transform(plinth, blank({ width: 9, height: 7, channels, color }), [], as(name));
    const { info } = await plinth.imageOps.inspect({ source: file(image.data) });
    const { data: _, ...described } = image;
    expect(info, `from ${channels} channels`).toMatchObject(described);
  }
});

test.each(["PNG", "TIFF"])("%s is lossless, for nearly transparent pixels too", async (name) => {
  const data = await paint(16, 16, (x, y) => [200, x * 16, y * 16, x])
    .png()
    .toBuffer();
  expect((await rgbaOf(await transform(plinth, data, [], as(name)))).data).toEqual((await rgbaOf({ data })).data);
});

test.each(["JPEG", "WEBP", "AVIF"])("a lower quality gives a smaller %s", async (name) => {
  const data = await paint(48, 48, (x, y) => [(x * y) % 256, x * 2, (x ^ y) * 2])
    .png()
    .toBuffer();
  const size = async (quality) => (await transform(plinth, data, [], as(name, { quality }))).data.length;
  expect(await size(20)).toBeLessThan(await size(0));
  expect(await size(0)).toBe(await size(name === "AVIF" ? 50 : 80));
  await refused(size(101), "FIELD_INVALID", { field: "output.quality" });
});

test.each([
  ["result_pixels", "PNG", 10_001, 10_000],
  ["webp_avif_pixels", "AVIF", 10_000, 5001],
  ["gif_pixels", "GIF", 5001, 5000],
  ["side_pixels", "PNG", 32_768, 1],
  ["format_side_pixels", "WEBP", 16_384, 1],
  ["file_message_bytes", "RAW", 4000, 4000],
])("a result past %s is refused", async (limit, name, width, height) => {
  const steps = [{ resize: { width, height, fit: "FIT_STRETCH" } }];
  await refused(transform(plinth, blank({ width: 1, height: 1 }), steps, as(name)), "LIMIT_EXCEEDED", { limit });
});

describe("an animation", () => {
  const TIMING = { delay: [50, 120, 300], loop: 3 };
  const COLORS = [RED, GREEN, BLUE];
  // Each frame has its colour above and white below.
  const animation = (format, timing = TIMING) =>
    paint(40, 60, (_, y) => (y % 20 < 10 ? COLORS[Math.floor(y / 20)] : WHITE), 20)
      .toFormat(format, { ...timing, lossless: true })
      .toBuffer();

  test.each([
    ["gif", "WEBP", 3],
    ["webp", "GIF", 3],
    ["gif", "GIF", 0],
    ["gif", "WEBP", 1],
    ["webp", "GIF", 1],
  ])("keeps its frames, delays and loop count from %s to %s, played %d times", async (from, to, loop) => {
    const steps = [{ flip: { vertical: true } }, { rotate: { degrees: 90 } }, { resize: { factor: 2 } }];
    const image = await transform(plinth, await animation(from, { ...TIMING, loop }), steps, as(to));
    expect(image).toMatchObject({ width: 40, height: 80, pages: 3 });
    expect(await sharp(image.data).metadata()).toMatchObject({ ...TIMING, loop, pages: 3 });
    for (const [page, color] of COLORS.entries())
      expectNear((await rgbaOf(image, { page })).corners(), [color, WHITE], 12);
  });

  test("gives its first frame where the format holds one, or the frame asked for", async () => {
    const data = await animation("gif");
    expect((await plinth.imageOps.inspect({ source: file(data) })).info).toMatchObject({ height: 20, pages: 3 });
    expectNear((await rgbaOf(await transform(plinth, data))).at(0, 0), RED);
    const third = await transform(plinth, file(data, { page: 2 }), [], {});
    expect(third).toMatchObject({ format: "IMAGE_FORMAT_GIF", pages: 1 });
    expectNear((await rgbaOf(third)).at(0, 0), BLUE);
    await refused(transform(plinth, file(data, { page: 3 })), "FIELD_INVALID", { field: "source.page" });
  });

  test("counts all of its frames against the limits", async () => {
    const call = transform(plinth, await animation("gif"), [{ resize: { width: 5000 } }], {});
    await refused(call, "LIMIT_EXCEEDED", { limit: "gif_pixels", actual: "37500000" });
    const limited = file(await animation("gif"), { limits: { maxPixels: 2399 } });
    await refused(transform(plinth, limited), "LIMIT_EXCEEDED", { limit: "source.limits.max_pixels", actual: "2400" });
  });

  test.each([2, 3, 4, 5, 6, 7, 8])("of orientation %d is set upright as a still is", async (orientation) => {
    const frames = paint(3, 4, (x, y) => [x * 100, y * 60, 0], 2).webp({ lossless: true });
    const data = await frames.withMetadata({ orientation }).toBuffer();
    const animated = await transform(plinth, data, [], { lossless: true });
    const still = await transform(plinth, file(data, { page: 1 }));
    expect([...(await rgbaOf(animated, { page: 1 })).data]).toEqual([...(await rgbaOf(still)).data]);
  });

  test("gives stills and animations in one TransformMany", async () => {
    const variants = ["JPEG", "WEBP"].map((name) => ({ steps: [step({ resize: { width: 20 } })], output: as(name) }));
    const { images } = await plinth.imageOps.transformMany({ source: file(await animation("gif")), variants });
    expect(images).toMatchObject([1, 3].map((pages) => ({ width: 20, height: 10, pages })));
  });
});

describe("TransformMany", () => {
  const many = async (source, ...lists) => {
    const variants = lists.map((steps) => ({ steps: steps.map(step), output: as("PNG") }));
    return (await plinth.imageOps.transformMany({ source, variants })).images;
  };

  test.each([
    [
      [
        [{ resize: { width: 100 } }],
        [{ resize: { width: 333 } }],
        [{ resize: { width: 50, height: 50, fit: "FIT_COVER" } }],
      ],
    ],
    [[[{ label: { text: "first", at: { y: 40 }, style: { size: 90 } } }], [], [{ crop: { left: 490, width: 20 } }]]],
  ])("gives what Transform gives, in order: %j", async (lists) => {
    const data = await quadrants(1001, 667).jpeg().toBuffer();
    for (const [index, image] of (await many(file(data), ...lists)).entries()) {
      const [together, alone] = [await rgbaOf(image), await rgbaOf(await transform(plinth, data, lists[index]))];
      expect([together.width, together.height]).toEqual([alone.width, alone.height]);
      const gap =
        together.data.reduce((sum, sample, at) => sum + Math.abs(sample - alone.data[at]), 0) / alone.data.length;
      expect(gap).toBeLessThanOrEqual(lists[0][0].resize ? 1 : 0);
    }
  });

  test("names the variant at fault, and bounds their number", async () => {
    const source = blank({ width: 4, height: 4 });
    await refused(many(source, [], [{ crop: { left: 9 } }]), "FIELD_INVALID", { field: "variants[1].steps[0].crop" });
    await refused(many(source), "FIELD_INVALID", { field: "variants" });
    await refused(many(source, Array(1001).fill({ flip: {} })), "LIMIT_EXCEEDED", { limit: "steps" });
  });
});
