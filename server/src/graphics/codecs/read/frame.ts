import type { Color } from "../../raster/color.js";
import type { Bits, Raster, Shape, Size } from "../../raster/raster.js";
import type { Format } from "../formats.js";
import type { Tag } from "./tags.js";

export interface InputFile {
  data: Buffer;
  format: Format;
  page: number | undefined;
  allowPartial: boolean;
  /** The samples are left as they are stored, and not converted to sRGB. */
  ignoreColorProfile: boolean;
  /** Errors name the source by this field. */
  field: string;
}

/** This is the picked frame of a file that libvips does not decode. Any error from it becomes IMAGE_UNREADABLE. */
export interface OpenedFrame {
  shape: Omit<Shape, "bits">;
  storedSize?: Size;
  /** The default is 8. */
  bitsPerSample?: number;
  /** The file has this many frames; the default is 1. */
  pages?: number;
  /** The default is 1. */
  framesToPicked?: number;
  tags?: () => Iterable<Tag>[];
  palette?: () => Color[] | undefined;
  /** `bits` is only a hint; the caller converts a result of another depth. */
  decode(bits: Bits): Raster | Promise<Raster>;
}
