// A large stored photo gets downscaled copies, from which smaller results are rendered without decoding the original.
import { readFileSync } from "node:fs";
import sharp from "sharp";
import type { ImageInfo } from "#gen/image_files.js";
import type { OpenedImage } from "../../../graphics/codecs/opened-image.js";
import { type FileInput, LazyImage } from "../../../graphics/raster/lazy-image.js";
import { type Channels, hasAlpha, type Size } from "../../../graphics/raster/raster.js";
import { scale } from "../../../graphics/raster/scale.js";
import type { ExaminedImage } from "../../assets/index.js";
import { asLossyFormat, copySizes } from "./copy-sizes.js";

const QUALITY = 92;

export interface DownscaledCopy {
  path: string;
  size: Size;
  original: ImageInfo;
}

/**
 * Makes the copies of a large, opaque, still photo; other images get none. `smallest` is the image of the smallest
 * copy before it was encoded, or else the original.
 */
export async function downscale(
  source: OpenedImage,
  original: LazyImage,
): Promise<{ copies: ExaminedImage["copies"]; smallest: LazyImage }> {
  const { channels } = source.shape;
  const isPhoto = asLossyFormat(source.format) && source.pages === 1 && !hasAlpha(channels);
  const copies: ExaminedImage["copies"] = [];
  let smallest = original;
  // Each copy is scaled from the pixels of the next larger one, so that the file is decoded only once.
  for (const size of isPhoto ? copySizes(source.shape).reverse() : []) {
    smallest = LazyImage.of(await (await scale(smallest, size)).pixels(), { shared: true });
    const { data } = await smallest.render((pipeline) =>
      pipeline.toColourspace(channels === 1 ? "b-w" : "srgb").jpeg({ quality: QUALITY }),
    );
    copies.push({ width: size.width, file: data });
  }
  return { copies, smallest };
}

/** Returns a source that has the original's header, so that it plans alike, and the pixels of the copy. */
export function openDownscaledCopy({ path, size, original }: DownscaledCopy): OpenedImage {
  const { width, height, bitsPerSample } = original;
  const channels = original.channels as Channels;
  // The server wrote the file, so its header need not be checked. The read may block, as a worker runs one task at a
  // time.
  const file: FileInput = {
    run: (pipe) => pipe(sharp(readFileSync(path), { failOn: "error", limitInputPixels: false })),
  };
  return {
    format: asLossyFormat(original.format),
    shape: { width, height, channels },
    bitsPerSample,
    pages: 1,
    framesToPicked: 1,
    bytesPerPixel: 0,
    frames: async () => [LazyImage.reading(file, { ...size, channels, bits: 8 })],
  };
}
