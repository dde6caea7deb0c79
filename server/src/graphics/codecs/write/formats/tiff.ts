// sharp writes only one frame and no text tags, so each frame's strips are moved into a file that is built here.
import { mapSeries } from "../../../../lib/concurrency/map-series.js";
import { FIELD, TEXT_FIELDS } from "../../read/tiff-tags.js";
import type { Encoding, Writer } from "../encoding.js";
import {
  ascii,
  type Directory,
  numbers,
  readDirectory,
  stripsOf,
  TYPES,
  writeDirectories,
} from "../metadata/directory.js";
import type { Metadata } from "../metadata/keep.js";
import { resolutionOf, type Tags } from "../tags.js";
import { COMPRESSION, compressFrame, compressionOf, isFaxCoding } from "./tiff-pixels.js";

export const tiff: Writer = {
  isLossy: (tags, encoding) => compressionOf(tags, encoding) === COMPRESSION.jpeg,
  pixelLimit: (tags, encoding) => (compressionOf(tags, encoding) === COMPRESSION.fax3 ? "magick_pixels" : undefined),
  check({ tags }, encoding, refuse) {
    const { fax, palette, lossless, bitsPerSample } = encoding;
    const compression = compressionOf(tags, encoding);
    const isJpeg = compression === COMPRESSION.jpeg;
    if (isJpeg && (palette || lossless || bitsPerSample > 8))
      refuse("tiff_compression", "cannot be jpeg with a palette, lossless or 16 bits");
    if (fax && !isFaxCoding(compression)) refuse("tiff_compression", "must be fax3 or fax4 for a fax");
    if (!fax && isFaxCoding(compression) && !palette?.isMono)
      refuse("tiff_compression", "is for black and white: add fax, or the palette NAMED_PALETTE_MONO");
    if (!isJpeg && tags.tiff_jpegquality) refuse("tiff_jpegquality", "needs tiff_compression jpeg");
    if (!fax && "fax_fine" in tags) refuse("fax_fine", "needs class fax");
    if ("fax_fine" in tags && resolutionOf(tags)) refuse("fax_fine", "cannot go with i_xres or i_yres");
    if (tags.i_aspect_only && (tags.tiff_resolutionunit ?? 1) !== 1) {
      refuse("tiff_resolutionunit", "must be 1 with i_aspect_only");
    }
  },
  async write({ frames, metadata }, encoding) {
    const written = await mapSeries(frames, async (frame, index) => {
      const { data, channels, changes } = await compressFrame(frame, encoding);
      const directory: Directory = new Map([
        ...readDirectory(data),
        ...changes,
        ...(index ? [] : metadataTags(metadata)),
        ...descriptiveTags(frame.tags, encoding),
      ]);
      if (frames.length > 1 || encoding.fax) {
        directory
          .set(FIELD.subfileType, numbers("long", [2]))
          .set(FIELD.pageNumber, numbers("short", [index, frames.length]));
      }
      return { directory, strips: stripsOf(data), channels };
    });
    return { data: writeDirectories(written), channels: written[0]?.channels ?? 0 };
  },
};

function descriptiveTags(tags: Tags, { fax }: Encoding): Directory {
  const directory: Directory = new Map();
  for (const [name, tag] of Object.entries(TEXT_FIELDS)) {
    const text = tags[name as keyof typeof TEXT_FIELDS];
    if (text !== undefined) directory.set(tag, ascii(text));
  }
  const [x, y] = resolutionOf(tags) ?? (fax ? [204, (tags.fax_fine ?? !fax.normalResolution) ? 196 : 98] : [72, 72]);
  // The unit is 1 for a bare ratio, 2 for inches and 3 for centimetres.
  const unit = tags.i_aspect_only ? 1 : (tags.tiff_resolutionunit ?? 2);
  const rational = (dots: number) => numbers("rational", [Math.round(dots * 1000), unit === 3 ? 2540 : 1000]);
  return directory
    .set(FIELD.xResolution, rational(x))
    .set(FIELD.yResolution, rational(y))
    .set(FIELD.unit, numbers("short", [unit]));
}

function metadataTags({ exif, xmp, iptc }: Metadata): Directory {
  const directory: Directory = new Map(exif);
  if (xmp) directory.set(FIELD.xmp, { type: TYPES.byte, bytes: Buffer.from(xmp) });
  // By convention, the IPTC field has the type LONG.
  if (iptc)
    directory.set(FIELD.iptc, { type: TYPES.long, bytes: Buffer.concat([iptc], Math.ceil(iptc.length / 4) * 4) });
  return directory;
}
