// A large stored photo gets a downscaled copy, from which small results are rendered without decoding the original.
import { readFileSync } from "node:fs";
import sharp from "sharp";
import type { ImageInfo } from "#gen/image_files.js";
import type { Format } from "../../../graphics/codecs/formats.js";
import type { OpenedImage } from "../../../graphics/codecs/opened-image.js";
import { type FileInput, LazyImage } from "../../../graphics/raster/lazy-image.js";
import { type Channels, hasAlpha, type Size } from "../../../graphics/raster/raster.js";
import { scale } from "../../../graphics/raster/scale.js";
import type { PlannedVariant } from "../../image-ops/tasks.js";

/** A result's sides are at most this share of the copy's, so that scaling averages out the copy's JPEG noise. */
const MAX_RESULT_SHARE = 3 / 4;
/** Stored copies have this width, so it cannot change without a migration. */
const WIDTH = 960;
const QUALITY = 92;
const MIN_SOURCE_WIDTH = 2000;
/** Only images in these lossy formats get a copy, as they have already lost detail. */
const LOSSY: Format[] = ["IMAGE_FORMAT_JPEG", "IMAGE_FORMAT_HEIC", "IMAGE_FORMAT_AVIF"];
const MAX_JPEG_SIDE = 65_500;

export interface DownscaledCopy {
  path: string;
  original: ImageInfo;
}

const downscaledSize = ({ width, height }: Size): Size => ({
  width: WIDTH,
  height: Math.ceil((height * WIDTH) / width),
});

/**
 * Makes the copy of a large, opaque, still photo, and returns undefined for other images. `image` is not yet encoded.
 */
export async function downscale(
  source: OpenedImage,
  original: LazyImage,
): Promise<{ file: Buffer; image: LazyImage } | undefined> {
  const { width, channels } = source.shape;
  const size = downscaledSize(source.shape);
  const isPhoto = LOSSY.some((lossy) => lossy === source.format) && source.pages === 1 && !hasAlpha(channels);
  if (!isPhoto || width < MIN_SOURCE_WIDTH || size.height > MAX_JPEG_SIDE) return undefined;
  const image = LazyImage.of(await (await scale(original, size, "KERNEL_LANCZOS")).pixels(), { shared: true });
  const { data } = await image.render((pipeline) =>
    pipeline.toColourspace(channels === 1 ? "b-w" : "srgb").jpeg({ quality: QUALITY }),
  );
  return { file: data, image };
}

/** Returns a source that has the original's header, so that it plans alike, and the pixels of the copy. */
export function openDownscaledCopy({ path, original }: DownscaledCopy): OpenedImage {
  const { width, height, bitsPerSample } = original;
  const channels = original.channels as Channels;
  // The server wrote the file, so its header need not be checked. The read may block, as a worker runs one task at a
  // time.
  const file: FileInput = {
    run: (pipe) => pipe(sharp(readFileSync(path), { failOn: "error", limitInputPixels: false })),
  };
  return {
    format: LOSSY.find((format) => format === original.format),
    shape: { width, height, channels },
    bitsPerSample,
    pages: 1,
    framesToPicked: 1,
    bytesPerPixel: 0,
    frames: async () => [LazyImage.reading(file, { ...downscaledSize(original), channels, bits: 8 })],
  };
}

export function isLargeEnough({ original }: DownscaledCopy, { needs, output }: PlannedVariant): boolean {
  const { width, height } = downscaledSize(original);
  if (!needs || output.bits !== 8) return false;
  return needs.width <= width * MAX_RESULT_SHARE && needs.height <= Math.ceil(height * MAX_RESULT_SHARE);
}
