import sharp from "sharp";
import { thumbHashToAverageRGBA } from "thumbhash";
import { describe, expect, test } from "vitest";
import {
  as,
  BLUE,
  blank,
  expectNear,
  file,
  GREEN,
  paint,
  pixels,
  quadrants,
  RED,
  rgbaOf,
  step,
  transform,
  WHITE,
} from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const { imageOps } = plinth;

describe("ReadPixels", () => {
  const source = pixels([
    [
      [1, 2],
      [3, 4],
      [5, 6],
    ],
    [
      [7, 8],
      [51, 255],
      [11, 12],
    ],
  ]);
  const area = (value) => ({ place: { $case: "area", value } });
  const points = (...list) => ({ place: { $case: "points", value: { points: list.map(([x, y]) => ({ x, y })) } } });

  test.each([
    [{}, { samples: [1, 2, 3, 4, 5, 6, 7, 8, 51, 255, 11, 12], width: 3, height: 2, channels: 2 }],
    [area({ top: 1, height: 1, left: 1, width: 50 }), { samples: [51, 255, 11, 12], width: 2, height: 1 }],
    [
      { ...points([2, 0], [0.9, 1]), channelIndexes: [1, 0, 0] },
      { samples: [6, 5, 5, 8, 7, 7], width: 2, channels: 3 },
    ],
    [{ ...points([1, 1]), type: "SAMPLE_TYPE_SIXTEEN_BIT" }, { samples: [13_107, 65_535] }],
    [{ ...points([1, 1]), type: "SAMPLE_TYPE_FLOAT" }, { samples: [0.2, 1] }],
    [{ ...points([0, 0]), steps: [step({ flip: { horizontal: true } })] }, { samples: [5, 6] }],
  ])("%j", async (request, wanted) => {
    expect(await imageOps.readPixels({ source, ...request })).toMatchObject(wanted);
  });

  test.each([
    [points([3, 0]), "points.points[0]"],
    [area({ left: 3 }), "area"],
    [{ channelIndexes: [2] }, "channel_indexes"],
    [{ type: "SAMPLE_TYPE_INDEX" }, "type"],
  ])("%j is refused", async (request, field) => {
    await refused(imageOps.readPixels({ source, ...request }), "FIELD_INVALID", { field });
  });

  test("too many samples are refused before any is read", async () => {
    const large = blank({ width: 9000, height: 9000 });
    await refused(imageOps.readPixels({ source: large }), "LIMIT_EXCEEDED", { limit: "read_samples" });
  });

  test.each(["png", "gif"])("indexes name the colours of a %s's palette", async (format) => {
    const colors = [
      [...RED, 255],
      [0, 0, 0, 0],
      [...BLUE, 255],
      [...RED, 255],
    ];
    const data = await paint(4, 1, (x) => colors[x])
      .toFormat(format, { palette: true })
      .toBuffer();
    const request = { source: file(data), type: "SAMPLE_TYPE_INDEX" };
    const { samples, colors: palette } = await imageOps.readPixels(request);
    expect(samples.map((index) => palette[index])).toEqual([
      "#ff0000ff",
      expect.stringMatching(/00$/),
      "#0000ffff",
      "#ff0000ff",
    ]);
    await refused(imageOps.readPixels({ ...request, steps: [step({ invert: {} })] }), "FIELD_INVALID", {
      field: "type",
    });
  });

  test.each(["ICO", "CUR"])("the pixels that a %s's mask hides have an index after the file's own", async (name) => {
    const image = pixels([
      [
        [...BLUE, 255],
        [0, 0, 0, 0],
        [...RED, 255],
      ],
    ]);
    const { data } = await transform(plinth, image, [], as(name, { palette: { colors: ["red", "blue"] } }));
    const { samples, colors: palette } = await imageOps.readPixels({ source: file(data), type: "SAMPLE_TYPE_INDEX" });
    expect([samples, palette[16]]).toEqual([[1, 16, 0], "#00000000"]);
  });
});

