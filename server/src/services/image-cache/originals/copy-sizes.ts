// Decides which downscaled copies a photo gets, and which of them a result starts from. Both depend only on the photo and
// the request, so a URL's pixels are the same whenever it is rendered.
import type { ImageFormat } from "#gen/image_files.js";
import type { Format } from "../../../graphics/codecs/formats.js";
import type { Size } from "../../../graphics/raster/raster.js";

/**
 * A photo gets a copy only if it is so much wider that the copy saves time. The widths serve results of up to 720, 1296
 * and 1920. Stored copies have these sizes, so they cannot change without a migration.
 */
const COPIES = [
  { width: 960, minSourceWidth: 2000 },
  { width: 1728, minSourceWidth: 2592 },
  { width: 2560, minSourceWidth: 3840 },
];
/** A result's sides are at most this share of the copy's, so that scaling averages out the copy's JPEG noise. */
const MAX_RESULT_SHARE = 3 / 4;
/** A JPEG that shrinks as it is decoded loses its last rows, unless its height is a multiple of this. */
const BLOCK_ROWS = 8;
const MAX_JPEG_SIDE = 65_500;

/** Only images in these lossy formats get copies, as they have already lost detail. */
const LOSSY: Format[] = ["IMAGE_FORMAT_JPEG", "IMAGE_FORMAT_HEIC", "IMAGE_FORMAT_AVIF"];

export const asLossyFormat = (format: ImageFormat | undefined) => LOSSY.find((lossy) => lossy === format);

/** Returns the sizes of a photo's copies, smallest first. */
export function copySizes(original: Size): Size[] {
  return COPIES.filter(({ minSourceWidth }) => original.width >= minSourceWidth)
    .map(({ width }) => {
      const height = (original.height * width) / original.width;
      return { width, height: Math.ceil(height / BLOCK_ROWS) * BLOCK_ROWS };
    })
    .filter(({ height }) => height <= MAX_JPEG_SIDE);
}

/** Returns the size of the smallest copy from which the original can be scaled to `wanted`, if there is one. */
export function copySizeFor(original: Size, wanted: Size): Size | undefined {
  return copySizes(original).find(({ width }) => {
    const maxWidth = width * MAX_RESULT_SHARE;
    return wanted.width <= maxWidth && wanted.height <= Math.ceil((original.height * maxWidth) / original.width);
  });
}
