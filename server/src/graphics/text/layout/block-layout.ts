import type { Box } from "./box.js";
import { styleAt } from "./content.js";
import { firstIndex } from "./flags.js";
import { blockSizeOf, type LineBox, lineBoxOf, pitchOf } from "./line-boxes.js";
import { type Line, LineWrapper, TOLERANCE } from "./line-wrapper.js";
import type { ShapedText } from "./shaped-text.js";

const SPACES_IN_TAB = 8;
/** Balancing bisects the width this many times, to find the narrowest that adds no line. */
const BALANCE_STEPS = 12;
/** Shrinking tries this many font sizes for each pixel. */
const SIZE_STEPS = 4;

/** Fills a box with lines at one font size. */
export class BlockLayout {
  /** This is the ratio of `size` to the style's size. */
  private readonly scale: number;
  private readonly wrapper: LineWrapper;
  /** A line may be this long, in pixels before shrinking. */
  private readonly maxWidth: number;
  /** This counts the lines of all the boxes filled so far. */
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
    this.maxWidth = box.inlineSize / this.scale;
    const stops = box.tabStops.map((stop) => stop / this.scale);
    this.wrapper = new LineWrapper(shaped, (pen) => {
      const past = pen + 1e-4;
      return (
        stops[firstIndex(stops.length, (at) => (stops[at] as number) > past)] ?? (Math.floor(past / tab) + 1) * tab
      );
    });
  }

  /** Returns a layout at the largest size at which the text fits, or else at the minimum size. */
  static shrinkToFit(shaped: ShapedText, box: Box): BlockLayout {
    const { size } = shaped.content.base;
    const full = new BlockLayout(shaped, box, size);
    if (!box.minSize || full.fitsAll()) return full;
    const largest = Math.ceil(size * SIZE_STEPS) - 1;
    const count = Math.max(largest - Math.floor(box.minSize * SIZE_STEPS), 0);
    const blockLayout = (step: number) =>
      new BlockLayout(shaped, box, step < count ? (largest - step) / SIZE_STEPS : box.minSize);
    return blockLayout(firstIndex(count, (step) => blockLayout(step).fitsAll()));
  }

  fill(start: number): LineBox[] {
    const { box } = this;
    let lineBoxes: LineBox[] = [];
    for (const lineBox of this.lineBoxesFrom(start)) {
      this.shaped.content.checkLines(++this.lines);
      lineBoxes.push(lineBox);
    }
    if (box.balance) {
      const balanced = this.balanced(lineBoxes);
      // Large spans may have moved to more lines.
      if (blockSizeOf(balanced, box.lineGap) <= box.blockSize + TOLERANCE) lineBoxes = balanced;
    }
    const last = lineBoxes.at(-1);
    if (last && box.ellipsis && !isBlankFrom(this.shaped, last.line.next)) last.line = this.withEllipsis(last.line);
    return lineBoxes;
  }

  private *lineBoxesFrom(start: number): Generator<LineBox> {
    const { box, shaped } = this;
    const max = box.maxLines ?? Number.POSITIVE_INFINITY;
    for (let at = start, top = 0, count = 0; at < shaped.content.text.length && count < max; count++) {
      const lineBox = this.lineBoxOf(this.wrapper.lineFrom(at, this.maxWidth));
      if (top + lineBox.above + lineBox.below > box.blockSize + TOLERANCE) return;
      yield lineBox;
      top += pitchOf(lineBox, box.lineGap);
      at = lineBox.line.next;
    }
  }

  private lineBoxOf(line: Line): LineBox {
    return lineBoxOf(line, this.shaped, this.scale, this.box.lineHeight);
  }

  private fitsAll(): boolean {
    let next = 0;
    for (const { line } of this.lineBoxesFrom(0)) {
      if (line.isSplit || line.width > this.maxWidth + TOLERANCE) return false;
      next = line.next;
    }
    return isBlankFrom(this.shaped, next);
  }

  /** Evens out the lines of each paragraph, except one that continues beyond the box. */
  private balanced(lineBoxes: LineBox[]): LineBox[] {
    const paragraphs: Line[][] = [];
    for (const { line } of lineBoxes) {
      if (paragraphs.at(-1)?.[0]?.paragraph === line.paragraph) paragraphs.at(-1)?.push(line);
      else paragraphs.push([line]);
    }
    return paragraphs.flatMap((lines) => this.balanceParagraph(lines)).map((line) => this.lineBoxOf(line));
  }

  private balanceParagraph(lines: Line[]): Line[] {
    const { start, paragraph } = lines[0] as Line;
    if (lines.length < 2 || lines.at(-1)?.next !== paragraph.next) return lines;
    const splitsOf = (some: Line[]) => some.filter(({ isSplit }) => isSplit).length;
    let [best, tooNarrow, enough] = [lines, 0, this.maxWidth];
    for (let step = 0; step < BALANCE_STEPS; step++) {
      const maxWidth = (tooNarrow + enough) / 2;
      const tried: Line[] = [];
      let at = start;
      while (at < paragraph.next && tried.length < lines.length) {
        const line = this.wrapper.lineFrom(at, maxWidth);
        tried.push(line);
        at = line.next;
      }
      const isAsGood = at === paragraph.next && tried[0]?.start === start && splitsOf(tried) <= splitsOf(lines);
      if (isAsGood) [best, enough] = [tried, maxWidth];
      else tooNarrow = maxWidth;
    }
    return best;
  }

  /** The ellipsis is left out if not even one grapheme fits beside it. */
  private withEllipsis(line: Line): Line {
    const style = styleAt(this.shaped.content, Math.max(line.start, line.end - 1));
    const ellipsis = this.wrapper.ending(this.box.ellipsis, style, line.paragraph.isRightToLeft);
    const shortened = this.wrapper.lineFrom(line.start, this.maxWidth, ellipsis);
    return shortened.width <= this.maxWidth + TOLERANCE ? shortened : line;
  }
}

/** Returns the offset of the next character that is not blank, or else the text's length. */
export function firstVisible({ content: { text } }: ShapedText, start: number): number {
  const visible = /[^\s\p{Cc}\p{Default_Ignorable_Code_Point}]/gu;
  visible.lastIndex = start;
  return visible.exec(text)?.index ?? text.length;
}

const isBlankFrom = (shaped: ShapedText, start: number) => firstVisible(shaped, start) === shaped.content.text.length;
