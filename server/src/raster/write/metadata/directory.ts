// TIFF's directories of tags, which EXIF uses too.
import { fields } from "../pixels.js";

/** Values are held low byte first. */
export interface Value {
  type: number;
  bytes: Buffer;
}

/** By tag: a value, or a directory that the tag points to. */
export type Directory = Map<number, Value | Directory>;

export const EXIF_DIRECTORY = 34665;
export const GPS_DIRECTORY = 34853;
export const TYPES = { byte: 1, ascii: 2, short: 3, long: 4, rational: 5, undefined: 7 } as const;
/** By type, the size of a value. */
const SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
const isRational = (type: number) => type === 5 || type === 10;

export const ascii = (text: string): Value => ({ type: TYPES.ascii, bytes: Buffer.from(`${text}\0`) });

export function numbers(type: "short" | "long" | "rational", values: number[]): Value {
  const size = type === "short" ? 2 : 4;
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, size * index, size);
  return { type: TYPES[type], bytes };
}

export function numbersIn(value: Value | Directory | undefined): number[] {
  if (!value || value instanceof Map) return [];
  const size = value.type === TYPES.short ? 2 : 4;
  return Array.from({ length: value.bytes.length / size }, (_, index) => value.bytes.readUIntLE(index * size, size));
}

/** The first directory, with its EXIF and GPS ones. Damaged entries are left out. */
export function readDirectory(file: Buffer): Directory {
  const isBig = file[0] === 0x4d;
  const read = (at: number, size: number) =>
    at + size > file.length ? 0 : file[isBig ? "readUIntBE" : "readUIntLE"](at, size);
  // Entries may all point at the same bytes.
  let unread = file.length;

  function readAt(start: number, isFirst: boolean): Directory {
    const directory: Directory = new Map();
    for (let index = 0, at = start + 2; start && index < read(start, 2); index++, at += 12) {
      const [tag, type] = [read(at, 2), read(at + 2, 2)];
      if (directory.has(tag)) continue;
      if (tag === EXIF_DIRECTORY || tag === GPS_DIRECTORY) {
        if (isFirst) directory.set(tag, readAt(read(at + 8, 4), false));
        continue;
      }
      const length = (SIZES[type] ?? 0) * read(at + 4, 4);
      const from = length > 4 ? read(at + 8, 4) : at + 8;
      if (!length || from + length > file.length || length > unread) continue;
      unread -= length;
      const bytes = Buffer.from(file.subarray(from, from + length));
      directory.set(tag, { type, bytes: isBig ? swapped(bytes, type) : bytes });
    }
    return directory;
  }
  return read(2, 2) === 42 ? readAt(read(4, 4), true) : new Map();
}

function swapped(bytes: Buffer, type: number): Buffer {
  const size = isRational(type) ? 4 : SIZES[type];
  if (size === 1) return bytes;
  return size === 2 ? bytes.swap16() : size === 4 ? bytes.swap32() : bytes.swap64();
}

const STRIP_OFFSETS = 273;
const STRIP_LENGTHS = 279;

export function stripsOf(file: Buffer, directory: Directory): Buffer[] {
  const lengths = numbersIn(directory.get(STRIP_LENGTHS));
  return numbersIn(directory.get(STRIP_OFFSETS)).map((at, index) => file.subarray(at, at + (lengths[index] ?? 0)));
}

/** A TIFF file; with one page and no strips, an EXIF block. Each directory comes before its pixels. */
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

  // Its last four bytes point to the next directory, as a table's do.
  let previous: Buffer = Buffer.from("II*\0\0\0\0\0", "latin1");
  append(previous);
  for (const { directory, strips = [] } of pages) {
    const offsets = numbers(
      "long",
      strips.map(() => 0),
    );
    const located: Directory = strips.length ? new Map([...directory, [STRIP_OFFSETS, offsets]]) : directory;
    const { at, table } = appendDirectory(located);
    for (const [index, strip] of strips.entries()) offsets.bytes.writeUInt32LE(append(strip), 4 * index);
    // A lone offset lies in the table itself.
    if (strips.length === 1)
      offsets.bytes.copy(table, 10 + 12 * [...located.keys()].filter((tag) => tag < STRIP_OFFSETS).length);
    previous.writeUInt32LE(at, previous.length - 4);
    previous = table;
  }
  return Buffer.concat(parts);
}
