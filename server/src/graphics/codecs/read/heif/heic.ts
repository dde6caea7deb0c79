import sharp from "sharp";
import type { Size } from "../../../raster/raster.js";
import { checkPage } from "../../opened-image.js";
import { exifTags } from "../exif.js";
import type { InputFile, OpenedFrame } from "../frame.js";
import { decodeWithMagick } from "../with-magick.js";
import { boxesIn, findBox, retype } from "./boxes.js";
import { correct, correctionsFor } from "./corrections.js";
import { Items, type Layers } from "./items.js";
import { storedSizeOf, transformedSize, transformsIn, uncroppedSize } from "./transforms.js";

/** libvips reads the header, but has no HEVC decoder. Frame 0 is the primary image, wherever it is stored. */
export async function openHeic({ data, page = 0, ignoreColorProfile, field }: InputFile): Promise<OpenedFrame> {
  const readHeader = (index?: number) => sharp(data, { page: index, limitInputPixels: false }).metadata();
  const primary = await readHeader();
  const { pages = 1, pagePrimary = 0 } = primary;
  checkPage(page, pages, field);
  const index = page ? (page <= pagePrimary ? page - 1 : page) : undefined;
  const header = page ? await readHeader(index) : primary;
  const items = new Items(data);
  const ids = items.topLevel();
  const id = ids[index ?? -1] ?? items.primary;
  const layers = items.layers(id);
  // Some files mark the primary image as the thumbnail of its own thumbnail. libvips then describes the wrong one.
  const { width, height, hasAlpha } = ids.includes(id) ? header : describe(layers);
  const shape = { width, height, channels: hasAlpha ? 4 : 3 } as const;
  return {
    shape,
    storedSize: uncroppedSize(layers.color.properties),
    bitsPerSample: header.bitsPerSample,
    pages,
    framesToPicked: page + 1,
    tags: () => [exifTags(header.exif)],
    async decode(bits) {
      const raster = await decodeWithMagick(withoutTracks(data), "HEIC", shape, {
        frameIndex: page,
        ignoreColorProfile,
      });
      return correct(raster, correctionsFor(layers, ignoreColorProfile), bits);
    },
  };
}

/** A burst has tracks beside its still images, and ImageMagick would decode those, which the header does not describe. */
function withoutTracks(file: Buffer): Buffer {
  if (!findBox(boxesIn(file), "moov")) return file;
  const copy = Buffer.from(file);
  for (const box of boxesIn(copy)) {
    // libheif requires a track if any of the brands names one.
    if (box.type === "ftyp") box.body.fill("mif1").write("heic");
    if (box.type === "moov") retype(box, "free");
  }
  return copy;
}

function describe({ color: { properties }, alpha }: Layers): Size & { hasAlpha: boolean } {
  const stored = storedSizeOf(properties);
  if (!stored) throw new Error("its primary image has no size");
  return { ...transformedSize(stored, transformsIn(properties)), hasAlpha: Boolean(alpha) };
}
