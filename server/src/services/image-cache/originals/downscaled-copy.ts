// A small copy of a stored photograph, which spares its small results the decoding of the whole.
import { readFileSync } from "node:fs";
import sharp from "sharp";
import type { ImageInfo } from "#gen/image_files.js";
import type { Format } from "../../../graphics/codecs/formats.js";
import type { OpenedImage } from "../../../graphics/codecs/opened-image.js";
import { type FileInput, LazyImage } from "../../../graphics/raster/lazy-image.js";
import { type Channels, hasAlpha, type Size } from "../../../graphics/raster/raster.js";
import { scale } from "../../../graphics/raster/scale.js";
import type { PlannedVariant } from "../../image-ops/tasks.js";

/** A result is at most this share of the reduction's sides, so that scaling averages its coding noise away. */
const LARGEST_RESULT = 3 / 4;
/** Stored reductions have this width, so it cannot change without a migration. */
const WIDTH = 960;
const QUALITY = 92;
const MIN_SOURCE_WIDTH = 2000;
/** Formats that have lost detail already. */
const LOSSY: Format[] = ["IMAGE_FORMAT_JPEG", "IMAGE_FORMAT_HEIC", "IMAGE_FORMAT_AVIF"];
const JPEG_SIDE = 65_500;

export interface DownscaledCopy {
  path: string;
  of: ImageInfo;
}

const reducedSize = ({ width, height }: Size): Size => ({ width: WIDTH, height: Math.ceil((height * WIDTH) / width) });

/** Undefined unless the source is a large, opaque, still photograph. `picture` is the reduction, before it is encoded. */
export async function reduce(
  source: OpenedImage,
  whole: LazyImage,
): Promise<{ file: Buffer; picture: LazyImage } | undefined> {
  const { width, channels } = source.shape;
  const size = reducedSize(source.shape);
  const isPhoto = LOSSY.some((lossy) => lossy === source.format) && source.pages === 1 && !hasAlpha(channels);
  if (!isPhoto || width < MIN_SOURCE_WIDTH || size.height > JPEG_SIDE) return undefined;
  const picture = LazyImage.of(await (await scale(whole, size, "KERNEL_LANCZOS")).pixels(), { shared: true });
  const { data } = await picture.render((pipeline) =>
    pipeline.toColourspace(channels === 1 ? "b-w" : "srgb").jpeg({ quality: QUALITY }),
  );
  return { file: data, picture };
}

/** Plans as the original would, without its file, and has the pixels of the reduction. */
export function openDownscaledCopy({ path, of }: DownscaledCopy): OpenedImage {
  const { width, height, bitsPerSample } = of;
  const channels = of.channels as Channels;
  // The file is our own, so its header need not be read first. A child has nothing else to do while it reads.
  const file: FileInput = {
    run: (pipe) => pipe(sharp(readFileSync(path), { failOn: "error", limitInputPixels: false })),
  };
  return {
    format: LOSSY.find((format) => format === of.format),
    shape: { width, height, channels },
    bitsPerSample,
    pages: 1,
    framesToPicked: 1,
    bytesPerPixel: 0,
    frames: async () => [LazyImage.reading(file, { ...reducedSize(of), channels, bits: 8 })],
  };
}

export function isEnough({ of }: DownscaledCopy, { needs, output }: PlannedVariant): boolean {
  const { width, height } = reducedSize(of);
  if (!needs || output.bits !== 8) return false;
  return needs.width <= width * LARGEST_RESULT && needs.height <= Math.ceil(height * LARGEST_RESULT);
}
