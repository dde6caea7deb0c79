// Numbers that look random, so that equal requests still give equal results.

/** An evenly spread signed 32-bit number for each whole number. */
export function hash32(index: number): number {
  const once = Math.imul(index ^ (index >>> 16), 0x85eb_ca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2_ae35);
  return twice ^ (twice >>> 16);
}

/** From 0 up to 1. */
export const unitNoise = (index: number): number => (hash32(Math.imul(index + 1, 0x9e37_79b1)) >>> 0) / 2 ** 32;
