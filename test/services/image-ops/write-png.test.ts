import { inflateSync } from "node:zlib";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { chunks } from "../../../server/dist/graphics/codecs/read/png/chunks.js";
import { as, blank, file, transform } from "../../support/images.ts";
import { client } from "../../support/plinth.ts";
import { colorsOf, drawn, hasMagick, magickRgba, rgba, spread, varied } from "./write-support.ts";

const [RGB, INDEXED] = [2, 3];
const plinth = client();
const write = (source, name, more = {}, steps = []) => transform(plinth, source, steps, as(name, more));
const colorType = ({ data }) => data[25];
const decoded = ({ data }) => sharp(data).raw().toBuffer();

const navy = blank({ width: 600, height: 400, channels: 3, color: "#14213d" });
const texts = ["white", "orange", "red", "lime", "cyan"].map((color, index) => ({
  text: { text: "Sphinx of black quartz", left: 20, top: 70 * index, style: { size: 40, color } },
}));

test("text in five colours is indexed without loss, in fewer bytes", async () => {
  const [card, direct, samples] = await Promise.all([
    write(navy, "PNG", {}, texts),
    write(navy, "PNG", { tags: { png_optimize: "0" } }, texts),
    write(navy, "RAW", {}, texts),
  ]);
  expect([colorType(card), card.channels, colorType(direct)]).toEqual([INDEXED, 3, RGB]);
  expect(colorsOf(spread(samples)).size).toBeGreaterThan(200);
  expect((await decoded(card)).equals(samples.data)).toBe(true);
  if (hasMagick) expect(magickRgba(card).equals(spread(samples))).toBe(true);
  expect(card.data.length).toBeLessThan(0.75 * direct.data.length);
});

test("a flat image keeps every sample and its channels, whether or not its colours fit a palette", () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({
        width: fc.integer({ min: 1, max: 67 }),
        channels: fc.constantFrom(3, 4),
        colors: fc.constantFrom(1, 2, 255, 256, 257),
        channel: fc.nat(3),
        repeat: fc.integer({ min: 1, max: 3 }),
      }),
      async ({ width, channels, colors, channel, repeat }) => {
        // The colours differ in as little as one sample, and lie in rows that repeat, above a plain area.
        const source = drawn(width, 4 * repeat * Math.ceil(colors / width) + 99, (x, y) => {
          const place = Math.floor(y / repeat) * width + x;
          const color = place < colors ? place : 0;
          const pixel = [9, 9, 9, 255].slice(0, channels);
          pixel[channel % channels] ^= color & 255;
          pixel[(channel + 1) % channels] ^= color >> 8;
          return pixel;
        });
        const image = await write(source, "PNG");
        expect([colorType(image) === INDEXED, image.channels]).toEqual([colors <= 256, channels]);
        expect((await decoded(image)).equals(source.kind.value.data)).toBe(true);
      },
    ),
    { seed: 1, numRuns: 40 },
  ));

test("a drawing that was indexed to save space takes a photo's colours later, without loss", async () => {
  const background = await write(navy, "PNG");
  expect(colorType(background)).toBe(INDEXED);
  const steps = [{ overlay: { source: varied(3) } }];
  const result = await write(file(background.data), "PNG", {}, steps);
  expect((await rgba(plinth, result.data)).equals(spread(await write(navy, "RAW", {}, steps)))).toBe(true);
});

test("a hatch on a plain background stays small, and a level or interlacing is heeded", async () => {
  const hatched = drawn(600, 400, (x, y) => (y < 120 && (x + y) % 8 < 2 ? [0, 0, 0] : [255, 255, 0]));
  const direct = await write(hatched, "PNG", { tags: { png_optimize: "0" } });
  expect((await write(hatched, "PNG")).data.length).toBeLessThan(direct.data.length);
  const stored = await write(hatched, "PNG", { tags: { png_compression_level: "0" } });
  expect(stored.data.length).toBeGreaterThan(600 * 400);
  expect((await write(hatched, "PNG", { progressive: true })).data[28]).toBe(1);
});

test.each([
  ["a diagonal gradient", false, (x, y) => [15, 139, 11.7].map((length) => 20 + (x + 0.525 * y) / length)],
  ["a gradient with its own direction in each channel", true, (x, y) => [x / 9, y / 2, Math.hypot(x, y) / 9]],
])("%s is filtered only if that makes it smaller", async (_, isFiltered, pixel) => {
  const source = drawn(1200, 300, pixel);
  const image = await write(source, "PNG");
  const parts = [...chunks(image.data)].filter(({ type }) => type === "IDAT");
  const lines = inflateSync(Buffer.concat(parts.map(({ body }) => body)));
  expect(lines[3601] !== 0).toBe(isFiltered);
  const filtered = await sharp(image.data).png({ adaptiveFiltering: true }).toBuffer();
  expect(image.data.length).toBeLessThan(1.05 * filtered.length);
});
