// A segment's head and its blocks are lists of arrays, stored so that reading them copies and parses nothing.
// The format is a 32-bit count, each array's length in bytes, and the arrays, each padded to four bytes. It is little-endian.

const padded = (bytes: number) => Math.ceil(bytes / 4) * 4;

export function pack(arrays: ArrayBufferView[]): Buffer {
  const all = [Uint32Array.of(arrays.length, ...arrays.map(({ byteLength }) => byteLength)), ...arrays];
  const packed = Buffer.alloc(all.reduce((sum, { byteLength }) => sum + padded(byteLength), 0));
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of all) {
    packed.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += padded(byteLength);
  }
  return packed;
}

/** Reads the arrays in the order in which they were packed. */
export class Unpacker {
  private readonly buffer: ArrayBufferLike;
  private readonly sizes: Iterator<number>;
  private at: number;

  constructor(packed: Uint8Array) {
    // A small buffer is a part of Node's pool, which it would keep alive, and may be misaligned.
    this.buffer = (packed.byteLength === packed.buffer.byteLength ? packed : new Uint8Array(packed)).buffer;
    const count = new Uint32Array(this.buffer, 0, 1)[0] as number;
    this.sizes = new Uint32Array(this.buffer, 4, count).values();
    this.at = 4 * (count + 1);
  }

  uint16(): Uint16Array {
    const [offset, bytes] = this.next();
    return new Uint16Array(this.buffer, offset, bytes / 2);
  }

  uint32(): Uint32Array {
    const [offset, bytes] = this.next();
    return new Uint32Array(this.buffer, offset, bytes / 4);
  }

  int32(): Int32Array {
    const [offset, bytes] = this.next();
    return new Int32Array(this.buffer, offset, bytes / 4);
  }

  texts(): TextList {
    return new TextList(Buffer.from(this.buffer, ...this.next()).toString(), this.uint32());
  }

  private next(): [offset: number, bytes: number] {
    const [offset, bytes] = [this.at, this.sizes.next().value];
    this.at += padded(bytes);
    return [offset, bytes];
  }
}

/** Returns the two arrays that `Unpacker.texts` reads. */
export function packTexts(texts: string[]): ArrayBufferView[] {
  const starts = new Uint32Array(texts.length + 1);
  for (const [at, text] of texts.entries()) starts[at + 1] = (starts[at] as number) + text.length;
  return [Buffer.from(texts.join("")), starts];
}

/** A sorted list of texts in one string, which takes a third of an array's memory. */
export class TextList {
  readonly length: number;

  constructor(
    readonly joined: string,
    readonly starts: Uint32Array,
  ) {
    this.length = starts.length - 1;
  }

  /** The string is a copy of the packed texts. V8 stores it in a byte for each character if it is ASCII. */
  get heapBytes(): number {
    return this.joined.length * (Buffer.byteLength(this.joined) === this.joined.length ? 1 : 2);
  }

  at(index: number): string {
    return this.joined.slice(this.starts[index], this.starts[index + 1]);
  }

  /** Returns the index of the first text that is not before `text`. */
  lowerBound(text: string): number {
    return firstNot(0, this.length, (at) => this.compareStart(at, text) < 0);
  }

  indexOf(text: string): number {
    const at = this.lowerBound(text);
    return at < this.length && this.at(at) === text ? at : -1;
  }

  startingWith(prefix: string): { from: number; to: number } {
    const starts = (at: number) => at < this.length && this.compareStart(at, prefix) === 0;
    const from = starts(0) ? 0 : this.lowerBound(prefix);
    if (!starts(from)) return { from, to: from };
    return { from, to: starts(this.length - 1) ? this.length : firstNot(from, this.length, starts) };
  }

  /** Compares a text with `prefix`, and returns 0 if it starts with it. */
  private compareStart(index: number, prefix: string): number {
    const start = this.starts[index] as number;
    const length = (this.starts[index + 1] as number) - start;
    for (let at = 0; at < prefix.length; at++) {
      const difference = at < length ? this.joined.charCodeAt(start + at) - prefix.charCodeAt(at) : -1;
      if (difference) return difference;
    }
    return 0;
  }
}

/** Finds by bisection the first index in a range for which `isBefore` is false. */
export function firstNot(from: number, to: number, isBefore: (at: number) => boolean): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Returns the first index from `from` on whose value is at least `value`. It is quickest when that is near. */
export function seek(values: Uint16Array, from: number, value: number, end = values.length): number {
  let low = from;
  let high = from;
  for (let step = 1; high < end && (values[high] as number) < value; step *= 2) {
    low = high + 1;
    high += step;
  }
  high = Math.min(high, end);
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((values[middle] as number) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
