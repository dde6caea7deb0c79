// What the layout hands to the renderers. Lengths are pixels, with y downwards.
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
  /** Where its outline's origin goes. */
  x: number;
  y: number;
  /** What it stands for. Of several glyphs for one piece of text, only one has it. */
  text: string;
}

/** Glyphs of one line that share a font and a look. */
export interface GlyphRun {
  face: Face;
  size: number;
  widthScale: number;
  /** The index of its span; undefined if the text has no spans. */
  span: number | undefined;
  /** From left to right, or downwards. Spaces are among them. */
  glyphs: Glyph[];
}

/** An underline or a strike-through. */
export interface Decoration extends Bounds {
  span: number | undefined;
}

export interface Typeset {
  layout: Layout;
  /** Worked out when asked for, line by line. */
  positionedRuns(): { runs: GlyphRun[]; decorations: Decoration[] };
}
