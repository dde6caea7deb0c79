import sharp from "sharp";
import { checkPage } from "../opened-image.js";
import { exifTags } from "./exif.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import { decodeWithMagick } from "./with-magick.js";

/** This colour box names Display P3's primaries by their number, in place of a profile. */
const P3_BOX = Buffer.from("colrnclx\0\x0c", "latin1");

/** libvips reads the header, but has no HEVC decoder. Frame 0 is the primary image, wherever it is stored. */
export async function openHeic({ data, page = 0, field }: InputFile): Promise<OpenedFrame> {
  const readHeader = (index?: number) => sharp(data, { page: index, limitInputPixels: false }).metadata();
  const primary = await readHeader();
  const { pages = 1, pagePrimary = 0 } = primary;
  checkPage(page, pages, field);
  const header = page ? await readHeader(page <= pagePrimary ? page - 1 : page) : primary;
  const shape = { width: header.width, height: header.height, channels: header.hasAlpha ? 4 : 3 } as const;
  const profile = data.subarray(0, 65_536).includes(P3_BOX) ? "p3" : undefined;
  return {
    shape,
    bitsPerSample: header.bitsPerSample,
    pages,
    framesToPicked: page + 1,
    tags: () => [exifTags(header.exif)],
    decode: () => decodeWithMagick(data, "HEIC", shape, { frameIndex: page, profile }),
  };
}
