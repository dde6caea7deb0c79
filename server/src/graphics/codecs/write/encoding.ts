import type { Fax } from "#gen/image_files.js";
import type { LimitName } from "../../../api/limits.js";
import type { Color } from "../../raster/color.js";
import type { LazyImage } from "../../raster/lazy-image.js";
import type { Shape, Size } from "../../raster/raster.js";
import type { WritableFormat } from "./capabilities.js";
import type { Metadata } from "./metadata/keep.js";
import type { PalettePlan } from "./palette/plan.js";
import type { Tags } from "./tags.js";

/** An encoding is what an ImageOutput asks for, checked against its format. */
export interface Encoding {
  format: WritableFormat;
  /** Errors name the ImageOutput by this field. */
  field: string;
  quality: number | undefined;
  background: Color;
  bitsPerSample: number;
  palette: PalettePlan | undefined;
  /** This is set if the source stored few colours, in which case the result should too. */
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
  /** These are the file's tags, overridden by the frame's own. */
  tags: Tags;
  /** In an animation, the frame is shown for this many milliseconds. */
  delay?: number;
}

export interface Contents {
  frames: [OutputFrame, ...OutputFrame[]];
  /** An animation plays this many times; 0 means for ever. It is undefined for other files. */
  plays?: number;
  metadata: Metadata;
}

/** A writer sets the size and `pages` only if they may differ from the first frame's size and the frame count. */
export interface WrittenFile extends Partial<Size> {
  data: Buffer;
  channels: number;
  pages?: number;
}

/** Refuses a frame's tag; `problem` continues a sentence that starts with the tag's name. */
export type RefuseTag = (name: string, problem: string) => never;

export interface Writer {
  write(contents: Contents, encoding: Encoding): Promise<WrittenFile>;
  /** Checks the combination of tags, before any pixel is read. */
  check?(frame: { shape: Shape; tags: Tags }, encoding: Encoding, refuse: RefuseTag): void;
  /** Returns a limit that applies only to some frames. */
  pixelLimit?(tags: Tags, encoding: Encoding): LimitName | undefined;
  /** Tells whether `quality` changes the file. */
  isLossy?(tags: Tags, encoding: Encoding): boolean;
}
