import { describe, expect, test } from "vitest";
import {
  as,
  BLUE,
  blank,
  expectNear,
  GREEN,
  paint,
  quadrants,
  RED,
  raw,
  rgbaOf,
  transform,
  WHITE,
} from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();

async function sizeAfter([width, height], change) {
  const image = await transform(plinth, blank({ width, height, channels: 1 }), [change], as("RAW"));
  expect(image.data.length).toBe(image.width * image.height * image.channels);
  return [image.width, image.height];
}

/** Runs steps on rows of gray samples. */
async function samples(rows, ...steps) {
  const source = raw({ data: Buffer.from(rows.flat()), width: rows[0].length, height: rows.length, channels: 1 });
  const { data, width, height } = await transform(plinth, source, steps, as("RAW"));
  return Array.from({ length: height }, (_, y) => [...data.subarray(y * width, (y + 1) * width)]);
}

describe("resize", () => {
  test.each([
    [[1, 150], { width: 128, height: 128 }, [1, 128]],
    [[700, 500], { width: 400 }, [400, 286]],
    [[700, 500], { height: 400 }, [560, 400]],
    [[700, 500], { width: 400, height: 400, fit: "FIT_OUTSIDE" }, [560, 400]],
    [[700, 500], { width: 400, fit: "FIT_STRETCH" }, [400, 500]],
    [[700, 500], { width: 400, fit: "FIT_COVER" }, [400, 286]],
    [[700, 500], { factor: 0.25, yFactor: 2 }, [175, 1000]],
    [[700, 500], { factor: 1e-9 }, [1, 1]],
    [[70, 50], { width: 100, height: 100, noEnlarge: true }, [70, 50]],
    [[70, 50], { width: 60, height: 60, fit: "FIT_COVER", noEnlarge: true }, [60, 50]],
    [[70, 50], { width: 100, height: 100, fit: "FIT_PAD", noEnlarge: true }, [100, 100]],
    [[2, 30_000], { width: 500, height: 400, fit: "FIT_COVER" }, [500, 400]],
    [[700, 500], { geometry: "320x200" }, [280, 200]],
    [[700, 500], { geometry: "320x200^" }, [320, 229]],
    [[700, 500], { geometry: "320x200!" }, [320, 200]],
    [[700, 500], { geometry: "50%x10%" }, [350, 50]],
    [[700, 500], { geometry: "x50%" }, [700, 250]],
    [[700, 500], { geometry: "12.5%" }, [88, 63]],
    [[700, 500], { geometry: "800x600>" }, [700, 500]],
    [[700, 500], { geometry: "800x400<" }, [700, 500]],
    [[700, 500], { geometry: "x100" }, [140, 100]],
    [[700, 500], { geometry: "10000@" }, [118, 84]],
  ])("%j by %j is %j", async (size, resize, wanted) => {
    expect(await sizeAfter(size, { resize })).toEqual(wanted);
  });

  test.each([
    ["", {}],
    ["", { width: 5, factor: 2 }],
    [".factor", { factor: -1 }],
    [".geometry", { geometry: "big" }],
    [".geometry", { geometry: "10x10+5+5" }],
    [".fit", { factor: 2, fit: "FIT_COVER" }],
    [".fit", { width: 5, fit: "FIT_PAD", background: "red" }],
    [".background", { width: 5, background: "red" }],
    [".gravity", { width: 5, height: 5, gravity: "GRAVITY_TOP" }],
    [".gravity", { width: 5, height: 5, fit: "FIT_PAD", gravity: "GRAVITY_ATTENTION" }],
    [".focal_point.x", { width: 5, height: 5, fit: "FIT_COVER", focalPoint: { x: 120, y: 0 } }],
  ])("refuses resize%s in %j", async (name, resize) => {
    await refused(sizeAfter([10, 10], { resize }), "FIELD_INVALID", { field: `steps[0].resize${name}` });
  });

  test("a factor past every limit is refused", async () => {
    await refused(sizeAfter([10, 10], { resize: { factor: 1e308 } }), "LIMIT_EXCEEDED", { limit: "result_pixels" });
  });

  test("the nearest kernel repeats and skips pixels, and the area kernel averages them", async () => {
    const stretch = (width, kernel) => ({ resize: { width, fit: "FIT_STRETCH", kernel } });
    expect(await samples([[0, 90, 180]], stretch(6, "KERNEL_NEAREST"))).toEqual([[0, 0, 90, 90, 180, 180]]);
    expect(await samples([[1, 2, 3, 4]], stretch(2, "KERNEL_NEAREST"))).toEqual([[1, 3]]);
    expect(await samples([[0, 90, 180]], stretch(2, "KERNEL_AREA"))).toEqual([[30, 150]]);
  });

  test.each([
    [{}, [3, 4]],
    [{ gravity: "GRAVITY_LEFT" }, [0, 1]],
    [{ gravity: "GRAVITY_BOTTOM_RIGHT" }, [6, 7]],
    [{ focalPoint: { x: 0.75, y: 0.5 } }, [5, 6]],
    [{ focalPoint: { x: 0, y: 0 } }, [0, 1]],
  ])("cover with %j keeps the columns %j", async (choice, kept) => {
    const resize = { width: 2, height: 1, fit: "FIT_COVER", ...choice };
    expect(await samples([[0, 1, 2, 3, 4, 5, 6, 7]], { resize })).toEqual([kept]);
  });

  test.each([30, 370])("cover by attention finds the subject at %d", async (at) => {
    const scene = paint(400, 100, (x, y) => (Math.hypot(x - at, y - 50) < 20 ? [230, 60, 30] : [120, 120, 120]));
    const resize = { width: 50, height: 50, fit: "FIT_COVER", gravity: "GRAVITY_ATTENTION" };
    const { data } = await rgbaOf(await transform(plinth, await scene.png().toBuffer(), [{ resize }]));
    // The whole disc is about 314 pixels.
    expect(data.filter((sample, index) => index % 4 === 0 && sample > 200).length).toBeGreaterThan(250);
  });

  test("in an animation, attention to the first frame decides for all", async () => {
    const isSubject = (x, y) => Math.hypot(x - (y < 40 ? 20 : 140), (y % 40) - 20) < 12;
    const scenes = paint(160, 80, (x, y) => (isSubject(x, y) ? [230, 60, 30] : [120, 120, 120]), 40);
    const resize = { width: 40, height: 40, fit: "FIT_COVER", gravity: "GRAVITY_ATTENTION" };
    const image = await transform(plinth, await scenes.gif({ effort: 1 }).toBuffer(), [{ resize }], {});
    const hasSubject = async (page) =>
      (await rgbaOf(image, { page })).data.some((red, at) => at % 4 === 0 && red > 200);
    expect([await hasSubject(0), await hasSubject(1)]).toEqual([true, false]);
  });

  test("padding is placed by gravity, and transparent unless it has a colour", async () => {
    const resize = { width: 1, height: 3, fit: "FIT_PAD" };
    expect(await samples([[9]], { resize: { ...resize, background: "white", gravity: "GRAVITY_TOP" } })).toEqual([
      [9],
      [255],
      [255],
    ]);
    const image = await transform(
      plinth,
      blank({ width: 1, height: 1, channels: 3, color: "red" }),
      [{ resize }],
      as("RAW"),
    );
    expect([...image.data]).toEqual([0, 0, 0, 0, ...RED, 255, 0, 0, 0, 0]);
  });
});

