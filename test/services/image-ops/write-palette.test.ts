import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { as, file, paint, transform } from "../../support/images.ts";
import { client } from "../../support/plinth.ts";
import { colorsOf, drawn, hasMagick, magickRgbaOfAll, meanGap, ramp, rgba, spread, varied } from "./write-support.ts";

const plinth = client();
const write = (source, name, palette, more = {}) => transform(plinth, source, [], as(name, { palette, ...more }));
const reduced = async (source, palette, name = "PNG") => rgba(plinth, (await write(source, name, palette)).data);
const smooth = drawn(40, 40, (x, y) => [x * 6, y * 6, 3 * (x + y)]);

const DITHERED = [2, 11, 256].map((maxColors) => ({ maxColors, dither: "DITHER_FLOYD" }));
const rawSamples = [];

test.each(["PNG", "GIF", "TIFF", "BMP", "ICO", "TGA", "PNM", "SGI"])(
  "a %s of few or many colours is the same image everywhere",
  async (name) => {
    const images = [];
    for (const [index, palette] of DITHERED.entries()) {
      const image = await write(smooth, name, palette, { progressive: name === "PNG" || name === "GIF" });
      rawSamples[index] ??= spread(await write(smooth, "RAW", palette));
      const pixels = await rgba(plinth, image.data);
      expect([pixels.equals(rawSamples[index]), colorsOf(pixels).size]).toEqual([true, palette.maxColors]);
      expect((await plinth.imageOps.inspect({ source: file(image.data) })).info.channels).toBe(image.channels);
      images.push(image);
    }
    if (hasMagick) expect(magickRgbaOfAll(images).equals(Buffer.concat(rawSamples))).toBe(true);
  },
);

test("chosen colours are about as close as libimagequant's", async () => {
  const original = await rgba(plinth, smooth);
  const theirs = await sharp(original, { raw: { width: 40, height: 40, channels: 4 } })
    .png({ colors: 16, dither: 0 })
    .toBuffer();
  expect(meanGap(await reduced(smooth, { maxColors: 16 }), original)).toBeLessThan(
    1.1 * meanGap(await rgba(plinth, theirs), original),
  );
});

test.each([
  [{ named: "NAMED_PALETTE_WEB" }, /^(00|33|66|99|cc|ff){4}$/],
  [{ named: "NAMED_PALETTE_GRAY" }, /^(..)\1\1ff$/],
  [{ named: "NAMED_PALETTE_GRAY16" }, /^(.)\1{5}ff$/],
  [{ named: "NAMED_PALETTE_GRAY4" }, /^([05af])\1{5}ff$/],
  [{ colors: ["red", "navy"] }, /^(ff0000|000080)ff$/],
])("%j gives only its own colours", async (palette, allowed) => {
  const colors = [...colorsOf(await reduced(smooth, palette))];
  expect(colors.length).toBeGreaterThan(1);
  expect(colors.filter((color) => !allowed.test(color))).toEqual([]);
});

test("a plain background keeps its colour among near ones", async () => {
  const page = drawn(100, 100, (x, y) => (y < 60 ? [255, 255, 255] : [255 - x, 315 - y, 255 - x]));
  expect([...(await reduced(page, { maxColors: 4 })).subarray(0, 3)]).toEqual([255, 255, 255]);
});

test("max_colors adds chosen colours to fixed ones", async () => {
  const colors = colorsOf(await reduced(smooth, { colors: ["black"], maxColors: 40 }));
  expect(colors.size).toBe(40);
  expect(colors).toContain("000000ff");
});

test.each(["FLOYD", "JARVIS", "STUCKI", "ORDERED", "NOISE"])(
  "%s dithering keeps the tone of a bi-level image",
  async (name) => {
    const palette = { named: "NAMED_PALETTE_MONO", dither: `DITHER_${name}` };
    const image = await write(ramp(256, 32), "PNG", palette);
    expect(await sharp(image.data).metadata()).toMatchObject({ bitsPerSample: 1, channels: 1 });
    const { data } = await write(image.data, "RAW");
    for (const band of [0, 1, 2, 3]) {
      const samples = data.filter((_, at) => (at % 256) >> 6 === band);
      expect(
        Math.abs(samples.reduce((sum, sample) => sum + sample, 0) / samples.length - (32 + 64 * band)),
      ).toBeLessThan(10);
    }
  },
);

