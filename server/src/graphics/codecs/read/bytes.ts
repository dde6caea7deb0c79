import type { Color } from "../../raster/color.js";

/** Opaque colours that are `stride` bytes apart, with red first or last. */
export function colorTable(table: Uint8Array, stride: number, order: "rgb" | "bgr"): Color[] {
  return Array.from({ length: Math.floor(table.length / stride) }, (_, index) => {
    const [first = 0, g = 0, last = 0] = table.subarray(index * stride);
    return order === "rgb" ? { r: first, g, b: last, alpha: 255 } : { r: last, g, b: first, alpha: 255 };
  });
}

export const endsEarly = (): Error => new Error("the file ends early");

/** The file, if it has `length` bytes; with `allowPartial`, those that it lacks are 0. */
export function requireLength(data: Buffer, length: number, allowPartial: boolean): Buffer {
  if (data.length >= length) return data;
  if (!allowPartial) throw endsEarly();
  return Buffer.concat([data], length);
}
