/** A font's tables by their tags. An absent one is empty. */
export type Tables = (tag: string) => Buffer;

/**
 * Finds these tables in a file that `unpackFont` has checked. harfbuzzjs has `referenceTable` for it, but never gives
 * that reference back, so the font could never be freed.
 */
export function readTables(data: Uint8Array, tags: string[]): Tables {
  const font = Buffer.from(data.buffer, data.byteOffset, data.length);
  const tables = new Map<string, Buffer>();
  for (let at = 12; at < 12 + 16 * font.readUInt16BE(4); at += 16) {
    const tag = font.toString("latin1", at, at + 4);
    if (!tags.includes(tag) || tables.has(tag)) continue;
    const start = font.readUInt32BE(at + 8);
    // A copy, so that the rest of the file need not be kept.
    tables.set(tag, Buffer.from(font.subarray(start, start + font.readUInt32BE(at + 12))));
  }
  return (tag) => tables.get(tag) ?? Buffer.alloc(0);
}
