import sharp from "sharp";
import { describe, expect, test } from "vitest";
import {
  as,
  BLUE,
  blank,
  expectNear,
  file,
  paint,
  pixels,
  RED,
  rgbaOf,
  rowsAfter,
  step,
  transform,
  WHITE,
} from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const after = (rows, ...steps) => rowsAfter(plinth, pixels(rows), ...steps);
const row = async (line, ...steps) => (await after([line], ...steps))[0];
const table = (entry) => ({ values: Array.from({ length: 256 }, (_, index) => entry(index)) });
const preset = (name) => ({ convert: { preset: `CHANNEL_PRESET_${name}` } });
const matrix = (...rows) => ({ convert: { matrix: rows.map((values) => ({ values })) } });
const deep = async (source, ...steps) =>
  (await plinth.imageOps.readPixels({ source, steps: steps.map(step), type: "SAMPLE_TYPE_SIXTEEN_BIT" })).samples;

test.each(
  [
    [preset("GRAY"), [200, 100, 50, 9], [119, 9]],
    [preset("RGB"), [7, 9], [7, 7, 7, 9]],
    [preset("ADD_ALPHA"), [1, 2, 3], [1, 2, 3, 255]],
    [preset("NO_ALPHA"), [1, 2, 3, 0], [1, 2, 3]],
    [preset("BLUE"), [1, 2, 3], 3],
    [preset("GREEN"), [7, 9], 7],
    [preset("ALPHA"), 7, 255],
    [preset("ALPHA"), [1, 2, 3, 4], 4],
    [matrix([0, 0, 1], [2], [-1, 0, 0, 1]), [200, 100, 50], [50, 255, 55]],
    [{ map: { tables: [{}, table(() => 300)], rest: table((n) => n + 1) } }, [1, 2, 3, 4], [1, 255, 4, 5]],
    [{ invert: {} }, [0, 100, 255, 9], [255, 155, 0, 9]],
    [{ adjust: { brightness: 2 } }, [10, 100, 200, 9], [20, 200, 255, 9]],
    [{ adjust: { contrast: 2 } }, [10, 100, 150], [0, 73, 173]],
    [{ adjust: { saturation: 0 } }, [200, 100, 50], [119, 119, 119]],
    [{ adjust: { gamma: 2 } }, [64, 64], [128, 64]],
    [{ flatten: {} }, [255, 0, 0, 51], [255, 204, 204]],
    [{ flatten: { background: "black" } }, [200, 51], 40],
    [
      { combine: { channelSources: [{ channelIndex: 2 }, { channelIndex: 1 }, {}, { source: pixels([[9]]) }] } },
      [1, 2, 3],
      [3, 2, 1, 9],
    ],
  ].map((entry) => [Object.keys(entry[0])[0], ...entry]),
)("%s, case %$, at 8 bits and at 16", async (_, change, pixel, wanted) => {
  expect(await row([pixel], change)).toEqual([wanted]);
  const scaled = (await deep(pixels([[pixel]]), change)).map((sample) => sample / 257);
  expectNear(scaled, [wanted].flat(), 0.6);
});

test.each([
  ["convert", { convert: {} }],
  ["convert.matrix[0].values", matrix([1, 1, 1, 1, 1])],
  ["map.rest.values", { map: { rest: { values: [1] } } }],
  ["blur.sigma", { blur: {} }],
  ["convolve.weights", { convolve: { weights: [1, -1] } }],
  ["adjust", { adjust: {} }],
  ["adjust.gamma", { adjust: { gamma: 0 } }],
  ["auto_levels.clip", { autoLevels: { clip: 0.5 } }],
  ["noise.amount", { noise: {} }],
  ["mosaic.size", { mosaic: {} }],
  ["flatten.background", { flatten: { background: "#0008" } }],
  ["round_corners.radius", { roundCorners: {} }],
  ["affine.matrix", { affine: { matrix: [1, 2, 2, 4] } }],
  ["affine.matrix", { affine: { matrix: [1, 0, 0, 1, 5, 5] } }],
  ["combine.channel_sources[0].channel_index", { combine: { channelSources: [{ channelIndex: 3 }] } }],
])("%s is named when it is wrong", async (field, change) => {
  await refused(after([[RED]], change), "FIELD_INVALID", { field: `steps[0].${field}` });
});

