import type { Fax } from "#gen/image_files.js";
import type { LimitName } from "../../../api/limits.js";
import type { Color } from "../../raster/color.js";
import type { LazyImage } from "../../raster/lazy-image.js";
import type { Shape, Size } from "../../raster/raster.js";
import type { WritableFormat } from "./capabilities.js";
import type { Metadata } from "./metadata/keep.js";
import type { PalettePlan } from "./palette/plan.js";
import type { Tags } from "./tags.js";

/** What an ImageOutput asks for, checked against its format. */
export interface Encoding {
  format: WritableFormat;
  /** The ImageOutput's name, for errors. */
  field: string;
  quality: number | undefined;
  background: Color;
  bitsPerSample: number;
  palette: PalettePlan | undefined;
  /** Set if the source stored few colours, and so should the result. */
  paletteSource: { bytesPerPixel: number } | undefined;
  fax: Fax | undefined;
  progressive: boolean;
  lossless: boolean;
  chroma: "4:2:0" | "4:4:4" | undefined;
  effort: number | undefined;
  tags: Tags;
}

export interface OutputFrame {
  image: LazyImage;
  /** The file's, with the page's own over them. */
  tags: Tags;
  /** Milliseconds, in an animation. */
  delay?: number;
}

/** What goes into one file. */
export interface Contents {
  frames: [OutputFrame, ...OutputFrame[]];
  /** Set for an animation; 0 is for ever. */
  plays?: number;
  metadata: Metadata;
}

/** The size and the number of pages are given where they may not be the first page's and all. */
export interface WrittenFile extends Partial<Size> {
  data: Buffer;
  channels: number;
  pages?: number;
}

/** Refuses a page's tag; `problem` continues a sentence that starts with its name. */
export type RefuseTag = (name: string, problem: string) => never;

export interface Writer {
  write(contents: Contents, encoding: Encoding): Promise<WrittenFile>;
  /** Checks what no one tag shows alone, before any pixel is read. */
  check?(frame: { shape: Shape; tags: Tags }, encoding: Encoding, refuse: RefuseTag): void;
  /** A limit that holds for some pages only. */
  pixelLimit?(tags: Tags, encoding: Encoding): LimitName | undefined;
  /** Whether `quality` changes the file. */
  isLossy?(tags: Tags, encoding: Encoding): boolean;
}
