import { rgbaOf, transform } from "./images.ts";

export const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';

export const svg = (body, root = "") =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100" ${root}>${body}</svg>`);

export const dataUrl = (data, type = "") => `data:${type};base64,${Buffer.from(data).toString("base64")}`;

export const drawSvg = async (plinth, body, root = "") => rgbaOf(await transform(plinth, svg(body, root)));

/** Returns the bounds of the pixels that `counts` picks, by default those that are mostly opaque. */
export function inkOf({ at }, counts = (pixel) => pixel[3] > 100) {
  const [xs, ys] = [[], []];
  for (let y = 0; y < 100; y++) for (let x = 0; x < 200; x++) if (counts(at(x, y))) xs.push(x) && ys.push(y);
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs) + 1, bottom: Math.max(...ys) + 1 };
}
