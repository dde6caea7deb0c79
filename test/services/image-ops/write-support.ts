import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { as, raw, transform } from "../../support/images.ts";
import { newFolder } from "../../support/plinth.ts";

export { hasMagick } from "./read-fixtures.ts";

/** Runs ImageMagick on a result. `page` is "[1]", or "" for all. */
export const convert = (image, args, page = "") =>
  execFileSync("convert", [`${image.format.slice("IMAGE_FORMAT_".length)}:-${page}`, ...args], {
    input: image.data,
    maxBuffer: 2 ** 26,
  });
export const magickRgba = (image, page = "") => convert(image, ["-depth", "8", "rgba:-"], page);
/** The samples of several results, one after another, from one run. */
export function magickRgbaOfAll(images) {
  const folder = newFolder();
  const inputs = images.map(({ format, data }, index) => {
    writeFileSync(join(folder, String(index)), data);
    return `${format.slice("IMAGE_FORMAT_".length)}:${index}`;
  });
  return execFileSync("convert", [...inputs, "-depth", "8", "rgba:-"], { cwd: folder });
}
export const identify = (image, format) => convert(image, ["-format", format, "info:"]).toString();

/** A raw source whose samples come from `pixel(x, y)`. */
export function drawn(width, height, pixel) {
  const pixels = Array.from({ length: width * height }, (_, at) => pixel(at % width, Math.floor(at / width)));
  return raw({ width, height, channels: pixels[0].length, data: Buffer.from(pixels.flat()) });
}

/** Runs and noise, with an odd width that is longer than a run can be. */
export const varied = (channels, width = 141, height = 9) =>
  drawn(width, height, (x, y) =>
    (y === 1 ? [9, 8, 7, 255] : [x * 7 + y, (x >> 2) * 31, y * 28, x * 5 + 1]).slice(4 - channels).map((v) => v & 255),
  );

export const ramp = (width = 256, height = 16) => drawn(width, height, (x) => [Math.round((x * 255) / (width - 1))]);

/** A source's samples as Plinth reads them, spread over RGBA. */
export const rgba = async (plinth, source) => spread(await transform(plinth, source, [], as("RAW")));

export function spread({ data, channels }) {
  const picks = [
    [0, 0, 0],
    [0, 0, 0, 1],
    [0, 1, 2],
    [0, 1, 2, 3],
  ][channels - 1];
  return Buffer.alloc((4 * data.length) / channels).map((_, at) =>
    at % 4 < picks.length ? data[(at >> 2) * channels + picks[at % 4]] : 255,
  );
}

export const colorsOf = (data) =>
  new Set(Array.from({ length: data.length / 4 }, (_, at) => data.toString("hex", 4 * at, 4 * at + 4)));
export const meanGap = (a, b) => a.reduce((sum, sample, at) => sum + Math.abs(sample - b[at]), 0) / a.length;
