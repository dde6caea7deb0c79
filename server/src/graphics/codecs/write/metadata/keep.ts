import sharp from "sharp";
import { bytesOf } from "../../../raster/raster.js";
import type { Format } from "../../formats.js";
import type { OpenedImage } from "../../opened-image.js";
import { withStillBrand } from "../../read/heif/animated-avif.js";
import { pngExif } from "../../read/png/chunks.js";
import { FIELD } from "../../read/tiff-tags.js";
import { type Directory, numbers, writeDirectories } from "./directory.js";
import { filterExif } from "./exif.js";
import { filterIptc } from "./iptc.js";
import { filterXmp } from "./xmp.js";

/** Metadata is rebuilt from the parts that are known to be safe, and never copied whole. */
export interface Metadata {
  exif?: Directory;
  /** The datasets are not wrapped in a Photoshop resource. */
  iptc?: Buffer;
  xmp?: string;
}

const WITH_METADATA = ["JPEG", "PNG", "WEBP", "AVIF", "HEIC", "TIFF"].map((name) => `IMAGE_FORMAT_${name}` as Format);

export async function filterMetadata(
  { file, format, page: picked }: OpenedImage,
  keepLocation: boolean,
): Promise<Metadata> {
  if (!file || !format || !WITH_METADATA.includes(format)) return {};
  const isTiff = format === "IMAGE_FORMAT_TIFF";
  const page = isTiff ? picked : undefined;
  const readable = format === "IMAGE_FORMAT_AVIF" ? withStillBrand(file) : file;
  // Some TIFFs are read by another decoder, and sharp cannot open them.
  const header = await sharp(readable, { page, failOn: "none", limitInputPixels: false })
    .metadata()
    .catch(() => undefined);
  /** ImageMagick stores a block in a PNG as text: a name, a length, and then hex digits. */
  function rawProfile(...names: string[]): Buffer | undefined {
    const found = header?.comments?.find(({ keyword }) => names.some((name) => keyword === `Raw profile type ${name}`));
    return found && Buffer.from(found.text.trim().split(/\s+/).slice(2).join(""), "hex");
  }
  const inChunk = format === "IMAGE_FORMAT_PNG" ? pngExif(file) : undefined;
  const exif = isTiff ? bytesOf(file) : (header?.exif ?? inChunk ?? rawProfile("exif", "APP1"));
  const iptc = header?.iptc ?? header?.tifftagPhotoshop ?? rawProfile("iptc", "8bim");
  const xmp = header?.xmp ?? rawProfile("xmp");
  return {
    exif: exif && filterExif(exif, keepLocation, page),
    iptc: iptc && filterIptc(iptc, keepLocation),
    xmp: xmp && filterXmp(xmp, keepLocation),
  };
}

/** Serialises EXIF with the resolution that the standard requires, by default 72 dots an inch. */
export function exifBlock(exif: Directory, [x, y] = [72, 72]): Buffer {
  const directory: Directory = new Map(exif);
  directory.set(FIELD.xResolution, numbers("rational", [Math.round(x * 100), 100]));
  directory.set(FIELD.yResolution, numbers("rational", [Math.round(y * 100), 100]));
  return writeDirectories([{ directory: directory.set(FIELD.unit, numbers("short", [2])) }]);
}
