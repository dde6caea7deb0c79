import { randomBytes } from "node:crypto";
import sharp from "sharp";
import { vi } from "vitest";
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

/** Chrome sends this Accept header for an image. */
export const CHROME = "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8";

/** Requests a URL until its answer is no longer a provisional one, which has a lifetime of a minute. */
export function visitUntilFinal(url, headers) {
  async function visitFinal() {
    const answer = await visit(url, headers);
    if (answer.headers["cache-control"].endsWith("max-age=60")) throw new Error("the answer is still provisional");
    return answer;
  }
  return vi.waitFor(visitFinal, 30_000);
}

export const cachedTypes = async ({ imageCache }, url) =>
  (await imageCache.getCacheStatus({ url })).results.map(({ mimeType }) => mimeType);

/** Returns a PNG of about 3 × side × side bytes. */
export const noisePng = (side) =>
  sharp(randomBytes(3 * side * side), { raw: { width: side, height: side, channels: 3 } })
    .png({ compressionLevel: 0 })
    .toBuffer();
