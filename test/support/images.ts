import { crc32 } from "node:zlib";
import sharp from "sharp";
import { expect } from "vitest";

export const RED = [255, 0, 0];
export const GREEN = [0, 255, 0];
export const BLUE = [0, 0, 255];
export const WHITE = [255, 255, 255];

/** Returns a sharp pipeline of an image whose samples come from `pixel(x, y)`. */
export function paint(width, height, pixel, pageHeight = undefined) {
  const channels = pixel(0, 0).length;
  const data = Buffer.alloc(width * height * channels);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) data.set(pixel(x, y), (y * width + x) * channels);
  return sharp(data, { raw: { width, height, channels, pageHeight } }).toColourspace(channels < 3 ? "b-w" : "srgb");
}

/** Paints an image that is red and green above, and blue and white below. */
export const quadrants = (width, height) =>
  paint(width, height, (x, y) => [RED, GREEN, BLUE, WHITE][(x < width / 2 ? 0 : 1) + (y < height / 2 ? 0 : 2)]);

export const file = (data, more = {}) => ({ kind: { $case: "data", value: data }, ...more });
export const blank = (value) => ({ kind: { $case: "blank", value } });
export const raw = (value, more = {}) => ({ kind: { $case: "raw", value }, ...more });
/** Builds a step from a short form, such as `{ resize: {…} }`. */
export const step = (given) => ({ kind: Object.entries(given).map(([$case, value]) => ({ $case, value }))[0] });
export const as = (format, more = {}) => ({ format: `IMAGE_FORMAT_${format}`, ...more });

/** Transforms a file's bytes, or any source. */
export async function transform(plinth, source, steps = [], output = as("PNG"), options = {}) {
  const request = { source: source.kind ? source : file(source), steps: steps.map(step), output };
  return (await plinth.imageOps.transform(request, options)).image;
}

/** Decodes to RGBA as a browser without colour management would. */
export async function rgbaOf(image, options = {}) {
  const decoded = sharp(image.data, { ignoreIcc: true, ...options })
    .toColourspace("srgb")
    .ensureAlpha();
  const { data, info } = await decoded.raw().toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const at = (x, y) => [...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4)];
  const corners = () => [at(1, 1), at(width - 2, 1), at(1, height - 2), at(width - 2, height - 2)];
  return { data, width, height, at, corners };
}

/** Compares as many samples as `wanted` has. Both arguments may also be lists of pixels. */
export function expectNear(actual, wanted, tolerance = 0) {
  if (Array.isArray(wanted[0]))
    for (const [index, pixel] of wanted.entries()) expectNear(actual[index], pixel, tolerance);
  else {
    const gap = Math.max(...wanted.map((sample, index) => Math.abs(sample - actual[index])));
    expect(gap, `got ${actual}, wanted ${wanted}`).toBeLessThanOrEqual(tolerance);
  }
}

/** Returns a small PNG whose header claims another size. */
export async function pngClaiming(width, height) {
  const png = await paint(8, 8, () => RED)
    .png()
    .toBuffer();
  png.writeUInt32BE(width, 16);
  png.writeUInt32BE(height, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

/** This request is small to send and keeps a worker busy for minutes. */
export const endlessTask = {
  source: blank({ width: 3000, height: 3000, color: "red" }),
  steps: Array.from({ length: 500 }, () => [
    step({ rotate: { degrees: 10 } }),
    step({ crop: { width: 3000, height: 3000 } }),
  ]).flat(),
};

/** Builds a source from rows of pixels; a bare number is a gray pixel. */
export function pixels(rows) {
  const channels = [rows[0][0]].flat().length;
  return raw({ data: Buffer.from(rows.flat(2)), width: rows[0].length, height: rows.length, channels });
}

/** Applies the steps, and returns the result as rows of pixels, in the form that `pixels` takes. */
export async function rowsAfter(plinth, source, ...steps) {
  const { data, width, height, channels } = await transform(plinth, source, steps, as("RAW"));
  const pixel = (at) => (channels === 1 ? data[at] : [...data.subarray(at * channels, (at + 1) * channels)]);
  return Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => pixel(y * width + x)));
}
