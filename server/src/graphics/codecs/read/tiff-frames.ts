import { TiffStructure } from "./tiff-directory.js";

/**
 * A copy of a TIFF that seems to have one page: the one last turned to. libtiff walks all the pages whenever a file
 * is opened, so reading each from the whole file would take time by the square of their number.
 */
export function singleFrameView(file: Uint8Array, pages: number): { data: Buffer; select(page: number): void } {
  const data = Buffer.from(file);
  const structure = new TiffStructure(data);
  const { offsets, isTruncated } = structure.chain(pages + 1);
  const { isLittleEndian, word } = structure;
  const links = offsets.map((at) => structure.linkAt(at));
  // The last page of a file that ends early still shows that it does.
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
