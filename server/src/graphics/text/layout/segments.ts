// Only this module uses Intl.Segmenter, which is quadratic on Node 20, and so is given short windows.
import { type Flags, GRAPHEME, type Range } from "./flags.js";

const WINDOW = 256;
/** The words in this last part of a window may depend on what follows, so they are segmented again. */
const LOOKAHEAD = 48;

const GRAPHEMES = new Intl.Segmenter("en", { granularity: "grapheme" });
const WORDS = new Intl.Segmenter("en", { granularity: "word" });

/** A grapheme boundary always lies between two of these: most of Latin, Greek, Cyrillic, punctuation and CJK. */
const standsAlone = (unit: number) =>
  unit < 0x300 ||
  (unit >= 0x370 && unit < 0x483) ||
  (unit >= 0x5d0 && unit < 0x600) ||
  (unit >= 0x620 && unit < 0x64b) ||
  (unit >= 0x1e00 && unit < 0x200c) ||
  (unit >= 0x2010 && unit < 0x20d0) ||
  (unit >= 0x3000 && unit < 0x302a) ||
  (unit >= 0x3041 && unit < 0x3099) ||
  (unit >= 0x309b && unit < 0xa66f) ||
  (unit >= 0xac00 && unit < 0xd7a4) ||
  (unit >= 0xff00 && unit < 0xff9e);

/** Marks the graphemes of one paragraph from `start`, until `wanted` is reached. Returns where the last one ends. */
export function markGraphemes(text: string, { start, end }: Range, wanted: number, flags: Flags): number {
  let at = start;
  while (at < Math.min(wanted, end)) {
    flags.add(at, GRAPHEME);
    if (at + 1 === end || (standsAlone(text.charCodeAt(at)) && standsAlone(text.charCodeAt(at + 1)))) at++;
    else at = markWindow(text, at, end, flags);
  }
  flags.add(at, GRAPHEME);
  return at;
}

function markWindow(text: string, start: number, end: number, flags: Flags): number {
  const window = windowOf(text, start, WINDOW, end);
  let last = start;
  for (const { index } of GRAPHEMES.segment(window)) {
    last = start + index;
    flags.add(last, GRAPHEME);
    if (index && standsAlone(text.charCodeAt(last)) && standsAlone(text.charCodeAt(last + 1))) return last;
  }
  if (start + window.length === end) return end;
  return last > start ? last : endOfLongGrapheme(text, start, end);
}

function endOfLongGrapheme(text: string, start: number, end: number): number {
  for (let size = 2 * WINDOW; ; size *= 2) {
    const window = windowOf(text, start, size, end);
    const { length } = (GRAPHEMES.segment(window).containing(0) as Intl.SegmentData).segment;
    if (length < window.length || start + length === end) return start + length;
  }
}

/** The window never ends inside a surrogate pair. */
function windowOf(text: string, start: number, size: number, end: number): string {
  const isInPair = (text.codePointAt(start + size - 1) ?? 0) > 0xffff;
  return text.slice(start, Math.min(start + size + Number(isInPair), end));
}

/** Yields the word starts inside a run of a script that has no spaces. */
export function* wordStarts(run: string): Generator<number> {
  for (let start = 0; start < run.length; ) {
    const isLast = start + WINDOW >= run.length;
    let last = 0;
    for (const { index } of WORDS.segment(run.slice(start, start + WINDOW))) {
      if (!isLast && index > WINDOW - LOOKAHEAD) break;
      if (index) yield start + index;
      last = index;
    }
    if (isLast) return;
    start += last || WINDOW - LOOKAHEAD;
  }
}
