import type { Span } from "./mapped-text.js";

/** Languages disagree on which quotation marks open and which close, so any of them does both. */
const DOUBLE = /["“”„‟«»‹›「」『』〝〞〟＂]/g;
/** A single quote is also an apostrophe, so it only counts in a pair that stands around whole words. */
const SINGLE = /(?<!\S)['‘’‚](?=[\p{L}\p{N}])(.+?)(?<=\S)['‘’](?![\p{L}\p{N}])/gu;

/** Finds the quoted parts of a query. A phrase that is still open runs to the end, as the visitor is still typing it. */
export function quotedSpans(raw: string): Span[] {
  const spans: Span[] = [];
  let start: number | undefined;
  for (const { index } of raw.matchAll(DOUBLE)) {
    if (start !== undefined) {
      spans.push({ start, end: index });
      start = undefined;
    } else if (!isStray(raw, index)) start = index + 1;
  }
  if (start !== undefined) spans.push({ start, end: raw.length });
  for (const { 0: quoted, index } of raw.matchAll(SINGLE)) {
    const span = { start: index + 1, end: index + quoted.length - 1 };
    if (spans.every((other) => other.end < span.start || other.start > span.end)) spans.push(span);
  }
  return spans;
}

/** A mark at the end of a word opens nothing. It is often the sign for inches, as in `27" monitor`. */
const isStray = (raw: string, at: number): boolean =>
  /\d/.test(raw.charAt(at - 1)) || (/\S/.test(raw.charAt(at - 1)) && !/\S/.test(raw.charAt(at + 1)));
