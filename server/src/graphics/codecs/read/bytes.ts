import type { Color } from "../../raster/color.js";

/** Reads opaque colours that are `stride` bytes apart. */
export function colorTable(table: Uint8Array, stride: number, order: "rgb" | "bgr"): Color[] {
  return Array.from({ length: Math.floor(table.length / stride) }, (_, index) => {
    const [first = 0, g = 0, last = 0] = table.subarray(index * stride);
    return order === "rgb" ? { r: first, g, b: last, alpha: 255 } : { r: last, g, b: first, alpha: 255 };
  });
}

export const endsEarly = (): Error => new Error("the file ends early");

/** Throws if the file is shorter than `length`, or with `allowPartial` pads it with zeros. */
export function requireLength(data: Buffer, length: number, allowPartial: boolean): Buffer {
  if (data.length >= length) return data;
  if (!allowPartial) throw endsEarly();
  return Buffer.concat([data], length);
}
