/** A box of the ISO base media file format. Its fields view the file, so writing to them changes the file. */
export interface Box {
  type: string;
  header: Buffer;
  body: Buffer;
}

/** No image needs more boxes in one parent, and the limit bounds the memory for a file of empty boxes. */
const MAX_BOXES = 200_000;

/** Lists the boxes in `parent` from the offset `start`. It stops at stray bytes, and the last box may be cut short. */
export function boxesIn(parent: Buffer | undefined, start = 0): Box[] {
  const boxes: Box[] = [];
  for (let at = start; parent && at + 8 <= parent.length && boxes.length < MAX_BOXES; ) {
    const short = parent.readUInt32BE(at);
    const [size, headerSize] = short === 1 ? [readNumber(parent, at + 8, 8), 16] : [short || parent.length - at, 8];
    if (size < headerSize) break;
    const header = parent.subarray(at, at + headerSize);
    boxes.push({ type: header.toString("latin1", 4, 8), header, body: parent.subarray(at + headerSize, at + size) });
    at += size;
  }
  return boxes;
}

/** Returns the body of the first box of a type, or of its descendant along a path of types. */
export function findBox(boxes: Box[], type: string, ...path: string[]): Buffer | undefined {
  const body = boxes.find((box) => box.type === type)?.body;
  return path[0] ? findBox(boxesIn(body), path[0], ...path.slice(1)) : body;
}

export function requireBox(boxes: Box[], type: string): Buffer {
  const body = findBox(boxes, type);
  if (!body) throw new Error(`it has no ${type} box`);
  return body;
}

/** Reads a number of 0 to 8 bytes. Bytes past the end are left out. */
export const readNumber = (data: Buffer, at: number, bytes: number): number =>
  data.subarray(at, at + bytes).reduce((sum, byte) => sum * 256 + byte, 0);

/** Changes a box's type in place. Decoders skip a box of the type "free". */
export const retype = ({ header }: Box, type: string): void => void header.write(type, 4, "latin1");
