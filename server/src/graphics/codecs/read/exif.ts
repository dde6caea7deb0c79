// EXIF is read through graphics/codecs/read/tiff-directory.ts, which TIFF needs anyway. The EXIF libraries cannot read
// BigTIFF, and they alter or lose values in damaged blocks.
import { meaningOf } from "./exif-meanings.js";
import { type FieldNames, GPS_FIELDS, MAIN_FIELDS, PHOTO_FIELDS } from "./exif-names.js";
import { decodeTag, numberText, type Tag } from "./tags.js";
import { type DirectoryReader, TiffStructure } from "./tiff-directory.js";

export const [EXIF_DIRECTORY, GPS_DIRECTORY, USER_COMMENT] = [34_665, 34_853, 37_510];
const MAX_NUMBERS = 8;

/** `block` is a TIFF structure, with or without the "Exif" prefix that it has in a JPEG. */
export function* exifTags(block: Buffer | undefined): Generator<Tag> {
  const start = block?.toString("latin1", 0, 32).search(/II\*\0|MM\0\*/) ?? -1;
  if (!block || start < 0) return;
  const structure = new TiffStructure(block.subarray(start));
  for (const offset of structure.chain(1).offsets) yield* exifDirectoryTags(structure, structure.directory(offset));
}

export function* exifDirectoryTags(structure: TiffStructure, main: DirectoryReader): Generator<Tag> {
  yield* fieldTags(main, MAIN_FIELDS);
  const [photoOffset, gpsOffset] = [main.number(EXIF_DIRECTORY), main.number(GPS_DIRECTORY)];
  if (photoOffset) {
    const photo = structure.directory(photoOffset);
    yield* fieldTags(photo, PHOTO_FIELDS);
    yield ["exif_user_comment", userComment(photo.bytes(USER_COMMENT), structure.isLittleEndian)];
  }
  if (gpsOffset) yield* fieldTags(structure.directory(gpsOffset), GPS_FIELDS);
}

function* fieldTags(directory: DirectoryReader, { texts, numbers }: FieldNames): Generator<Tag> {
  for (const [name, id] of Object.entries(texts)) yield [`exif_${name}`, directory.bytes(id)];
  for (const [name, id] of Object.entries(numbers)) {
    const values = directory.numbers(id, MAX_NUMBERS);
    if (values[0] === undefined) continue;
    yield [`exif_${name}`, values.map(numberText).join(" ")];
    yield [`exif_${name}_name`, meaningOf(name, values[0])];
  }
}

/** The first eight bytes of a user comment name its encoding. */
function userComment(field: Buffer | undefined, isLittleEndian: boolean): string | undefined {
  if (!field) return undefined;
  const utf16 = isLittleEndian ? "utf-16le" : "utf-16be";
  return decodeTag(field.subarray(8), field.toString("latin1", 0, 7) === "UNICODE" ? utf16 : undefined)?.trimEnd();
}
