import { TiffStructure } from "./tiff-directory.js";

/**
 * Returns a copy of a TIFF that appears to have only the frame last selected. libtiff walks all the frames whenever a
 * file is opened, so reading each from the whole file would take quadratic time.
 */
export function singleFrameView(file: Uint8Array, pages: number): { data: Buffer; select(page: number): void } {
  const data = Buffer.from(file);
  const structure = new TiffStructure(data);
  const { offsets, isTruncated } = structure.chain(pages + 1);
  const { isLittleEndian, word } = structure;
  const links = offsets.map((at) => structure.linkAt(at));
  // The last frame of a truncated file keeps its broken link, so that reading it still fails.
  for (const at of isTruncated ? links.slice(0, -1) : links) data.subarray(at, at + word).fill(0);
  return {
    data,
    select(page) {
      const pointer = Buffer.alloc(word);
      pointer.writeUInt32LE(offsets[page] ?? 0);
      (isLittleEndian ? pointer : pointer.reverse()).copy(data, word);
    },
  };
}
