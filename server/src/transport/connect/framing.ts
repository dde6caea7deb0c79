// Finds where each message of a request's body ends, as its chunks arrive.

/** An envelope starts with a byte of flags and a 32-bit length. */
export const PREFIX_BYTES = 5;
export const COMPRESSED_FLAG = 1;
export const END_STREAM_FLAG = 2;

export interface Framing {
  /** The size of the current message, if it was given before the message itself. */
  readonly announcedSize: number | undefined;
  /** Takes the next bytes, and returns the offset in them at which the current message ends, or -1. */
  findEnd(chunk: Buffer): number;
}

export function envelope(flags: number, message: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(PREFIX_BYTES + message.length);
  bytes[0] = flags;
  bytes.writeUInt32BE(message.length, 1);
  bytes.set(message, PREFIX_BYTES);
  return bytes;
}

/** The body is one message. */
export class WholeBody implements Framing {
  constructor(readonly announcedSize: number | undefined) {}

  findEnd(): number {
    return -1;
  }
}

export class Envelopes implements Framing {
  announcedSize: number | undefined;
  private readonly prefix = Buffer.alloc(PREFIX_BYTES);
  private seen = 0;

  findEnd(chunk: Buffer): number {
    const before = this.seen;
    this.seen += chunk.length;
    if (before < PREFIX_BYTES) chunk.copy(this.prefix, before);
    this.announcedSize = this.seen < PREFIX_BYTES ? 0 : this.prefix.readUInt32BE(1);
    const total = PREFIX_BYTES + this.announcedSize;
    if (this.seen < total) return -1;
    this.seen = 0;
    return total - before;
  }
}

const [QUOTE, BACKSLASH, OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from('"\\{}[]');

/** JSON values follow one another, each on a line or spread over several. The parser judges what lies between. */
export class JsonValues implements Framing {
  readonly announcedSize = undefined;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;

  findEnd(chunk: Buffer): number {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (this.isEscaped) this.isEscaped = false;
      else if (byte === QUOTE) this.isInString = !this.isInString;
      else if (this.isInString) this.isEscaped = byte === BACKSLASH;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) this.depth++;
      else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --this.depth <= 0) return at + 1;
    }
    return -1;
  }
}
