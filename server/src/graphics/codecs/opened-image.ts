import { invalidField } from "../../api/errors.js";
import { checkLimit, type LimitName, type Limits } from "../../api/limits.js";
import type { Color } from "../raster/color.js";
import type { LazyImage } from "../raster/lazy-image.js";
import { type Bits, pixelCount, type Shape, type Size } from "../raster/raster.js";
import { checkSize } from "../raster/size-limits.js";
import type { Format } from "./formats.js";

export interface Timing {
  /** Each frame is shown for this many milliseconds. */
  delays: number[];
  /** The animation plays this many times; 0 means for ever. */
  loop: number;
}

/** An opened image has had only its header read, so that limits can be checked before it is decoded. */
export interface OpenedImage {
  format: Format | undefined;
  /** A generated image has no file. */
  file?: Uint8Array;
  /** This is the index of the frame that the request picked, if it picked one. */
  page?: number;
  /** The shape is that of one frame, after the EXIF orientation has been applied. */
  shape: Omit<Shape, "bits">;
  /** The limits count this size if it is set, as a file may have a larger frame decoded and then cropped. */
  storedSize?: Size;
  /** This is the depth in the file, which may differ from the decoded depth. */
  bitsPerSample: number;
  pages: number;
  /** The timing is set for an animation of which no single frame was picked. */
  timing?: Timing;
  /** This many frames must be decoded to reach the picked one. */
  framesToPicked: number;
  /** This counts the pixels of the images embedded in an SVG, which are decoded with it. */
  embeddedPixels?: number;
  /** This estimates the decoder's working memory. */
  bytesPerPixel: number;
  /** This limit of the decoder applies in addition to `source_pixels`. */
  pixelLimit?: LimitName;
  /** Reads the tags of the picked frame. */
  tags?(): Promise<Record<string, string>>;
  /** Returns the picked frame's palette in the file's order, if the frame stores indexes. */
  palette?(): Color[] | undefined;
  /** Returns the picked frame, or with `animated` every frame. */
  frames(animated: boolean, bits: Bits): Promise<LazyImage[]>;
}

/** Counts the pixels that are decoded to reach the picked frame. */
export const pixelsRead = (source: OpenedImage): number =>
  pixelCount(source.storedSize ?? source.shape) * source.framesToPicked + (source.embeddedPixels ?? 0);

export function checkPage(page: number | undefined, pages: number, field: string): void {
  if (page !== undefined && page >= pages) {
    throw invalidField(`${field}.page`, `is ${page}, but the image's pages are numbered from 0 to ${pages - 1}`);
  }
}

/** Checks the limits for decoding the picked frame, or with `animated` every frame. */
export function checkSource(source: OpenedImage, animated: boolean, what: string, limits: Limits): void {
  const frames = animated ? source.pages : source.framesToPicked;
  const size = source.storedSize ?? source.shape;
  checkSize(size, frames, "source_pixels", what, limits);
  checkLimit(limits, "source_pixels", source.embeddedPixels ?? 0, `the number of pixels in the images within ${what}`);
  if (source.pixelLimit) checkSize(size, frames, source.pixelLimit, what, limits);
}
