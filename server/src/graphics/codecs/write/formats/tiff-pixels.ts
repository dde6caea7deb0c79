import type { TiffOptions } from "sharp";
import { flattenImage } from "../../../raster/flatten.js";
import { LazyImage } from "../../../raster/lazy-image.js";
import { FIELD, PHOTOMETRIC } from "../../read/tiff-tags.js";
import type { Encoding, OutputFrame, WrittenFile } from "../encoding.js";
import { type Directory, numbers } from "../metadata/directory.js";
import { type Indexed, isBilevel, mapIndexes } from "../palette/indexed.js";
import { impliedPalette } from "../palette/plan.js";
import { indexedFor } from "../palette/reduce.js";
import type { Tags } from "../tags.js";
import { render } from "../with-sharp.js";
import { bitmapFile } from "./pnm.js";

export const COMPRESSION = { fax3: 3, fax4: 4, jpeg: 7, deflate: 8 };
const SHARP_NAMES: Record<number, TiffOptions["compression"]> = {
  1: "none",
  4: "ccittfax4",
  5: "lzw",
  7: "jpeg",
  8: "deflate",
  32773: "packbits",
  32946: "deflate",
};

export const isFaxCoding = (compression: number): boolean =>
  compression === COMPRESSION.fax3 || compression === COMPRESSION.fax4;

export const compressionOf = (tags: Tags, { fax }: Encoding): number =>
  tags.tiff_compression ?? COMPRESSION[fax ? (fax.group4 ? "fax4" : "fax3") : "deflate"];

/** Returns a TIFF of one frame, and the changes to make to its directory. */
export async function compressFrame(
  { image, tags }: OutputFrame,
  encoding: Encoding,
): Promise<WrittenFile & { changes: Directory }> {
  const code = compressionOf(tags, encoding);
  const changes: Directory = new Map([[FIELD.compression, numbers("short", [code])]]);
  const write = async (input: LazyImage, options: TiffOptions) => ({
    ...(await render(input, (to) => to.tiff({ compression: SHARP_NAMES[code], ...options }))),
    changes,
  });
  if (code === COMPRESSION.jpeg) {
    return write(await flattenImage(image, encoding.background), {
      quality: tags.tiff_jpegquality ?? encoding.quality ?? 80,
    });
  }
  const palette = encoding.palette ?? (encoding.fax && impliedPalette("TIFF", { named: "NAMED_PALETTE_MONO" }));
  const indexed = await indexedFor(image, { ...encoding, palette });
  if (!indexed) return write(image, {});

  const plane = (data: Uint8Array) =>
    LazyImage.of({ width: indexed.width, height: indexed.height, channels: 1, bits: 8, data });
  if (code === COMPRESSION.fax3) return { data: await group3(indexed), channels: 1, changes };
  if (isBilevel(indexed))
    return write(plane(mapIndexes(indexed, ({ r }) => r)), { bitdepth: 1, miniswhite: true, predictor: "none" });
  // The indexes are written as gray samples, and the directory is then changed to declare a palette.
  const table = (["r", "g", "b"] as const).flatMap((part) =>
    Array.from({ length: 256 }, (_, at) => 257 * (indexed.colors[at]?.[part] ?? 0)),
  );
  changes.set(FIELD.photometric, numbers("short", [PHOTOMETRIC.palette])).set(FIELD.colorMap, numbers("short", table));
  return { ...(await write(plane(indexed.indexes), { predictor: "none" })), channels: 3 };
}

/** ImageMagick writes Group 3 faxes, since sharp has only Group 4. */
async function group3(indexed: Indexed): Promise<Buffer> {
  const { ImageMagick, MagickFormat, CompressionMethod } = (await import("../../magick.js")).magick;
  return ImageMagick.read(bitmapFile(indexed), MagickFormat.Pbm, (image) => {
    image.settings.compression = CompressionMethod.Fax;
    image.settings.setDefine("quantum:polarity", "min-is-white");
    return image.write(MagickFormat.Tiff, (data) => Buffer.from(data));
  });
}