test("transparency is kept, cut at a threshold, dithered or flattened", async () => {
  const cut = ($case, value) => ({ transparency: { $case, value } });
  const fading = drawn(256, 8, (x) => [255, 0, 0, x]);
  const alphas = async (palette, name) => [...(await reduced(fading, palette, name)).filter((_, at) => at % 4 === 3)];
  expect((await alphas({}, "PNG")).slice(0, 256)).toEqual([...Array(256).keys()]);
  for (const name of ["GIF", "ICO"]) expect((await alphas({}, name)).indexOf(255)).toBe(128);
  expect((await alphas({ ...cut("alphaThreshold", 9), named: "NAMED_PALETTE_WEB" }, "PNG")).indexOf(255)).toBe(10);
  const faint = (await alphas(cut("alphaDither", "DITHER_ORDERED"), "GIF")).filter((_, at) => at % 256 < 128);
  expect(faint.filter(Boolean).length / faint.length).toBeCloseTo(0.25, 1);
  expect([...(await reduced(fading, cut("opaque", true), "GIF")).subarray(0, 4)]).toEqual([255, 255, 255, 255]);
});

describe("a palette PNG", () => {
  const hue = (n) => [(n * 97) % 256, (n * 57 + 90) % 256, (n * 151) % 256];
  const chart = (colors) =>
    paint(200, 150, (x, y) => hue(Math.floor(Math.hypot(x - 75, y - 60) / 9 + Math.sin(x / 23) * 2 + 3) % colors))
      .png({ colors, dither: 0 })
      .toBuffer();
  const dithered = () =>
    paint(200, 150, (x, y) => [x * 0.6, y * 0.8, (x + y) / 3])
      .png({ colors: 256 })
      .toBuffer();
  const narrower = [{ resize: { width: 199, height: 150, fit: "FIT_STRETCH" } }];

  test.each([[4], [16], [256], ["dithered"]])(
    "of %s colours does not swell when made a pixel narrower",
    async (colors) => {
      const data = await (colors === "dithered" ? dithered() : chart(colors));
      for (const steps of [[{ crop: { width: 199 } }], narrower]) {
        const image = await transform(plinth, data, steps, {});
        const exact = await transform(plinth, data, steps, as("RAW"));
        expect(image.data.length / data.length).toBeLessThan(steps[0].crop ? 1.2 : 5);
        expect(meanGap((await write(image.data, "RAW")).data, exact.data)).toBeLessThanOrEqual(steps[0].crop ? 0 : 3);
      }
    },
  );

  const patterns = {
    checks: (x, y) => (x + y) % 2,
    "wide checks": (x, y) => ((x >> 3) + (y >> 3)) % 2,
    diagonals: (x, y) => Number((x + 2 * y) % 7 < 3),
    "a weave": (x, y) => (x * 3 + y * y) % 5,
  };
  test.each(Object.keys(patterns))("of %s does not swell either, and keeps its colours", async (name) => {
    const data = await paint(200, 150, (x, y) => hue(patterns[name](x, y)))
      .png({ colors: name === "a weave" ? 16 : 2, dither: 0 })
      .toBuffer();
    const meansOf = async (file) => (await sharp(file).stats()).channels.map(({ mean }) => mean);
    for (const steps of [narrower, [{ resize: { width: 199 } }]]) {
      const image = await transform(plinth, data, steps, {});
      expect(image.width).toBe(199);
      expect(image.data.length / data.length).toBeLessThan(5);
      expect(meanGap(await meansOf(image.data), await meansOf(data))).toBeLessThan(2);
    }
  });

  test("keeps every new colour when lossless, as any other source does unasked", async () => {
    const data = await chart(16);
    const image = await transform(plinth, data, narrower, { lossless: true });
    expect(
      Buffer.compare((await write(image.data, "RAW")).data, (await transform(plinth, data, narrower, as("RAW"))).data),
    ).toBe(0);
    const direct = await write((await write(varied(3, 4, 4), "PNG")).data, "PNG");
    expect(await sharp(direct.data).metadata()).toMatchObject({ isPalette: false });
  });
});
