import { as, blank, raw, transform } from "./images.ts";

const oneOf = (given) => Object.entries(given).map(([$case, value]) => ({ $case, value }))[0];

/** Builds a paint from `{ color: "red" }`, `{ gradient: {…} }` and the like. */
export const paintOf = (kind, more = {}) => ({ kind: oneOf(kind), ...more });
export const WHITE_PAINT = paintOf({ color: "white" });
/** Builds a draw step from `{ box: {…} }`. */
export const draw = (shape, more = {}) => ({ draw: { shape: oneOf(shape), ...more } });
/** Builds a draw step from `{ eightBit: … }` and the like. */
export const samples = (given, more = {}) => draw({ samples: { samples: oneOf(given), ...more } });
/** Builds a list of points from x, y, x, y… */
export const points = (...numbers) => ({
  points: numbers.flatMap((x, index) => (index % 2 ? [] : [{ x, y: numbers[index + 1] }])),
});
export const black = (width, height) => blank({ width, height, channels: 1 });
/** Builds a source with one row of pixels. */
export const row = (...pixels) =>
  raw({ data: Buffer.from(pixels.flat()), width: pixels.length, height: 1, channels: pixels[0].length });

export async function samplesAfter(plinth, source, ...steps) {
  return [...(await transform(plinth, source, steps, as("RAW"))).data];
}

/** Returns the rows of a gray image as text: "." is black, "#" white and "+" anything between. */
export async function sketch(plinth, source, ...steps) {
  const { data, width } = await transform(plinth, source, steps, as("RAW"));
  const text = [...data].map((sample) => (sample === 0 ? "." : sample === 255 ? "#" : "+")).join("");
  return text.match(new RegExp(`.{${width}}`, "g"));
}
