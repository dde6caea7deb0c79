import type { TextDirection } from "#gen/text_layout.js";
import { BidiLevels, startsRightToLeft } from "./bidi.js";
import { markBreaks } from "./breaks.js";
import type { Content } from "./content.js";
import { Flags, firstIndex, GRAPHEME, INVISIBLE, JOINS, type Range, SAFE_TO_BREAK } from "./flags.js";
import { continues, itemize } from "./itemize.js";
import { markGraphemes } from "./segments.js";
import { ADVANCE, CLUSTER, type ShapedRun, type ShapingContext, STRIDE, shape, UNSAFE_TO_BREAK } from "./shape.js";

/** This many code units are analysed and shaped at a time. */
export const CHUNK_LENGTH = 1024;

/** `end` is the offset before the paragraph's line end, and `next` the offset after it. */
export interface Paragraph extends Range {
  next: number;
  isRightToLeft: boolean;
}

/** A shaped text is analysed and shaped lazily, a chunk at a time, and each chunk only once. */
export class ShapedText implements ShapingContext {
  readonly flags: Flags;
  readonly isVertical: boolean;
  /** This holds the advance of each code unit in an unbroken paragraph. */
  readonly advances: Float32Array;
  readonly runs: ShapedRun[] = [];
  /** The text before this offset has been analysed. */
  private analyzed = 0;
  private readonly paragraphs: Paragraph[] = [];
  private levels: BidiLevels | undefined;
  private readonly lineEnds = /\r\n?|[\n\v\f\u0085\u2028\u2029]/g;

  constructor(
    readonly content: Content,
    private readonly direction: TextDirection,
  ) {
    this.flags = new Flags(content.text.length);
    this.advances = new Float32Array(content.text.length);
    this.isVertical = direction === "TEXT_DIRECTION_TOP_TO_BOTTOM";
  }

  /** Analyses and shapes the text up to and including this offset. */
  analyzeTo(offset: number): void {
    while (this.analyzed <= offset && this.analyzed < this.content.text.length) this.analyzeChunk();
  }

  paragraphAt(offset: number): Paragraph {
    const { paragraphs } = this;
    this.analyzeTo(offset);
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

  private analyzeChunk(): void {
    const { content, flags, analyzed: start } = this;
    let paragraph = this.paragraphs.at(-1);
    if (!paragraph || start === paragraph.next) {
      paragraph = this.paragraphFrom(start);
      this.paragraphs.push(paragraph);
      this.levels = this.isVertical ? undefined : new BidiLevels(content.text, paragraph);
      flags.add(paragraph.end, SAFE_TO_BREAK);
    }
    const range = {
      start,
      end: markGraphemes(content.text, { start, end: paragraph.end }, start + CHUNK_LENGTH, flags),
    };
    this.analyzed = range.end === paragraph.end ? paragraph.next : range.end;
    if (range.end === start) return;
    markBreaks(content, range, paragraph, flags);
    for (const item of itemize(this, range, this.levels?.of(range))) this.add(shape(this, item, paragraph));
  }

  private add(run: ShapedRun): void {
    const { flags } = this;
    const { glyphs, start } = run;
    const before = this.runs.at(-1);
    const isJoined = before?.end === start && flags.has(start, JOINS) && before.script === run.script;
    if (!before || !(isJoined || continues(before, run, this))) flags.add(start, SAFE_TO_BREAK);
    this.runs.push(run);

    // The glyphs are visited in logical order.
    const step = run.level % 2 ? -STRIDE : STRIDE;
    let width = 0;
    for (let glyph = step > 0 ? 0 : glyphs.length - STRIDE; glyph >= 0 && glyph < glyphs.length; glyph += step) {
      const at = (glyphs[glyph + CLUSTER] as number) | 0;
      const isLast = glyph + step < 0 || glyph + step >= glyphs.length;
      const next = isLast ? run.end : (glyphs[glyph + step + CLUSTER] as number) | 0;
      width += glyphs[glyph + ADVANCE] as number;
      if (next === at) continue;
      if (at > start && !glyphs[glyph + UNSAFE_TO_BREAK]) flags.add(at, SAFE_TO_BREAK);
      if (next === at + 1) this.advances[at] = width;
      else this.share(width, at, next);
      width = 0;
    }
  }

  /** Divides a ligature's advance evenly among its graphemes. */
  private share(width: number, start: number, end: number): void {
    const offsets = [start];
    for (let at = start + 1; at < end; at++) {
      if ((this.flags.at(at) & (GRAPHEME | INVISIBLE)) === GRAPHEME) offsets.push(at);
    }
    for (const at of offsets) this.advances[at] = width / offsets.length;
  }
}