describe("crop", () => {
  test.each([
    [{ left: 1, right: 3 }, [1, 2]],
    [{ left: 1, right: 3, width: 4 }, [1, 2]],
    [{ right: 5, width: 2 }, [3, 4]],
    [{ left: 0, width: 2 }, [0, 1]],
    [{ width: 2 }, [2, 3]],
    [{ width: 3 }, [2, 3, 4]],
    [{ width: 7 }, [0, 1, 2, 3, 4, 5]],
    [{ left: -2, width: 3 }, [0]],
    [{ left: 4, width: 2 ** 32 - 1 }, [4, 5]],
  ])("%j keeps %j", async (crop, kept) => {
    expect(await samples([[0, 1, 2, 3, 4, 5]], { crop })).toEqual([kept]);
  });

  test.each([{ left: 10 }, { top: 5, bottom: 5 }, { width: 0 }])("%j is empty", async (crop) => {
    await refused(sizeAfter([10, 10], { crop }), "FIELD_INVALID", { field: "steps[0].crop" });
  });
});

describe("rotate and flip", () => {
  test.each([
    [{ rotate: { degrees: 90 } }, "31 42"],
    [{ rotate: { degrees: -90 } }, "24 13"],
    [{ rotate: { degrees: 540 } }, "43 21"],
    [{ flip: { horizontal: true } }, "21 43"],
    [{ flip: { vertical: true } }, "34 12"],
  ])("%j turns 12 34 into %s", async (change, wanted) => {
    const rows = await samples(
      [
        [1, 2],
        [3, 4],
      ],
      change,
    );
    expect(rows.map((row) => row.join("")).join(" ")).toBe(wanted);
  });

  test("another angle turns clockwise and grows onto the background", async () => {
    const data = await quadrants(100, 100).png().toBuffer();
    const image = await transform(plinth, data, [{ rotate: { degrees: 45 } }]);
    expect(image).toMatchObject({ width: 142, height: 142, channels: 4 });
    const { at } = await rgbaOf(image);
    expectNear([at(71, 20), at(120, 71), at(20, 71), at(71, 120), at(0, 0)], [RED, GREEN, BLUE, WHITE, [0, 0, 0, 0]]);
    const onNavy = await transform(plinth, data, [{ rotate: { degrees: 45, background: "navy" } }]);
    expect([onNavy.channels, (await rgbaOf(onNavy)).at(0, 0)]).toEqual([3, [0, 0, 128, 255]]);
  });
});
