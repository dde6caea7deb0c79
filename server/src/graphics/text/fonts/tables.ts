/** Returns a font's table by its tag. An absent table is empty. */
export type Tables = (tag: string) => Buffer;

/**
 * Finds these tables in a file that `unpackFont` has checked. harfbuzzjs has `referenceTable` for that, but never
 * releases the reference, so the font could never be freed.
 */
export function readTables(data: Uint8Array, tags: string[]): Tables {
  const font = Buffer.from(data.buffer, data.byteOffset, data.length);
  const tables = new Map<string, Buffer>();
  for (let at = 12; at < 12 + 16 * font.readUInt16BE(4); at += 16) {
    const tag = font.toString("latin1", at, at + 4);
    if (!tags.includes(tag) || tables.has(tag)) continue;
    const start = font.readUInt32BE(at + 8);
    // The table is copied, so that the rest of the file can be freed.
    tables.set(tag, Buffer.from(font.subarray(start, start + font.readUInt32BE(at + 12))));
  }
  return (tag) => tables.get(tag) ?? Buffer.alloc(0);
}
