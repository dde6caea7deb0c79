const MAX_CODES = 4096;

/** Compresses indexes of `indexBits` bits (2 to 8) with GIF's variant of LZW. */
export function compress(indexes: Uint8Array, indexBits: number): Buffer {
  const clear = 1 << indexBits;
  // This maps a string's code and the next index to the code of the longer string.
  const longer = new Uint16Array(MAX_CODES << indexBits);
  const slots = new Uint32Array(MAX_CODES);
  const output = Buffer.alloc(Math.ceil(indexes.length * 1.51) + 16);
  let [length, pending, pendingBits] = [0, 0, 0];
  let [next, codeBits] = [clear + 2, indexBits + 1];

  function emit(code: number): void {
    pending |= code << pendingBits;
    for (pendingBits += codeBits; pendingBits >= 8; pendingBits -= 8, pending >>= 8) output[length++] = pending;
    if (next === 1 << codeBits && next < MAX_CODES) codeBits++;
  }

  emit(clear);
  let code = indexes[0] as number;
  for (let at = 1; at < indexes.length; at++) {
    const index = indexes[at] as number;
    const slot = (code << indexBits) | index;
    if (longer[slot]) {
      code = longer[slot];
      continue;
    }
    emit(code);
    code = index;
    if (next < MAX_CODES) {
      slots[next] = slot;
      longer[slot] = next++;
    } else {
      emit(clear);
      for (const used of slots) longer[used] = 0;
      [next, codeBits] = [clear + 2, indexBits + 1];
    }
  }
  emit(code);
  emit(clear + 1);
  if (pendingBits) output[length++] = pending;
  return output.subarray(0, length);
}
