import type { Area } from "./raster.js";

/** Paints the pixels from `left` up to `right` in one row of a picture. `coverage` is above 0, and at most 1. */
export type Brush = (y: number, left: number, right: number, coverage: number) => void;

/** Hands a shape's pixels to a brush: each once, and only those within the picture. */
export type Region = (brush: Brush) => void;

/** How much of each pixel of an area a shape covers, from 0 to 255. */
export interface Mask extends Area {
  data: Buffer;
  /** Bytes from one row to the next. */
  stride: number;
}

/** The mask must lie within the picture. */
export function maskRegion({ left, top, width, height, data, stride }: Mask): Region {
  return (brush) => {
    for (let y = 0; y < height; y++) {
      for (let start = 0, end = 0; start < width; start = end) {
        const coverage = data[y * stride + start] as number;
        while (end < width && data[y * stride + end] === coverage) end++;
        if (coverage) brush(top + y, left + start, left + end, coverage / 255);
      }
    }
  };
}
