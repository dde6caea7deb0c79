import type { TextDirection } from "#gen/text_layout.js";
import { Levels, startsRightToLeft } from "./bidi.js";
import { markBreaks } from "./breaks.js";
import type { Content } from "./content.js";
import { CLEAN_CUT, Flags, firstIndex, GRAPHEME, INVISIBLE, JOINS, type Range } from "./flags.js";
import { continues, itemize } from "./items.js";
import { markGraphemes } from "./segments.js";
import { ADVANCE, AT, IS_TIED, type Piece, type Source, STRIDE, shape } from "./shape.js";

/** How many units are studied at a time. */
export const STRETCH = 1024;

/** `end` is before its line end, and `next` after it. */
export interface Paragraph extends Range {
  next: number;
  isRightToLeft: boolean;
}

/** A text that is studied and shaped only as far as it is asked for, and only once. */
export class ShapedText implements Source {
  readonly flags: Flags;
  readonly isVertical: boolean;
  /** The room that each unit takes in an unbroken paragraph. */
  readonly advances: Float32Array;
  readonly pieces: Piece[] = [];
  /** All before this is known. */
  private studied = 0;
  private readonly paragraphs: Paragraph[] = [];
  private levels: Levels | undefined;
  private readonly lineEnds = /\r\n?|[\n\v\f\u0085\u2028\u2029]/g;

  constructor(
    readonly content: Content,
    private readonly direction: TextDirection,
  ) {
    this.flags = new Flags(content.text.length);
    this.advances = new Float32Array(content.text.length);
    this.isVertical = direction === "TEXT_DIRECTION_TOP_TO_BOTTOM";
  }

  /** Makes all up to this offset known, itself included. */
  reach(offset: number): void {
    while (this.studied <= offset && this.studied < this.content.text.length) this.studyMore();
  }

  paragraphAt(offset: number): Paragraph {
    const { paragraphs } = this;
    this.reach(offset);
    const index = firstIndex(paragraphs.length, (at) => (paragraphs[at] as Paragraph).next > offset);
    return paragraphs[index] ?? this.paragraphFrom(offset);
  }

  private paragraphFrom(start: number): Paragraph {
    const { text } = this.content;
    this.lineEnds.lastIndex = start;
    const found = this.lineEnds.exec(text);
    const end = found?.index ?? text.length;
    const isRightToLeft =
      this.direction === "TEXT_DIRECTION_UNSPECIFIED"
        ? startsRightToLeft(text.slice(start, end))
        : this.direction === "TEXT_DIRECTION_RIGHT_TO_LEFT";
    return { start, end, next: end + (found?.[0].length ?? 0), isRightToLeft };
  }

  private studyMore(): void {
    const { content, flags, studied: start } = this;
    let paragraph = this.paragraphs.at(-1);
    if (!paragraph || start === paragraph.next) {
      paragraph = this.paragraphFrom(start);
      this.paragraphs.push(paragraph);
      this.levels = this.isVertical ? undefined : new Levels(content.text, paragraph);
      flags.add(paragraph.end, CLEAN_CUT);
    }
    const range = { start, end: markGraphemes(content.text, { start, end: paragraph.end }, start + STRETCH, flags) };
    this.studied = range.end === paragraph.end ? paragraph.next : range.end;
    if (range.end === start) return;
    markBreaks(content, range, paragraph, flags);
    for (const item of itemize(this, range, this.levels?.of(range))) this.add(shape(this, item, paragraph));
  }

  private add(piece: Piece): void {
    const { flags } = this;
    const { glyphs, start } = piece;
    const before = this.pieces.at(-1);
    const isJoined = before?.end === start && flags.has(start, JOINS) && before.script === piece.script;
    if (!before || !(isJoined || continues(before, piece, this))) flags.add(start, CLEAN_CUT);
    this.pieces.push(piece);

    // In the order of reading.
    const step = piece.level % 2 ? -STRIDE : STRIDE;
    let width = 0;
    for (let glyph = step > 0 ? 0 : glyphs.length - STRIDE; glyph >= 0 && glyph < glyphs.length; glyph += step) {
      const at = (glyphs[glyph + AT] as number) | 0;
      const isLast = glyph + step < 0 || glyph + step >= glyphs.length;
      const next = isLast ? piece.end : (glyphs[glyph + step + AT] as number) | 0;
      width += glyphs[glyph + ADVANCE] as number;
      if (next === at) continue;
      if (at > start && !glyphs[glyph + IS_TIED]) flags.add(at, CLEAN_CUT);
      if (next === at + 1) this.advances[at] = width;
      else this.share(width, at, next);
      width = 0;
    }
  }

  /** Among the graphemes of a ligature. */
  private share(width: number, start: number, end: number): void {
    const places = [start];
    for (let at = start + 1; at < end; at++) {
      if ((this.flags.at(at) & (GRAPHEME | INVISIBLE)) === GRAPHEME) places.push(at);
    }
    for (const at of places) this.advances[at] = width / places.length;
  }
}
