import { getOrInsert } from "../../../lib/get-or-insert.js";
import { reorder } from "./bidi.js";
import { asOneLine, type ResolvedStyle, styleAt } from "./content.js";
import { BREAK, GRAPHEME, HANGS, HYPHEN, type Range, TAB } from "./flags.js";
import { type NextTabStop, type RunSlice, slicesOf, widthOf } from "./run-slices.js";
import { type Paragraph, ShapedText } from "./shaped-text.js";

/** The tolerance lets the same advances still fit when they are summed in another order. */
export const TOLERANCE = 1e-7;
/** A line is expected to lose at most this many ems when it is reshaped by itself. */
const SLACK = 0.3;

/** A line's range excludes the spaces at which it broke. Its lengths are those before any shrinking. */
export interface Line extends Range {
  /** The next line starts at this offset. */
  next: number;
  paragraph: Paragraph;
  /** The slices are in visual order. */
  slices: RunSlice[];
  width: number;
  /** This is a hyphen, an ellipsis or empty. */
  ending: string;
  /** If set, the line ends inside a word that was too long for it. */
  isSplit: boolean;
}

export interface Ending {
  text: string;
  slices: RunSlice[];
}

/** Breaks a text into lines greedily, so that each is as long as fits. */
export class LineWrapper {
  private readonly slack: number;
  private readonly hyphens = new Map<ResolvedStyle, Ending>();

  constructor(
    private readonly shaped: ShapedText,
    private readonly nextTabStop: NextTabStop,
  ) {
    const { styles, widthScale } = shaped.content;
    const slackOf = ({ size, letterSpacing }: ResolvedStyle) => SLACK * size * widthScale + Math.max(letterSpacing, 0);
    this.slack = styles.reduce((max, style) => Math.max(max, slackOf(style)), 0);
  }

  /** The line has at least one grapheme, even if that is too wide. */
  lineFrom(start: number, maxWidth: number, ellipsis?: Ending): Line {
    const paragraph = this.shaped.paragraphAt(start);
    const max = maxWidth + this.slack - (ellipsis ? widthOf(ellipsis.slices) : 0);
    const { breaks, reached } = this.scan(start, paragraph.end, max, !ellipsis);
    const whole = (next: number) => this.lineTo(start, next, paragraph, ellipsis ?? this.hyphenBefore(next));
    const split = (next: number) => ({
      ...this.lineTo(start, next, paragraph, ellipsis),
      isSplit: next < paragraph.end,
    });
    const line =
      lastThatFits(breaks, whole, maxWidth) ??
      lastThatFits(this.graphemesIn(start + 1, Math.min(reached + 1, paragraph.end)), split, maxWidth) ??
      split(this.graphemeAfter(start, paragraph.end));
    // An indent that leaves no space for the first word is dropped.
    return line.end === start && line.next < paragraph.end ? this.lineFrom(line.next, maxWidth, ellipsis) : line;
  }

  /** Returns a text without line ends as one line, including its trailing spaces. */
  whole(): Line {
    const paragraph = this.shaped.paragraphAt(0);
    return this.assemble(paragraph, paragraph.next, paragraph, undefined);
  }

  ending(text: string, style: ResolvedStyle, isRightToLeft: boolean): Ending {
    const content = asOneLine({ ...this.shaped.content, text, styles: [{ ...style, end: text.length }] });
    const across = isRightToLeft ? "TEXT_DIRECTION_RIGHT_TO_LEFT" : "TEXT_DIRECTION_LEFT_TO_RIGHT";
    const shaped = new ShapedText(content, this.shaped.isVertical ? "TEXT_DIRECTION_TOP_TO_BOTTOM" : across);
    return { text: content.text, slices: slicesOf(shaped, { start: 0, end: text.length }, this.nextTabStop) };
  }

  /** Finds the offsets where the next line could start, by the advances in the unbroken paragraph. */
  private scan(start: number, end: number, max: number, hyphenates: boolean) {
    const { shaped } = this;
    const { flags, advances } = shaped;
    const breaks: number[] = [];
    let pen = 0;
    let mayBreak = false;
    for (let at = start; at < end; at++) {
      shaped.analyzeTo(at);
      const flag = flags.at(at);
      pen = flag & TAB ? this.nextTabStop(pen) : pen + (advances[at] as number);
      mayBreak ||= at > start && (flag & BREAK) !== 0;
      if ((flag & (GRAPHEME | HANGS)) !== GRAPHEME) continue;
      if (mayBreak || (hyphenates && flag & HYPHEN && at > start)) breaks.push(at);
      mayBreak = false;
      if (pen > max) return { breaks, reached: at };
    }
    breaks.push(end);
    return { breaks, reached: end };
  }

  private startsLine(at: number): boolean {
    this.shaped.analyzeTo(at);
    return (this.shaped.flags.at(at) & (GRAPHEME | HANGS)) === GRAPHEME;
  }

  private graphemesIn(start: number, end: number): number[] {
    const offsets: number[] = [];
    for (let at = start; at < end; at++) if (this.startsLine(at)) offsets.push(at);
    return offsets;
  }

  private graphemeAfter(start: number, end: number): number {
    let at = Math.min(start + 1, end);
    while (at < end && !this.startsLine(at)) at++;
    return at;
  }

  private hyphenBefore(next: number): Ending | undefined {
    const { flags, content } = this.shaped;
    const isAfterSpace = /\s/.test(content.text.charAt(next - 2)) && flags.has(next - 1, HANGS);
    if (!flags.has(next, HYPHEN) || flags.has(next, BREAK) || isAfterSpace) return undefined;
    const style = styleAt(content, next - 1);
    return getOrInsert(this.hyphens, style, () => this.ending("-", style, false));
  }

  private lineTo(start: number, next: number, paragraph: Paragraph, ending: Ending | undefined): Line {
    let end = next;
    while (end > start && this.shaped.flags.has(end - 1, HANGS)) end--;
    return this.assemble({ start, end }, next === paragraph.end ? paragraph.next : next, paragraph, ending);
  }

  private assemble({ start, end }: Range, next: number, paragraph: Paragraph, ending: Ending | undefined): Line {
    const slices = slicesOf(this.shaped, { start, end }, this.nextTabStop);
    // A hyphen takes the direction of its word, and an ellipsis that of the paragraph.
    const wordLevel = ending?.text === "-" ? slices.at(-1)?.level : undefined;
    for (const slice of ending?.slices ?? []) slices.push({ ...slice, level: wordLevel ?? slice.level });
    reorder(slices);
    return { start, end, next, paragraph, slices, width: widthOf(slices), ending: ending?.text ?? "", isSplit: false };
  }
}

/** The steps double after a few tries, so that a long run of zero-width glyphs is passed quickly. */
function lastThatFits(offsets: number[], lineTo: (next: number) => Line, maxWidth: number): Line | undefined {
  for (let index = offsets.length - 1, tries = 0; index >= 0; tries++) {
    const line = lineTo(offsets[index] as number);
    if (line.width <= maxWidth + TOLERANCE) return line;
    index = index ? Math.max(index - 2 ** Math.max(tries - 8, 0), 0) : -1;
  }
  return undefined;
}