describe("neighbours", () => {
  const edge = (left, right, width = 20) => Array.from({ length: width }, (_, x) => (x < width / 2 ? left : right));

  test.each([2, 40])("a blur of %d spreads an edge as a Gaussian does", async (sigma) => {
    const line = await row(edge(0, 200, 10 * sigma), { blur: { sigma } });
    const at = (sigmas) => (line[(5 + sigmas) * sigma - 1] + line[(5 + sigmas) * sigma]) / 2;
    expectNear([-4, -1, 0, 1, 4].map(at), [0, 32, 100, 168, 200], 2);
  });

  test.each([{ blur: { sigma: 2 } }, { convolve: { weights: [1, 1, 1, 1, 1] } }, { mosaic: { size: 20 } }])(
    "%j takes no colour from invisible pixels",
    async (change) => {
      const line = await row(edge([200, 100, 50, 20], [0, 255, 0, 0]), change);
      expectNear(line[10], [200, 100, 50], 1);
      expect(line[10][3]).toBeGreaterThan(5);
    },
  );

  test("convolving goes across, then down, with the first weight to the left", async () => {
    const dot = [
      [0, 0, 0],
      [0, 160, 0],
      [0, 0, 0],
    ];
    expect(await after(dot, { convolve: { weights: [3, 1, 0] } })).toEqual([
      [0, 0, 0],
      [0, 10, 30],
      [0, 30, 90],
    ]);
  });

  test("sharpening overshoots an edge, unless it is under the threshold", async () => {
    const line = await row(edge(100, 150), { sharpen: { amount: 2 } });
    expectNear([line[0], line[9], line[10], line[19]], [100, 70, 180, 150], 3);
    expect(await row(edge(100, 150), { sharpen: { threshold: 0.1 } })).toEqual(edge(100, 150));
  });

  test("a mosaic fills its squares, the short ones too", async () => {
    expect(
      await after(
        [
          [0, 10, 7],
          [20, 30, 9],
        ],
        { mosaic: { size: 2 } },
      ),
    ).toEqual([
      [15, 15, 8],
      [15, 15, 8],
    ]);
  });
});

test("auto-levels stretches together or by channel, and leaves out what is invisible or rare", async () => {
  expect(
    await row(
      [
        [50, 90, 90],
        [90, 150, 150],
      ],
      { autoLevels: {} },
    ),
  ).toEqual([
    [0, 102, 102],
    [102, 255, 255],
  ]);
  expect(
    await row(
      [
        [50, 100, 9],
        [100, 150, 9],
      ],
      { autoLevels: { perChannel: true } },
    ),
  ).toEqual([
    [0, 0, 9],
    [255, 255, 9],
  ]);
  expect(
    await row(
      [
        [0, 0],
        [100, 1],
        [200, 255],
      ],
      { autoLevels: {} },
    ),
  ).toEqual([
    [0, 0],
    [0, 1],
    [255, 255],
  ]);
  expect(await row([0, 100, 120, 200, 255], { autoLevels: { clip: 0.2 } })).toEqual([0, 0, 51, 255, 255]);
});

