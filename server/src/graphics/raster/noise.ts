// Noise comes from a hash and not from a random generator, so that equal requests give equal results.

/** Hashes an integer to an evenly distributed signed 32-bit integer. */
export function hash32(index: number): number {
  const once = Math.imul(index ^ (index >>> 16), 0x85eb_ca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2_ae35);
  return twice ^ (twice >>> 16);
}

/** Hashes an integer to a number from 0 up to 1. */
export const unitNoise = (index: number): number => (hash32(Math.imul(index + 1, 0x9e37_79b1)) >>> 0) / 2 ** 32;
