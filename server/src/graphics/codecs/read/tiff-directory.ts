/** These are the sizes in bytes of one value, indexed by the field type. */
export const SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const [RATIONAL, SIGNED_RATIONAL] = [5, 10];
const SIGNED = [6, 8, 9];

/** Reads one image file directory (IFD). A field that is absent, or lies outside the file, reads as empty. */
export interface DirectoryReader {
  /** This maps each field's id to its type. */
  types: Map<number, number>;
  bytes(id: number): Buffer | undefined;
  /** Returns the field's first `max` numbers. */
  numbers(id: number, max: number): number[];
  number(id: number): number | undefined;
}

/** Reads the structure that TIFF, BigTIFF and EXIF share. It gives offsets and raw bytes, which the writers need. */
export class TiffStructure {
  readonly isLittleEndian: boolean;
  /** These are the sizes in bytes of an offset, and of a directory's entry count. */
  readonly word: number;
  private readonly countBytes: number;

  constructor(private readonly data: Buffer) {
    this.isLittleEndian = data[0] === 0x49;
    [this.word, this.countBytes] = this.unsigned(2, 2) === 43 ? [8, 8] : [4, 2];
  }

  /** Follows the chain of frame directories while it is sound. `isTruncated` means that it leads out of the file. */
  chain(max: number): { offsets: number[]; isTruncated: boolean } {
    const offsets = new Set<number>();
    let at = this.unsigned(this.word, this.word);
    while (at && at + this.countBytes <= this.data.length && !offsets.has(at) && offsets.size < max) {
      const end = this.linkAt(at);
      if (end > this.data.length) break;
      offsets.add(at);
      at = end + this.word <= this.data.length ? this.unsigned(end, this.word) : 0;
    }
    return { offsets: [...offsets], isTruncated: at > 0 && !offsets.has(at) && offsets.size < max };
  }

  /** Returns the position of a directory's link to the next directory. */
  linkAt(directory: number): number {
    return this.entryAt(directory, this.unsigned(directory, this.countBytes));
  }

  directory(offset: number): DirectoryReader {
    const { data, word } = this;
    const fields = new Map<number, { type: number; size: number; start: number; count: number }>();
    const entries = offset + this.countBytes > data.length ? 0 : Math.min(this.unsigned(offset, this.countBytes), 4096);
    for (let index = 0; index < entries && this.entryAt(offset, index + 1) <= data.length; index++) {
      const at = this.entryAt(offset, index);
      const [type, count] = [this.unsigned(at + 2, 2), this.unsigned(at + 4, word)];
      const size = SIZES[type] ?? 0;
      const start = size * count > word ? this.unsigned(at + 4 + word, word) : at + 4 + word;
      if (size && start + size * count <= data.length) fields.set(this.unsigned(at, 2), { type, size, start, count });
    }
    const numbers = (id: number, max: number) => {
      const { type = 0, size = 0, start = 0, count = 0 } = fields.get(id) ?? {};
      return Array.from({ length: Math.min(count, max) }, (_, index) => this.value(start + index * size, type, size));
    };
    return {
      types: new Map([...fields].map(([id, { type }]) => [id, type])),
      numbers,
      number: (id) => numbers(id, 1)[0],
      bytes(id) {
        const field = fields.get(id);
        return field && data.subarray(field.start, field.start + field.size * field.count);
      },
    };
  }

  private entryAt(directory: number, index: number): number {
    return directory + this.countBytes + index * (4 + 2 * this.word);
  }

  private value(at: number, type: number, size: number): number {
    if (type !== RATIONAL && type !== SIGNED_RATIONAL) {
      return SIGNED.includes(type) ? this.signed(at, size) : this.unsigned(at, size);
    }
    const part = (from: number) => (type === RATIONAL ? this.unsigned(from, 4) : this.signed(from, 4));
    return part(at + 4) ? part(at) / part(at + 4) : 0;
  }

  private signed(at: number, size: number): number {
    return this.isLittleEndian ? this.data.readIntLE(at, size) : this.data.readIntBE(at, size);
  }

  private unsigned(at: number, size: number): number {
    const { data, isLittleEndian } = this;
    if (size === 8) return Number(isLittleEndian ? data.readBigUInt64LE(at) : data.readBigUInt64BE(at));
    return isLittleEndian ? data.readUIntLE(at, size) : data.readUIntBE(at, size);
  }
}
