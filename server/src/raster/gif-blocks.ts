/** Whether a GIF stops in the middle of a block. libvips would just count fewer frames. */
export function gifEndsEarly(data: Uint8Array): boolean {
  const paletteBytes = (flags = 0) => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);
  let at = 13 + paletteBytes(data[10]);
  // An extension or a frame. Anything else ends the file: a trailer, though many good files lack one.
  while (data[at] === 0x21 || data[at] === 0x2c) {
    at += data[at] === 0x21 ? 2 : 11 + paletteBytes(data[at + 9]);
    while (data[at]) at += (data[at] as number) + 1;
    at++;
  }
  return at > data.length;
}
