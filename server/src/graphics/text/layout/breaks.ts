// Finds line break opportunities by Unicode's rules (UAX #14), dictionaries and hyphenation.
import { LineBreaker } from "linebreak";
import { type Content, SOFT_HYPHEN, styleAt } from "./content.js";
import { BREAK, type Flags, GRAPHEME, HYPHEN, type Range } from "./flags.js";
import { wordStarts } from "./segments.js";

/** The rules may look this far beyond a chunk of text. */
const CONTEXT = 96;
/** A longer word is not hyphenated. */
const MAX_WORD_LENGTH = 64;
/** This matches the letters and marks of Thai, Lao, Myanmar and Khmer, which have no spaces between words. */
const UNSPACED = /(?:(?=[\u0E00-\u0EFF\u1000-\u109F\u1780-\u17FF])[\p{L}\p{M}])+/gu;
const MAY_BE_UNSPACED = /[\u0E00-\u17FF]/;
/** This matches a letter or a digit, except in the scripts that are broken by dictionary. */
const KEPT = String.raw`(?![\u0E00-\u0EFF\u1000-\u109F\u1780-\u17FF])[\p{L}\p{N}]`;
const INSIDE_WORD = new RegExp(String.raw`(?<=${KEPT}\p{M}*)${KEPT}`, "uy");
const WORD = /[\p{L}\p{M}\u00AD]+/gu;
const SPACE = 32;

const isLetter = (unit: number) => (unit | 32) >= 97 && (unit | 32) <= 122;

/** Tells whether `word-break: keep-all` forbids a break at this offset. */
function isInsideWord(text: string, at: number): boolean {
  INSIDE_WORD.lastIndex = at;
  return INSIDE_WORD.test(text);
}

/** A space between ASCII letters is always a break, and no rule looks across it, so plain words skip UAX #14. */
export function breaksIn(text: string): number[] {
  const breaks: number[] = [];
  let [start, isPlain, isAfterLetter] = [0, true, false];
  function endAt(end: number): void {
    if (isPlain) breaks.push(end);
    else {
      const breaker = new LineBreaker(text.slice(start, end));
      for (let found = breaker.nextBreak(); found; found = breaker.nextBreak()) breaks.push(start + found.position);
    }
    start = end;
    isPlain = true;
  }
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit === SPACE && isAfterLetter && at + 1 < text.length && isLetter(text.charCodeAt(at + 1))) endAt(at + 1);
    else if (!isLetter(unit)) isPlain = false;
    isAfterLetter = isLetter(unit);
  }
  if (text) endAt(text.length);
  return breaks;
}

/** Flags the break opportunities in `range`, whose graphemes must be flagged already. */
export function markBreaks(content: Content, range: Range, paragraph: Range, flags: Flags): void {
  const { text } = content;
  let from = Math.max(paragraph.start, range.start - CONTEXT);
  while (!flags.has(from, GRAPHEME)) from++;
  const window = text.slice(from, Math.min(paragraph.end, range.end + CONTEXT));
  function mark(at: number, flag: number) {
    if (at >= range.start && at < range.end && flags.has(at, GRAPHEME)) flags.add(at, flag);
  }

  for (const position of breaksIn(window)) {
    if (content.keepsWordsWhole && isInsideWord(window, position)) continue;
    const at = from + position;
    if (text[at - 1] !== SOFT_HYPHEN) mark(at, BREAK);
    else if (content.breaksAtSoftHyphens) mark(at, HYPHEN);
  }

  if (MAY_BE_UNSPACED.test(window)) {
    // Dictionary segmentation must begin at the start of a word.
    let skipped = 0;
    while (from > paragraph.start && from + skipped < range.start && !flags.has(from + skipped, BREAK)) skipped++;
    for (const run of window.slice(skipped).matchAll(UNSPACED)) {
      for (const start of wordStarts(run[0])) mark(from + skipped + run.index + start, BREAK);
    }
  }

  if (!content.base.hyphenate) return;
  for (const { 0: word, index } of window.matchAll(WORD)) {
    if (word.length > MAX_WORD_LENGTH || word.includes(SOFT_HYPHEN)) continue;
    for (const at of styleAt(content, from + index).hyphenate?.(word) ?? []) mark(from + index + at, HYPHEN);
  }
}
