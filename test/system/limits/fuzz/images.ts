// These functions make valid parts of image and text requests, of every kind.
import { base64 } from "../calls.ts";
import { GIF, JPEG, PNG } from "./site.ts";

const at = (x, y) => ({ x, y });
const points = [at(1, 1), at(14, 3), at(6, 12)];
const stops = [{ color: "red" }, { offset: 1, color: "blue" }];
const small = { blank: { width: 4, height: 4, color: "#0008" } };

export const source = ({ dice, known }) =>
  dice.pick([
    ...[PNG, JPEG, GIF].map((data) => ({ data })),
    { imageId: known.imageId },
    { url: known.url, fetch: { cookies: { a: "b" } } },
    { blank: { width: 20, height: 16, channels: 1 + dice.below(4) } },
    { raw: { data: base64(Buffer.alloc(16 * 16 * 3, "plinth")), width: 16, height: 16 } },
  ]);

const paint = (dice) =>
  dice.pick([
    { color: "red" },
    { hatch: { rows: base64("12345678"), foreground: "red" } },
    { gradient: { start: at(0, 0), end: at(9, 9), stops } },
    { image: small, matrix: [2, 0, 0, 1, 1, 0] },
  ]);

export const style = (dice) =>
  dice.pick([
    { size: 12 },
    { size: 9, language: "en", underline: true, letterSpacing: 1, fallbacks: ["Noto Serif"] },
    { size: 12, outline: { width: 1, color: "red" }, shadow: { x: 1, y: 1, blur: 1, color: "gray" } },
    { size: 12, paint: paint(dice) },
  ]);

export const block = (dice) => ({
  style: style(dice),
  width: 60,
  ...dice.pick([
    { text: "Wrapping\twords, שלום", tabStops: [20, 40] },
    { text: "Hyphenation fills boxes", height: 40, minSize: 4, ellipsis: "…", justify: "JUSTIFY_FILL" },
    { spans: [{ text: "One " }, { text: "two 😀", size: 8, color: "red" }], balance: true },
  ]),
});

const shape = (dice) =>
  dice.pick([
    { line: { points }, lineWidth: 2, dashes: [2, 1] },
    { box: { left: 1, top: 1, right: 9, bottom: 7, cornerRadius: 2 } },
    { arc: { center: at(8, 8), radius: 5, startDegrees: 10, endDegrees: 200 }, outline: dice.oneIn(2) },
    { polygon: { rings: [{ points }] }, antialias: dice.oneIn(2) },
    { flood: { seed: at(1, 1) } },
    { pixels: { points } },
    { path: { commands: "M1 1 L9 2 C3 4 5 6 7 8 A3 4 30 1 0 2 9 Z" }, outline: dice.oneIn(2) },
  ]);

function step(dice) {
  if (dice.oneIn(4)) return { draw: { ...shape(dice), paint: paint(dice) } };
  return dice.pick([
    { resize: { width: 10, height: 6, fit: dice.pick(["FIT_INSIDE", "FIT_COVER", "FIT_PAD"]) } },
    { resize: dice.pick([{ factor: 0.5 }, { geometry: "10x8" }]) },
    { crop: { left: 1, top: 1, width: 5, height: 4 } },
    { rotate: { degrees: 30 } },
    { flip: { horizontal: true } },
    { overlay: { source: small, steps: [{ invert: {} }], tile: dice.oneIn(2) } },
    { convert: dice.pick([{ preset: "CHANNEL_PRESET_GRAY" }, { matrix: [{ values: [0.5] }] }]) },
    { map: { tables: [{ values: Array.from({ length: 256 }, (_, sample) => 255 - sample) }] } },
    { blur: { sigma: 1 } },
    { convolve: { weights: [1, 2, 1] } },
    { draw: { samples: { left: 1, top: 1, width: 2, channelIndexes: [0], floats: { values: [0, 1] } } } },
    { text: block(dice) },
    { label: { text: "Hi", style: style(dice), at: at(2, 12) } },
    { combine: { channelSources: [{ channelIndex: 0 }, { source: { data: PNG }, channelIndex: 1 }] } },
    { sharpen: { sigma: 1 } },
    { adjust: { brightness: 1.2, gamma: 2 } },
    { autoLevels: {} },
    { noise: { amount: 0.1 } },
    { mosaic: { size: 3 } },
    { trim: { color: "lime", tolerance: 0.1 } },
    { pad: { left: 1, bottom: 2 } },
    { flatten: { background: "white" } },
    { roundCorners: { radius: 3 } },
    { affine: { matrix: [1, 0.2, 0, 1] } },
  ]);
}

export const steps = (dice) => Array.from({ length: 1 + dice.below(2) }, () => step(dice));

const as = (format, more = {}) => ({ format: `IMAGE_FORMAT_${format}`, ...more });

export const output = (dice) =>
  dice.pick([
    ...["PNG", "WEBP", "GIF", "BMP", "ICO", "PNM", "RAW"].map((format) => as(format)),
    as("JPEG", { quality: 70, maxBytes: 5000, tags: { i_xres: "72", jpeg_comment: "a" } }),
    as("PNG", { palette: { maxColors: 8, colors: ["red"] }, tags: { png_title: "a", png_gamma: "2.2" } }),
    as("TIFF", dice.pick([{ bitsPerSample: 16 }, { fax: {} }, { tags: { i_xres: "300" } }])),
    as("TGA", { tags: { idstring: "a" } }),
    as("SGI", { tags: { i_comment: "a" } }),
  ]);
