import type * as Library from "@imagemagick/magick-wasm";

export type Magick = typeof Library;

/**
 * Runs `work` with ImageMagick, which is loaded on first use. This build holds 8 bits a sample.
 * Always name the format: only the coders listed in `magick-start.ts` are allowed.
 */
export async function withMagick<Result>(work: (magick: Magick) => Result | Promise<Result>): Promise<Result> {
  const { magick } = await import("./magick-start.js");
  return work(magick);
}