describe("Compare", () => {
  test.each([8, 16])("steps give what Transform gave at %d bits", async (bitsPerSample) => {
    const first = file(await quadrants(40, 30).png().toBuffer());
    const steps = [{ blur: { sigma: 2 } }, { resize: { width: 25 } }];
    const second = file((await transform(plinth, first, steps, as("PNG", { bitsPerSample }))).data);
    const result = await imageOps.compare({ first, firstSteps: steps.map(step), second });
    expect(result).toMatchObject({ differingPixelCount: 0, sumOfSquaredDifferences: 0 });
  });

  test("counts the differences, and shows them", async () => {
    const request = {
      first: pixels([[10, 20, 30]]),
      second: pixels([
        [
          [10, 10, 10],
          [21, 20, 20],
          [30, 33, 34],
        ],
      ]),
    };
    expect(await imageOps.compare(request)).toMatchObject({
      sumOfSquaredDifferences: 26,
      differingPixelCount: 2,
      difference: undefined,
    });
    const { differingPixelCount, difference } = await imageOps.compare({
      ...request,
      tolerance: 0.01,
      differenceOutput: as("RAW"),
    });
    expect([differingPixelCount, [...difference.data]]).toEqual([1, [0, 0, 0, 0, 0, 0, 0, 0, 30, 33, 34, 255]]);
  });

  test("SSIM is 1 for an image and itself, and falls as it is blurred", async () => {
    const first = file(
      await paint(400, 390, (x, y) => [((x >> 3) ^ (y >> 3)) & 1 ? 220 : 30])
        .png()
        .toBuffer(),
    );
    const against = async (...steps) =>
      (await imageOps.compare({ first, second: first, secondSteps: steps.map(step) })).ssim;
    const [same, soft, flat] = [
      await against(),
      await against({ blur: { sigma: 1 } }),
      await against({ blur: { sigma: 12 } }),
    ];
    expect([same, soft > 0.8 && soft < 0.99, flat < 0.1]).toEqual([1, true, true]);
  });

  test("SSIM sees a shape that is only in the alpha channel", async () => {
    const first = blank({ width: 32, height: 32 });
    const second = file(
      await paint(32, 32, (x) => [0, 0, 0, x & 4 ? 255 : 0])
        .png()
        .toBuffer(),
    );
    expect((await imageOps.compare({ first, second })).ssim).toBeLessThan(0.1);
  });

  test("names the image at fault", async () => {
    const first = pixels([[1]]);
    await refused(
      imageOps.compare({ first, second: first, differenceOutput: { keepMetadata: true } }),
      "FIELD_INVALID",
      {
        field: "difference_output.keep_metadata",
      },
    );
    await refused(imageOps.compare({ first, second: pixels([[1, 2]]) }), "FIELD_INVALID", { field: "second" });
    await refused(imageOps.compare({ first, second: first, secondSteps: [step({ blur: {} })] }), "FIELD_INVALID", {
      field: "second_steps[0].blur.sigma",
    });
  });
});

describe("MakePlaceholder", () => {
  const placeholderOf = async (source) => (await imageOps.makePlaceholder({ source })).placeholder;

  test("gives a ThumbHash, and a short URL that looks like the image", async () => {
    const { thumbHash, dataUrl } = await placeholderOf(file(await quadrants(600, 400).jpeg().toBuffer()));
    const { r, g, b } = thumbHashToAverageRGBA(thumbHash);
    expectNear([r, g, b], [0.5, 0.5, 0.5], 0.05);
    expect(dataUrl.length).toBeLessThan(600);
    const data = Buffer.from(await (await fetch(dataUrl)).arrayBuffer());
    const { at } = await rgbaOf({ data: await sharp(data).resize(4, 4, { fit: "fill" }).png().toBuffer() });
    const purest = (pixel) => pixel.slice(0, 3).map((sample) => (sample < 128 ? 0 : 255));
    expect([at(0, 0), at(3, 0), at(0, 3), at(3, 3)].map(purest)).toEqual([RED, GREEN, BLUE, WHITE]);
  });

  test("the dominant colour is the commonest that can be seen", async () => {
    const line = [...Array(5).fill([0, 255, 0, 0]), [10, 20, 200, 255], [12, 22, 202, 255], [255, 0, 0, 255]];
    expect((await placeholderOf(pixels([line]))).dominantColor).toBe("#0b15c9");
    expect((await placeholderOf(blank({ width: 3000, height: 1 }))).dominantColor).toBe("transparent");
  });
});
