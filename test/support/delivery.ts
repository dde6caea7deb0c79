import { randomBytes } from "node:crypto";
import sharp from "sharp";
import { file, step } from "./images.ts";

export const stored = (id, more = {}) => ({ kind: { $case: "imageId", value: id }, ...more });
export const fetched = (url, more = {}) => ({ kind: { $case: "url", value: url }, ...more });

export const store = async ({ imageCache }, data) => (await imageCache.storeImage({ source: file(data) })).imageId;

export async function deliver({ imageCache }, source, steps = [], more = {}) {
  return (await imageCache.deliver({ source, steps: steps.map(step), ...more })).url;
}

/** Requests a URL as a browser would. */
export async function visit(url, headers = {}, method = "GET") {
  const response = await fetch(url, { headers, method });
  const data = Buffer.from(await response.arrayBuffer());
  return { status: response.status, headers: Object.fromEntries(response.headers), data };
}

export const cachedTypes = async ({ imageCache }, url) =>
  (await imageCache.getCacheStatus({ url })).results.map(({ mimeType }) => mimeType);

/** Returns a PNG of about 3 × side × side bytes. */
export const noisePng = (side) =>
  sharp(randomBytes(3 * side * side), { raw: { width: side, height: side, channels: 3 } })
    .png({ compressionLevel: 0 })
    .toBuffer();
