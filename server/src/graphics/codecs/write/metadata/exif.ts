import { EXIF_DIRECTORY, GPS_DIRECTORY, USER_COMMENT } from "../../read/exif.js";
import { FIELD } from "../../read/tiff-tags.js";
import { type Directory, numbers, readDirectory } from "./directory.js";

/** These tags of the first directory describe the image and not its file: names, times, rights and ratings. */
const DESCRIPTIVE = [
  269, 270, 271, 272, 285, 305, 306, 315, 316, 18246, 18249, 33432, 40091, 40092, 40093, 40094, 40095,
];
/** These are the maker note (which can hold a location or a preview), a pointer, and old sizes and positions. */
const DROPPED = [37500, 40965, 37396, 40962, 40963, 41492];
/** Tags from outside the EXIF standard, such as an XMP packet, do not belong in the EXIF directory. */
const isExifTag = (tag: number) => (tag >= 33434 && tag <= 33437) || (tag >= 34850 && tag <= 42240);
const COLOR_SPACE = 40961;

/** `block` is an EXIF block or a TIFF file. EXIF's thumbnail, in its second directory, is never read. */
export function filterExif(block: Buffer, keepLocation: boolean, page = 0): Directory | undefined {
  const tiff = block.toString("latin1", 0, 4) === "Exif" ? block.subarray(6) : block;
  const first = readDirectory(tiff, page);
  const kept: Directory = new Map([...first].filter(([tag]) => DESCRIPTIVE.includes(tag)));
  const [details, location] = [first.get(EXIF_DIRECTORY), first.get(GPS_DIRECTORY)];
  if (details instanceof Map) {
    const exif: Directory = new Map([...details].filter(([tag]) => isExifTag(tag) && !DROPPED.includes(tag)));
    if (tiff[0] === 0x4d) swapComment(exif);
    // The pixels are now sRGB.
    kept.set(EXIF_DIRECTORY, exif.set(COLOR_SPACE, numbers("short", [1])));
  }
  if (keepLocation && location instanceof Map && location.size) kept.set(GPS_DIRECTORY, location);
  return kept.size ? kept.set(FIELD.orientation, numbers("short", [1])) : undefined;
}

/** A comment in UTF-16 follows the block's byte order, though its type says bytes. */
function swapComment(exif: Directory): void {
  const comment = exif.get(USER_COMMENT);
  if (!comment || comment instanceof Map || comment.bytes.toString("latin1", 0, 8) !== "UNICODE\0") return;
  comment.bytes.subarray(8, comment.bytes.length & ~1).swap16();
}