test("noise is bounded, even, and the same for one seed", async () => {
  const gray = blank({ width: 2000, height: 1, color: "#808080c0" });
  const noisy = async (more) => (await rowsAfter(plinth, gray, { noise: { amount: 0.1, ...more } }))[0];
  const line = await noisy();
  const reds = line.map(([red]) => red);
  expectNear([Math.min(...reds), reds.reduce((a, b) => a + b) / 2000, Math.max(...reds)], [103, 128, 153], 1);
  expect(line.every(([r, g, b, alpha]) => r === g && g === b && alpha === 192)).toBe(true);
  expect(await noisy()).toEqual(line);
  expect(await noisy({ seed: 1 })).not.toEqual(line);
  expect((await noisy({ colored: true })).filter(([r, g]) => r !== g).length).toBeGreaterThan(1900);
});

describe("trim", () => {
  const framed = [
    [9, 9, 9, 9],
    [9, 1, 12, 9],
    [9, 9, 9, 9],
  ];

  test.each([
    [{}, [[1, 12]]],
    [{ tolerance: 0.02 }, [[1]]],
    [{ color: "white" }, framed],
    [{ tolerance: 1 }, framed],
  ])("%j", async (trim, wanted) => {
    expect(await after(framed, { trim })).toEqual(wanted);
  });

  test("invisible pixels are alike, and later steps see the trimmed size", async () => {
    const line = [
      [1, 0],
      [50, 255],
      [60, 255],
      [200, 0],
    ];
    expect(await row(line, { invert: {} }, { trim: {} }, { crop: { left: 1 } }, { invert: {} }, { trim: {} })).toEqual([
      [60, 255],
    ]);
  });

  test("an animation keeps what any frame shows", async () => {
    const frames = paint(20, 20, (x, y) => ((x === 3 && y === 2) || (x === 12 && y === 16) ? RED : WHITE), 10);
    const image = await transform(plinth, await frames.gif().toBuffer(), [{ trim: {} }], as("GIF"));
    expect(image).toMatchObject({ width: 10, height: 5, pages: 2 });
  });
});

test("padding a 16-bit RGBA image keeps its look, and on request its very samples", async () => {
  const samples = [51_401, 25_701, 12_851, 32_897];
  const raw = { width: 1, height: 1, channels: 4 };
  const data = await sharp(Uint16Array.from(samples), { raw }).toColourspace("rgb16").png().toBuffer();
  const pad = { pad: { left: 1, background: "blue" } };
  const { at } = await rgbaOf(await transform(plinth, data, [pad]));
  expect([at(0, 0), at(1, 0)]).toEqual([
    [...BLUE, 255],
    [200, 100, 50, 128],
  ]);
  expect(await deep(file(data), pad)).toEqual([0, 0, 65_535, 65_535, ...samples]);
});

test("padding that would pass a limit is refused", async () => {
  await refused(after([[RED]], { pad: { left: 2 ** 32 - 1 } }), "LIMIT_EXCEEDED");
});

test("round corners cut a circle from a square, and touch nothing within it", async () => {
  const square = blank({ width: 40, height: 40, color: "#c8643203" });
  const rows = await rowsAfter(plinth, square, { roundCorners: { radius: 1000 } });
  expect([rows[0][0][3], rows[39][39][3], rows[20][1], rows[20][20]]).toEqual([
    0,
    0,
    [200, 100, 50, 3],
    [200, 100, 50, 3],
  ]);
  const black = blank({ width: 41, height: 41, channels: 1 });
  const onWhite = (await rowsAfter(plinth, black, { roundCorners: { radius: 20.5, background: "white" } })).flat();
  expect(onWhite.reduce((area, sample) => area + 1 - sample / 255, 0)).toBeCloseTo(Math.PI * 20.5 ** 2, -1);
});

test("an affine matrix moves pixels as CSS's does", async () => {
  const square = [
    [1, 2],
    [3, 4],
  ];
  expect(await after(square, { affine: { matrix: [0, 1, -1, 0], background: "black" } })).toEqual([
    [3, 1],
    [4, 2],
  ]);
  const moved = { matrix: [1, 0, 0, 1, 1, -1], width: 4, height: 1, background: "white" };
  expect(await after(square, { affine: moved })).toEqual([[255, 3, 4, 255]]);
});
