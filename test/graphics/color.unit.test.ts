import { converter } from "culori";
import fc from "fast-check";
import { expect, test } from "vitest";
import { convertToSrgb, isSrgb } from "../../server/dist/graphics/color/to-srgb.js";

const convert = (samples, space, bits = 16) => {
  const source = { width: 1, height: 1, channels: samples.length, bits: 16, data: Uint16Array.from(samples) };
  return [...convertToSrgb(source, space, bits).data];
};
const sample = fc.integer({ min: 0, max: 65_535 });

test("Display P3 converts as culori converts it, to 16 bits, and alpha is kept", () => {
  fc.assert(
    fc.property(sample, sample, sample, sample, (r, g, b, alpha) => {
      const wanted = converter("rgb")({ mode: "p3", r: r / 65_535, g: g / 65_535, b: b / 65_535 });
      const got = convert([r, g, b, alpha], { primaries: 12, transfer: 13 });
      for (const [index, level] of [wanted.r, wanted.g, wanted.b].entries()) {
        expect(Math.abs(got[index] - Math.min(Math.max(level, 0), 1) * 65_535)).toBeLessThan(2);
      }
      expect(got[3]).toBe(alpha);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("white stays white under every set of primaries", () => {
  for (const primaries of [4, 5, 6, 7, 8, 9, 10, 11, 12, 22]) {
    expect(convert([65_535, 65_535, 65_535], { primaries }, 8)).toEqual([255, 255, 255]);
  }
});

test("a gamma applies to gray", () => {
  expect(convert([32_768, 257], { transfer: { gamma: 1 } }, 8)).toEqual([188, 1]);
});

test("HDR's diffuse white is dimmed to make room for the content's peak, which becomes white", () => {
  const [pqWhite, pq1000, hlgWhite] = [38_055, 49_271, 49_143];
  expect(convert([pqWhite], { transfer: 16 }, 8)).toEqual([188]);
  expect(convert([hlgWhite], { transfer: 18 }, 8)).toEqual([188]);
  expect(convert([pq1000], { transfer: 16 }, 8)).toEqual([255]);
  expect(convert([pq1000], { transfer: 16, peakNits: 4000 }, 8)[0]).toBeLessThan(245);
  expect(convert([pqWhite], { transfer: 16, peakNits: 200 }, 8)).toEqual([255]);
});

test("sRGB, unknown codes and primaries that span no area need no conversion", () => {
  for (const space of [{}, { primaries: 1, transfer: 13 }, { primaries: 2, transfer: 2 }]) {
    expect(isSrgb(space)).toBe(true);
  }
  expect(isSrgb({ primaries: Array(8).fill(0) })).toBe(true);
  expect(isSrgb({ primaries: 9 })).toBe(false);
});

test.each([
  [9, 0.1],
  [10, 10 ** -1.25],
])("the logarithmic transfer %i takes the middle level to a linear light of %f", (transfer, light) => {
  const wanted = converter("rgb")({ mode: "lrgb", r: light, g: 0, b: 1 }).r * 65_535;
  const [r, g, b] = convert([32_768, 0, 65_535], { primaries: 1, transfer });
  expect(Math.abs(r - wanted)).toBeLessThan(3);
  expect([g, b]).toEqual([0, 65_535]);
});
