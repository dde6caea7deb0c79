// Edits and writes the image file directories (IFDs) of TIFF, which EXIF uses too.
import { EXIF_DIRECTORY, GPS_DIRECTORY } from "../../read/exif.js";
import { SIZES, TiffStructure } from "../../read/tiff-directory.js";
import { FIELD } from "../../read/tiff-tags.js";
import { fields } from "../bytes.js";

/** A value's bytes are little-endian. */
export interface Value {
  type: number;
  bytes: Buffer;
}

/** A directory maps each tag to a value, or to the directory that the tag points to. */
export type Directory = Map<number, Value | Directory>;

export const TYPES = { byte: 1, ascii: 2, short: 3, long: 4, rational: 5, undefined: 7 } as const;
/** Later types belong to BigTIFF, which is not written. */
const LAST_TYPE = 13;
const isRational = (type: number) => type === 5 || type === 10;

export const ascii = (text: string): Value => ({ type: TYPES.ascii, bytes: Buffer.from(`${text}\0`) });

export function numbers(type: "short" | "long" | "rational", values: number[]): Value {
  const size = type === "short" ? 2 : 4;
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, size * index, size);
  return { type: TYPES[type], bytes };
}

/** Reads a frame's directory, with its EXIF and GPS directories. Damaged entries are left out. */
export function readDirectory(file: Buffer, page = 0): Directory {
  if (!/^(II|MM).{14}/s.test(file.toString("latin1", 0, 16))) return new Map();
  const structure = new TiffStructure(file);
  // The total that is copied is limited, since all entries may point at the same bytes.
  let unread = file.length;

  function readAt(start: number | undefined, isTopLevel: boolean): Directory {
    const directory: Directory = new Map();
    if (!start || !Number.isInteger(start) || start < 0) return directory;
    const found = structure.directory(start);
    for (const [tag, type] of found.types) {
      const stored = found.bytes(tag);
      if (tag === EXIF_DIRECTORY || tag === GPS_DIRECTORY) {
        if (isTopLevel) directory.set(tag, readAt(found.number(tag), false));
      } else if (stored?.length && stored.length <= unread && type <= LAST_TYPE) {
        unread -= stored.length;
        directory.set(tag, { type, bytes: structure.isLittleEndian ? stored : swapped(Buffer.from(stored), type) });
      }
    }
    return directory;
  }
  return readAt(structure.chain(page + 1).offsets[page], true);
}

function swapped(bytes: Buffer, type: number): Buffer {
  const size = isRational(type) ? 4 : SIZES[type];
  if (size === 1) return bytes;
  return size === 2 ? bytes.swap16() : size === 4 ? bytes.swap32() : bytes.swap64();
}

/** Returns the strips of the first frame. */
export function stripsOf(file: Buffer): Buffer[] {
  const structure = new TiffStructure(file);
  const { numbers } = structure.directory(structure.chain(1).offsets[0] as number);
  const lengths = numbers(FIELD.stripBytes, Infinity);
  return numbers(FIELD.stripOffsets, Infinity).map((at, index) => file.subarray(at, at + (lengths[index] ?? 0)));
}

/** Writes a TIFF file, or with one directory and no strips an EXIF block. Each directory precedes its pixels. */
export function writeDirectories(pages: { directory: Directory; strips?: Buffer[] }[]): Buffer {
  const parts: Buffer[] = [];
  let length = 0;
  function append(bytes: Buffer): number {
    const at = length;
    parts.push(bytes, Buffer.alloc(bytes.length % 2));
    length += bytes.length + (bytes.length % 2);
    return at;
  }

  function appendDirectory(directory: Directory): { at: number; table: Buffer } {
    const table = Buffer.alloc(6 + 12 * directory.size);
    const at = append(table);
    table.writeUInt16LE(directory.size);
    for (const [index, [tag, value]] of [...directory].sort(([a], [b]) => a - b).entries()) {
      const { type, bytes } = value instanceof Map ? numbers("long", [appendDirectory(value).at]) : value;
      const count = bytes.length / (SIZES[type] as number);
      fields("LE", [2, tag], [2, type], [4, count]).copy(table, 2 + 12 * index);
      (bytes.length > 4 ? fields("LE", [4, append(bytes)]) : bytes).copy(table, 10 + 12 * index);
    }
    return { at, table };
  }

  // The header's last four bytes link to the next directory, just as a table's do.
  let previous: Buffer = Buffer.from("II*\0\0\0\0\0", "latin1");
  append(previous);
  for (const { directory, strips = [] } of pages) {
    const offsets = numbers(
      "long",
      strips.map(() => 0),
    );
    const located: Directory = strips.length ? new Map([...directory, [FIELD.stripOffsets, offsets]]) : directory;
    const { at, table } = appendDirectory(located);
    for (const [index, strip] of strips.entries()) offsets.bytes.writeUInt32LE(append(strip), 4 * index);
    // A single offset is stored in the table itself.
    if (strips.length === 1)
      offsets.bytes.copy(table, 10 + 12 * [...located.keys()].filter((tag) => tag < FIELD.stripOffsets).length);
    previous.writeUInt32LE(at, previous.length - 4);
    previous = table;
  }
  return Buffer.concat(parts);
}
