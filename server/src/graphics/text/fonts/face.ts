import * as hb from "harfbuzzjs";
import type { Bounds } from "#gen/drawing.js";
import { PairShaperCache } from "../pair-shaper/cache.js";
import type { PairShaper } from "../pair-shaper/pair-shaper.js";
import { LAYOUT_TABLES } from "../pair-shaper/rules.js";
import { pngGlyph } from "./png-glyph.js";
import { readTables, type Tables } from "./tables.js";

/** A family with no italic is slanted by 12°. */
const SYNTHETIC_SLANT = 0.21;
/** An array is slow if it starts with a hole. */
const PREALLOCATED_GLYPHS = 2048;

/** The metrics are in ems, and `top` is measured down from the baseline. */
export interface DecorationMetrics {
  top: number;
  thickness: number;
}

/** A loaded font is one file in memory, which all its weights share. */
export interface LoadedFont {
  file: hb.Face;
  table: Tables;
}

export function loadFont(data: Uint8Array): LoadedFont {
  return {
    file: new hb.Face(new hb.Blob(data)),
    table: readTables(data, ["hhea", "maxp", "OS/2", "sbix", "CBDT", "CBLC", ...LAYOUT_TABLES]),
  };
}

const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cc}]/gu;

export const visibleCodePoints = (text: string): number[] =>
  Array.from(text.replace(INVISIBLE, ""), (character) => character.codePointAt(0) as number);

/** A face is one font at one weight and slant. HarfBuzz works in font units, with y upwards. */
export class Face {
  readonly font: hb.Font;
  readonly unitsPerEm: number;
  /** The ascent and the descent are in ems, are both positive, and come from the hhea table. */
  readonly ascent: number;
  readonly descent: number;
  /**
   * harfbuzzjs reads no vertical metrics: in a column it gives each glyph one em, with the ascender at the top. Raised by
   * this many font units, the font's typographic box is centred in that em.
   */
  readonly columnRaise: number;
  readonly underline: DecorationMetrics;
  readonly strikeThrough: DecorationMetrics;
  /** If set, the font has colour glyphs. */
  readonly isColored: boolean;
  /** A renderer must add this much x for each unit of y above the baseline. */
  readonly slant: number;
  private readonly hasBitmaps: boolean;
  private readonly table: Tables;
  /** This caches each glyph's ink bounds, or null for a blank glyph. */
  private readonly inks: (Bounds | null | undefined)[];

  constructor(
    { file, table }: LoadedFont,
    weight: number,
    isSlanted: boolean,
    private readonly pairShapers = new PairShaperCache(),
  ) {
    this.table = table;
    this.inks = new Array(Math.min(table("maxp").readUInt16BE(4), PREALLOCATED_GLYPHS)).fill(undefined);
    this.font = new hb.Font(file);
    this.font.setVariations([new hb.Variation("wght", weight)]);
    this.unitsPerEm = file.upem;
    this.hasBitmaps = file.hasColorPng();
    this.isColored = file.hasColorPaint() || file.hasColorLayers() || this.hasBitmaps;
    this.slant = isSlanted && !this.isColored ? SYNTHETIC_SLANT : 0;

    const header = table("hhea");
    const { ascender, descender } = this.font.hExtents();
    const [above, below] = header.readInt16BE(4)
      ? [header.readInt16BE(4), header.readInt16BE(6)]
      : [ascender, descender];
    this.ascent = Math.abs(above) / file.upem;
    this.descent = Math.abs(below) / file.upem;
    const os2 = table("OS/2");
    const typographic = os2.length >= 72 && os2.readInt16BE(68);
    const middle = (typographic ? typographic - Math.abs(os2.readInt16BE(70)) : ascender + descender) / 2;
    this.columnRaise = ascender - middle - file.upem / 2;
    const decoration = (offset: hb.MetricsTag, size: hb.MetricsTag, defaultTop: number) => ({
      top: -(this.font.getMetricPosition(offset) ?? 0) / file.upem || defaultTop,
      thickness: Math.abs(this.font.getMetricPosition(size) ?? 0) / file.upem || 0.05,
    });
    this.underline = decoration(hb.MetricsTag.UNDERLINE_OFFSET, hb.MetricsTag.UNDERLINE_SIZE, 0.1);
    this.strikeThrough = decoration(hb.MetricsTag.STRIKEOUT_OFFSET, hb.MetricsTag.STRIKEOUT_SIZE, -0.3);
  }

  has(codePoint: number): boolean {
    return Boolean(this.font.nominalGlyph(codePoint));
  }

  /** Tells whether the face has every character of this text that needs a glyph. */
  hasAll(text: string): boolean {
    return visibleCodePoints(text).every((point) => this.has(point));
  }

  /** Returns the ink bounds in ems from the origin, slanted and with y downwards, or undefined for a blank glyph. */
  ink(glyph: number): Bounds | undefined {
    if (this.inks[glyph] === undefined) this.inks[glyph] = this.measure(glyph) ?? null;
    return this.inks[glyph] ?? undefined;
  }

  /** This is the fast path for shaping Latin text, if the font allows it. */
  get pairShaper(): PairShaper | undefined {
    return this.pairShapers.of(this.font, this.table);
  }

  /** Returns the glyph's PNG, if the font has bitmap glyphs. */
  bitmap(glyph: number): ReturnType<typeof pngGlyph> {
    return this.hasBitmaps ? pngGlyph(this.font, this.table, glyph) : undefined;
  }

  private measure(glyph: number): Bounds | undefined {
    const box = this.bitmap(glyph)?.box ?? this.font.glyphExtents(glyph);
    if (!box?.width || !box.height) return undefined;
    const [top, bottom] = [-box.yBearing / this.unitsPerEm, -(box.yBearing + box.height) / this.unitsPerEm];
    const [left, right] = [box.xBearing / this.unitsPerEm, (box.xBearing + box.width) / this.unitsPerEm];
    return { left: left - bottom * this.slant, top, right: right - top * this.slant, bottom };
  }
}
