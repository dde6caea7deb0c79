// What is known of each place in a text, as bits.

/** A grapheme starts here. The other flags count only with this one. */
export const GRAPHEME = 1;
/** A line may start here. */
export const BREAK = 2;
/** A line may start here, if the one before gets a hyphen. */
export const HYPHEN = 4;
/** The glyphs on either side do not depend on each other. */
export const SAFE_TO_BREAK = 8;
/** It takes no room at the end of a line. */
export const HANGS = 16;
/** It has no glyph. */
export const INVISIBLE = 32;
export const TAB = 64;
/** It takes a share of a filled line's spare room. */
export const EXPANDS = 128;
/** It is of a script whose letters touch. */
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

/** Offsets into a text, in UTF-16 units; `end` is not included. */
export interface Range {
  start: number;
  end: number;
}

/** The first index below `length` that passes a test which all later ones pass too; or else `length`. */
export function firstIndex(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
