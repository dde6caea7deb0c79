import type { Box } from "./box.js";
import { lookAt } from "./content.js";
import { firstIndex } from "./flags.js";
import { depthOf, pitchOf, type Row, rowOf } from "./rows.js";
import type { ShapedText } from "./shaped-text.js";
import { type Line, TOLERANCE, Wrapper } from "./wrapper.js";

const SPACES_IN_TAB = 8;
/** Halvings of the width in search of the narrowest that adds no line. */
const BALANCE_STEPS = 12;
/** Sizes that shrinking tries, for each pixel. */
const SIZE_STEPS = 4;

/** Fills a box with lines at one size. */
export class Filler {
  /** The size, as a part of the style's. */
  readonly scale: number;
  private readonly wrapper: Wrapper;
  /** Along a line, before shrinking. */
  private readonly room: number;
  /** In all the boxes that it has filled. */
  private lines = 0;

  constructor(
    private readonly shaped: ShapedText,
    private readonly box: Box,
    readonly size: number,
  ) {
    const { base, widthScale } = shaped.content;
    const { font, unitsPerEm } = base.stack.primary;
    const space = font.glyphHAdvance(font.nominalGlyph(32) ?? 0) / unitsPerEm || 0.25;
    const tab = SPACES_IN_TAB * space * base.size * (box.isVertical ? 1 : widthScale);
    this.scale = size / base.size;
    this.room = box.length / this.scale;
    const stops = box.tabStops.map((stop) => stop / this.scale);
    this.wrapper = new Wrapper(shaped, (pen) => {
      const past = pen + 1e-4;
      return (
        stops[firstIndex(stops.length, (at) => (stops[at] as number) > past)] ?? (Math.floor(past / tab) + 1) * tab
      );
    });
  }

  /** At the largest size at which the text fits, or else the least. */
  static shrunk(shaped: ShapedText, box: Box): Filler {
    const { size } = shaped.content.base;
    const full = new Filler(shaped, box, size);
    if (!box.minSize || full.holdsAll()) return full;
    const largest = Math.ceil(size * SIZE_STEPS) - 1;
    const count = Math.max(largest - Math.floor(box.minSize * SIZE_STEPS), 0);
    const filler = (step: number) =>
      new Filler(shaped, box, step < count ? (largest - step) / SIZE_STEPS : box.minSize);
    return filler(firstIndex(count, (step) => filler(step).holdsAll()));
  }

  fill(start: number): Row[] {
    const { box } = this;
    let rows: Row[] = [];
    for (const row of this.rowsFrom(start)) {
      this.shaped.content.checkLines(++this.lines);
      rows.push(row);
    }
    if (box.balance) {
      const balanced = this.balanced(rows);
      // Large spans may have moved to more lines.
      if (depthOf(balanced, box.lineGap) <= box.depth + TOLERANCE) rows = balanced;
    }
    const last = rows.at(-1);
    if (last && box.ellipsis && !isBlankFrom(this.shaped, last.line.next)) last.line = this.withEllipsis(last.line);
    return rows;
  }

  private *rowsFrom(start: number): Generator<Row> {
    const { box, shaped } = this;
    const most = box.maxLines ?? Number.POSITIVE_INFINITY;
    for (let at = start, top = 0, count = 0; at < shaped.content.text.length && count < most; count++) {
      const row = this.rowOf(this.wrapper.lineFrom(at, this.room));
      if (top + row.above + row.below > box.depth + TOLERANCE) return;
      yield row;
      top += pitchOf(row, box.lineGap);
      at = row.line.next;
    }
  }

  private rowOf(line: Line): Row {
    return rowOf(line, this.shaped, this.scale, this.box.lineHeight);
  }

  private holdsAll(): boolean {
    let next = 0;
    for (const { line } of this.rowsFrom(0)) {
      if (line.isSplit || line.width > this.room + TOLERANCE) return false;
      next = line.next;
    }
    return isBlankFrom(this.shaped, next);
  }

  /** A paragraph that goes on beyond the box stays as it is. */
  private balanced(rows: Row[]): Row[] {
    const paragraphs: Line[][] = [];
    for (const { line } of rows) {
      if (paragraphs.at(-1)?.[0]?.paragraph === line.paragraph) paragraphs.at(-1)?.push(line);
      else paragraphs.push([line]);
    }
    return paragraphs.flatMap((lines) => this.evened(lines)).map((line) => this.rowOf(line));
  }

  private evened(lines: Line[]): Line[] {
    const { start, paragraph } = lines[0] as Line;
    if (lines.length < 2 || lines.at(-1)?.next !== paragraph.next) return lines;
    const splitsOf = (some: Line[]) => some.filter(({ isSplit }) => isSplit).length;
    let [best, tooNarrow, enough] = [lines, 0, this.room];
    for (let step = 0; step < BALANCE_STEPS; step++) {
      const room = (tooNarrow + enough) / 2;
      const tried: Line[] = [];
      let at = start;
      while (at < paragraph.next && tried.length < lines.length) {
        const line = this.wrapper.lineFrom(at, room);
        tried.push(line);
        at = line.next;
      }
      const isAsGood = at === paragraph.next && tried[0]?.start === start && splitsOf(tried) <= splitsOf(lines);
      if (isAsGood) [best, enough] = [tried, room];
      else tooNarrow = room;
    }
    return best;
  }

  /** It is left out where not even one grapheme fits beside it. */
  private withEllipsis(line: Line): Line {
    const look = lookAt(this.shaped.content, Math.max(line.start, line.end - 1));
    const ellipsis = this.wrapper.ending(this.box.ellipsis, look, line.paragraph.isRightToLeft);
    const shortened = this.wrapper.lineFrom(line.start, this.room, ellipsis);
    return shortened.width <= this.room + TOLERANCE ? shortened : line;
  }
}

/** The next character that is not blank; or else the text's end. */
export function firstVisible({ content: { text } }: ShapedText, start: number): number {
  const visible = /[^\s\p{Cc}\p{Default_Ignorable_Code_Point}]/gu;
  visible.lastIndex = start;
  return visible.exec(text)?.index ?? text.length;
}

const isBlankFrom = (shaped: ShapedText, start: number) => firstVisible(shaped, start) === shaped.content.text.length;
