// A backup file is a line with its format, followed by frames with chained checksums. See docs/operations/backup.md.
import { createHash } from "node:crypto";
import type { FileHandle } from "node:fs/promises";

export const FORMAT = 1;
const FORMAT_LINE = /^plinth backup (\d{1,6})\n/;
const HEADER_BYTES = 9;
const CHECKSUM_BYTES = 32;

/** The letters stand for manifest, blob, blob data, table, rows and end. */
export type Kind = "M" | "B" | "D" | "T" | "R" | "E";

export interface Frame {
  kind: Kind;
  payload: Buffer;
}

/** The file cannot be restored. The message says why, and is printed without a stack. */
export class BadBackup extends Error {}

const chained = (before: Buffer, head: Buffer, payload: Buffer) =>
  createHash("sha256").update(before).update(head).update(payload).digest();

/** Yields the bytes of a file with these frames. */
export async function* writeFrames(frames: AsyncIterable<Frame> | Iterable<Frame>): AsyncIterable<Buffer> {
  const formatLine = Buffer.from(`plinth backup ${FORMAT}\n`);
  let checksum: Buffer | undefined;
  for await (const { kind, payload } of frames) {
    const head = Buffer.alloc(HEADER_BYTES, kind);
    head.writeUInt32BE(payload.length, 1);
    // A damaged length must be noticed before that much memory is allocated.
    head.writeUInt32BE(~payload.length >>> 0, 5);
    const start = checksum ? [] : [formatLine];
    checksum = chained(checksum ?? formatLine, head, payload);
    yield Buffer.concat([...start, head, payload, checksum]);
  }
}

/** Yields a frame only once it is verified, and throws unless the file stops just after its end frame. */
export async function* readFrames(file: FileHandle): AsyncGenerator<Frame, void> {
  const { size } = await file.stat();
  let position = 0;
  async function take(length: number): Promise<Buffer> {
    const bytes = position + length <= size ? Buffer.allocUnsafe(length) : undefined;
    if (!bytes || (await file.read(bytes, 0, length, position)).bytesRead < length)
      throw new BadBackup(`The backup is cut short: it stops after ${size} bytes, before its end.`);
    position += length;
    return bytes;
  }

  const [formatLine, format] = FORMAT_LINE.exec((await take(Math.min(size, 32))).toString("latin1")) ?? [];
  if (!formatLine)
    throw new BadBackup("The file is not a backup of Plinth. If it is packed or encrypted, undo that first.");
  if (Number(format) > FORMAT)
    throw new BadBackup(`The backup has format ${format}, and this release reads up to ${FORMAT}. Run a newer Plinth.`);
  position = formatLine.length;

  for (let checksum: Buffer = Buffer.from(formatLine), kind: Kind | undefined; kind !== "E"; ) {
    const start = position;
    const damaged = () =>
      new BadBackup(`The backup is damaged: the part at byte ${start} does not match its checksum.`);
    const head = await take(HEADER_BYTES);
    const length = head.readUInt32BE(1);
    if (head.readUInt32BE(5) !== ~length >>> 0) throw damaged();
    const body = await take(length + CHECKSUM_BYTES);
    const payload = body.subarray(0, length);
    checksum = chained(checksum, head, payload);
    if (!checksum.equals(body.subarray(length))) throw damaged();
    kind = head.toString("latin1", 0, 1) as Kind;
    if (kind === "E" && position < size)
      throw new BadBackup(`The backup is damaged: ${size - position} bytes follow its end.`);
    yield { kind, payload };
  }
}
