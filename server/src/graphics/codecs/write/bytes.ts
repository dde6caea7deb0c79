import { bytesOf, pickChannels, type Raster, type Samples } from "../../raster/raster.js";

/** Reorders RGB or RGBA to the BGR or BGRA that BMP and TGA store. */
export const blueFirst = (raster: Raster): Raster => pickChannels(raster, [2, 1, 0, 3].slice(0, raster.channels));

export function bigEndian(samples: Samples): Buffer {
  return samples instanceof Uint16Array ? bytesOf(samples.slice()).swap16() : bytesOf(samples);
}

/** Packs a row's values of `bits` bits each into zeroed bytes, from the high end. */
export function packRow(values: Uint8Array, bits: number, target: Uint8Array, start: number): void {
  if (bits === 8) {
    target.set(values, start);
    return;
  }
  for (let x = 0, bit = 0; x < values.length; x++, bit += bits) {
    const at = start + (bit >> 3);
    target[at] = (target[at] as number) | ((values[x] as number) << (8 - bits - (bit & 7)));
  }
}

/** Encodes a header's fields, each given as its size in bytes and its value. */
export function fields(order: "LE" | "BE", ...list: [bytes: number, value: number][]): Buffer {
  const header = Buffer.alloc(list.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of list) at = header[`writeUInt${order}`](Math.round(value), at, bytes);
  return header;
}
