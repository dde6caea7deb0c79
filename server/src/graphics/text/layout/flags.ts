// The layout keeps these bit flags for each offset in a text.

/** A grapheme starts here. The other flags count only with this one. */
export const GRAPHEME = 1;
/** A line may start here. */
export const BREAK = 2;
/** A line may start here, if the previous line gets a hyphen. */
export const HYPHEN = 4;
/** The glyphs on either side do not depend on each other. */
export const SAFE_TO_BREAK = 8;
/** The grapheme takes no space at the end of a line. */
export const HANGS = 16;
/** The grapheme has no glyph. */
export const INVISIBLE = 32;
export const TAB = 64;
/** The grapheme is an expansion opportunity, which takes a part of a justified line's free space. */
export const EXPANDS = 128;
/** The grapheme belongs to a cursive script, whose letters join. */
export const JOINS = 256;

export class Flags {
  private readonly bits: Uint16Array;

  constructor(length: number) {
    this.bits = new Uint16Array(length + 1);
  }

  at(offset: number): number {
    return this.bits[offset] as number;
  }

  has(offset: number, flag: number): boolean {
    return (this.at(offset) & flag) !== 0;
  }

  add(offset: number, flag: number): void {
    this.bits[offset] = this.at(offset) | flag;
  }
}

/** A range has offsets in UTF-16 code units, and excludes `end`. */
export interface Range {
  start: number;
  end: number;
}

/** Finds by binary search the first index below `length` that passes the test, or else returns `length`. */
export function firstIndex(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
