// The layout hands these types to the renderers. Lengths are pixels, with y downwards.
import type { Bounds } from "#gen/drawing.js";
import type { Layout } from "#gen/text_layout.js";
import type { Limits } from "../../api/limits.js";
import type { Face } from "./fonts/face.js";
import type { Fonts } from "./fonts/fonts.js";

export interface LayoutTools {
  fonts: Fonts;
  limits: Limits;
}

export interface Glyph {
  id: number;
  /** This is the position of the glyph's origin. */
  x: number;
  y: number;
  /** This is the text that the glyph stands for. In a cluster of several glyphs, only one has it. */
  text: string;
}

/** A glyph run holds glyphs of one line that share a font and a style. */
export interface GlyphRun {
  face: Face;
  size: number;
  widthScale: number;
  /** This is the index of the run's span, or undefined if the text has no spans. */
  span: number | undefined;
  /** The glyphs are in visual order, and include spaces. */
  glyphs: Glyph[];
}

/** A decoration is an underline or a strike-through. */
export interface Decoration extends Bounds {
  span: number | undefined;
}

export interface Typeset {
  layout: Layout;
  /** The runs are computed on demand, line by line. */
  positionedRuns(): { runs: GlyphRun[]; decorations: Decoration[] };
}
