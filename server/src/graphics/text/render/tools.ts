import type { ImageSource } from "#gen/image_files.js";
import type { TaskContext } from "../../../platform/workers/protocol.js";
import type { Bits, Raster, Shape } from "../../raster/raster.js";
import type { LayoutTools } from "../typeset.js";
import type { GlyphCache } from "./glyph-cache.js";

export interface RenderTools extends LayoutTools, TaskContext {
  glyphCache: GlyphCache;
  /** Opens a paint's image, and checks it against the limits. */
  openImage(
    source: ImageSource,
    field: string,
    bits: Bits,
  ): Promise<{ shape: Shape; memoryBytes: number; pixels(): Promise<Raster> }>;
}
