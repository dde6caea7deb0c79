import type { Color } from "../../raster/color.js";
import type { Bits, Raster, Shape } from "../../raster/raster.js";
import type { Format } from "../formats.js";
import type { Tag } from "./tags.js";

export interface InputFile {
  data: Buffer;
  format: Format;
  page: number | undefined;
  allowPartial: boolean;
  /** The source's name in errors. */
  field: string;
}

/** The picked page of a file that libvips does not decode. Whatever is thrown about it is the file's fault. */
export interface OpenedFrame {
  shape: Omit<Shape, "bits">;
  /** Default 8. */
  bitsPerSample?: number;
  /** In the file; default 1. */
  pages?: number;
  /** Default 1. */
  framesToPicked?: number;
  tags?: () => Iterable<Tag>[];
  palette?: () => Color[] | undefined;
  /** `bits` is a wish; the result is converted if need be. */
  decode(bits: Bits): Raster | Promise<Raster>;
}
