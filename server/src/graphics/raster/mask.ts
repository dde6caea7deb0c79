import { type Area, pixelCount } from "./raster.js";

/** Paints the pixels from `left` up to `right` in one row of an image. `coverage` is above 0, and at most 1. */
export type Brush = (y: number, left: number, right: number, coverage: number) => void;

/** A region passes a shape's pixels to a brush. It passes each once, and only those within the image. */
export type Region = (brush: Brush) => void;

/** A mask holds a shape's coverage of each pixel of an area, from 0 to 255. */
export interface Mask extends Area {
  data: Buffer;
  /** This many bytes lie between the starts of two rows. */
  stride: number;
}

/** The mask must lie within the image. */
export function maskRegion({ left, top, width, height, data, stride }: Mask): Region {
  const words = new DataView(data.buffer, data.byteOffset, data.length);
  return (brush) => {
    for (let y = 0; y < height; y++) {
      const row = y * stride;
      for (let at = row, last = row + width; at < last; ) {
        // Most of a mask is empty, and is skipped four pixels at a time.
        while (at + 4 < last && words.getInt32(at) === 0) at += 4;
        const start = at;
        const coverage = data[at++] as number;
        while (at < last && data[at] === coverage) at++;
        if (coverage) brush(top + y, left + start - row, left + at - row, coverage / 255);
      }
    }
  };
}

export const emptyMask = (area: Area): Mask => ({ ...area, data: Buffer.alloc(pixelCount(area)), stride: area.width });

/** "add" leaves no seam between shapes that touch, and "unite" keeps the edges that they share smooth. */
export type Merge = "add" | "unite" | "remove";

/** Moves `source` by (dx, dy), and merges the part that lies within `target`. */
export function mergeMask(target: Mask, source: Mask, dx: number, dy: number, merge: Merge): void {
  const [left, top] = [source.left + dx - target.left, source.top + dy - target.top];
  const [first, end] = [Math.max(left, 0), Math.min(left + source.width, target.width)];
  const [into, from] = [target.data, source.data];
  for (let y = Math.max(top, 0); y < Math.min(top + source.height, target.height); y++) {
    let read = (y - top) * source.stride + first - left;
    for (let at = y * target.stride + first, last = at + end - first; at < last; at++) {
      const coverage = from[read++] as number;
      if (!coverage) continue;
      const old = into[at] as number;
      if (merge === "add") into[at] = Math.min(old + coverage, 255);
      else into[at] = merge === "unite" ? Math.max(old, coverage) : Math.max(old - coverage, 0);
    }
  }
}
