import { invalidField } from "../../api/errors.js";
import { checkLimit, type LimitName, type Limits } from "../../api/limits.js";
import type { Color } from "../raster/color.js";
import type { LazyImage } from "../raster/lazy-image.js";
import { type Bits, pixelCount, type Shape } from "../raster/raster.js";
import { checkSize } from "../raster/size-limits.js";
import type { Format } from "./formats.js";

export interface Timing {
  /** Milliseconds, for each frame. */
  delays: number[];
  /** How often it plays; 0 is for ever. */
  loop: number;
}

/** A picture of which only the header has been read. */
export interface OpenedImage {
  format: Format | undefined;
  /** The file, if it is one. */
  file?: Uint8Array;
  /** Set if one was picked. */
  page?: number;
  /** Upright, of one page. */
  shape: Omit<Shape, "bits">;
  /** As stored. */
  bitsPerSample: number;
  pages: number;
  /** Set if it is an animation and no one frame was picked. */
  timing?: Timing;
  /** How many frames must be decoded to reach the picked one. */
  framesToPicked: number;
  /** Of the pictures that an SVG holds, which are decoded with it. */
  embeddedPixels?: number;
  /** The decoder's own memory. */
  bytesPerPixel: number;
  /** The decoder's own limit, which holds as well as `source_pixels`. */
  pixelLimit?: LimitName;
  /** Of the picked page. */
  tags?(): Promise<Record<string, string>>;
  /** The picked page's colours in the file's order, if it stores indexes. */
  palette?(): Color[] | undefined;
  /** The picked page, or with `animated` every frame. */
  frames(animated: boolean, bits: Bits): Promise<LazyImage[]>;
}

/** What decoding the picked page reads. */
export const pixelsRead = (source: OpenedImage): number =>
  pixelCount(source.shape) * source.framesToPicked + (source.embeddedPixels ?? 0);

export function checkPage(page: number | undefined, pages: number, field: string): void {
  if (page !== undefined && page >= pages) {
    throw invalidField(`${field}.page`, `is ${page}, but the image's pages are numbered from 0 to ${pages - 1}`);
  }
}

/** Checks what decoding the picked page, or with `animated` every frame, would read. */
export function checkSource(source: OpenedImage, animated: boolean, what: string, limits: Limits): void {
  const frames = animated ? source.pages : source.framesToPicked;
  checkSize(source.shape, frames, "source_pixels", what, limits);
  checkLimit(limits, "source_pixels", source.embeddedPixels ?? 0, `the number of pixels in the images within ${what}`);
  if (source.pixelLimit) checkSize(source.shape, frames, source.pixelLimit, what, limits);
}
