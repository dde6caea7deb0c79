import { checkPage, type OpenedImage } from "../opened-image.js";
import { type BitmapHeader, readBitmapHeader, rowBytes } from "./bmp-header.js";
import { requireLength } from "./bytes.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import { pngPixelBits } from "./png/chunks.js";
import { openPng } from "./png/open.js";
import { collectTags, MAX_TAG_LENGTH, type Tag } from "./tags.js";
import { decodeWithMagick } from "./with-magick.js";

const [HEADER_BYTES, ENTRY_BYTES] = [6, 16];

const entryOf = (data: Buffer, page: number) => data.subarray(HEADER_BYTES + page * ENTRY_BYTES);
const bodyOf = (data: Buffer, entry: Buffer) => data.subarray(entry.readUInt32LE(12));
const isPng = (body: Buffer) => body.toString("latin1", 1, 4) === "PNG";

/** Opens an ICO or CUR file, in which each frame is a PNG, or a bitmap followed by a mask. */
export async function openIcon(file: InputFile): Promise<OpenedImage | OpenedFrame> {
  const { data } = file;
  const pages = data.readUInt16LE(4);
  checkPage(file.page, pages, file.field);
  const entry = entryOf(data, file.page ?? bestPage(file, pages));
  const body = bodyOf(data, entry);
  const kind = file.format === "IMAGE_FORMAT_CUR" ? "cur" : "ico";
  const hotspot: Tag[] = [
    ["cur_hotspotx", entry.readUInt16LE(4)],
    ["cur_hotspoty", entry.readUInt16LE(6)],
  ];
  const tags = (bits: number): Tag[] => [[`${kind}_bits`, bits], ...(kind === "cur" ? hotspot : [])];

  if (isPng(body)) {
    // Like a browser, an icon shows only the first frame of an animated PNG.
    const png = await openPng({ ...file, data: body, page: 0 });
    const bits = body.readUInt8(24) * (png.palette?.() ? 1 : png.shape.channels);
    return { ...png, pages, tags: async () => collectTags(tags(bits)) };
  }

  const stored = readBitmapHeader(body);
  const bitmap = { ...stored, height: Math.floor(stored.height / 2) };
  const { width, height, bitCount } = bitmap;
  const shape = { width, height, channels: 4 } as const;
  const maskStart = bitmap.tableEnd + rowBytes(width, bitCount) * height;
  const end = maskStart + rowBytes(width, 1) * height;
  const mask = body.subarray(maskStart, end);
  return {
    shape,
    pages,
    tags: () => [tags(bitCount), maskTag(`${kind}_mask`, mask, bitmap)],
    // The pixels that the mask hides get a palette entry after the file's own.
    palette: () => (mask.some(Boolean) ? bitmap.palette?.concat({ r: 0, g: 0, b: 0, alpha: 0 }) : bitmap.palette),
    decode() {
      // A bitmap with alpha may omit the mask.
      const complete = requireLength(body, end, file.allowPartial || (bitCount === 32 && body.length === maskStart));
      return decodeWithMagick(iconOf(complete.subarray(0, end), bitmap), "ICO", shape);
    },
  };
}

/** Picks the largest entry, and of those the deepest, and of those the first. */
function bestPage(file: InputFile, pages: number): number {
  const ranked = Array.from({ length: pages }, (_, page) => ({ page, ...measure(file, entryOf(file.data, page)) }));
  return ranked.sort((a, b) => b.pixels - a.pixels || b.bits - a.bits)[0]?.page ?? 0;
}

/** An entry's own header is preferred, as the directory has no size above 256, and no depth in a cursor. */
function measure({ data, allowPartial }: InputFile, entry: Buffer): { pixels: number; bits: number } {
  try {
    const body = bodyOf(data, entry);
    if (isPng(body)) return { pixels: body.readUInt32BE(16) * body.readUInt32BE(20), bits: pngPixelBits(body) };
    const { width, height, bitCount } = readBitmapHeader(body);
    return { pixels: width * Math.floor(height / 2), bits: bitCount };
  } catch {
    // An entry that is lost or damaged must not let a smaller one silently take its place.
    return { pixels: allowPartial ? 0 : (entry[0] || 256) * (entry[1] || 256), bits: 0 };
  }
}

/** Builds an icon file of this frame alone, so that no other frame is decoded. */
function iconOf(body: Buffer, { width, height, bitCount }: BitmapHeader): Buffer {
  const header = Buffer.alloc(HEADER_BYTES + ENTRY_BYTES);
  header.set([0, 0, 1, 0, 1, 0, width < 256 ? width : 0, height < 256 ? height : 0, 0, 0, 1, 0, bitCount]);
  header.writeUInt32LE(body.length, 14);
  header.writeUInt32LE(header.length, 18);
  return Buffer.concat([header, body]);
}

/** The tag has a line that names the characters for 0 and 1, then a line for each row. */
function* maskTag(name: string, mask: Buffer, { width, height }: BitmapHeader): Generator<Tag> {
  if ((width + 1) * height + 2 > MAX_TAG_LENGTH) return;
  const isSet = (x: number, y: number) =>
    mask.readUInt8((height - 1 - y) * rowBytes(width, 1) + (x >> 3)) & (0x80 >> (x & 7));
  const row = (y: number) => Array.from({ length: width }, (_, x) => (isSet(x, y) ? "*" : ".")).join("");
  yield [name, [".*", ...Array.from({ length: height }, (_, y) => row(y))].join("\n")];
}
