// Finds where a text matches a query. It analyses the text again, so the index needs no offsets.
import type { Analyzer } from "./analyzer.js";
import { MappedText, type Span } from "./mapped-text.js";
import { findMatches } from "./matches.js";
import type { Query } from "./query-types.js";
import { chooseSnippet } from "./snippet.js";
import { tokenize } from "./tokens.js";
import { type TextFormat, visibleText } from "./visible-text.js";

/** All offsets count Unicode code points. Matches are in order, and never overlap. */
export interface Highlight {
  /** The matches in the stored text, with its markup. */
  matches: Span[];
  /** The part of the stored text that the excerpt shows. */
  snippet: Span;
  /** The best passage as plain text, with the matches in it. */
  excerpt: { text: string; matches: Span[]; moreBefore: boolean; moreAfter: boolean };
}

/** Returns undefined if nothing in the text matches. The excerpt has at most `snippetLength` code points. */
export function highlight(
  source: string,
  query: Query,
  analyzer: Analyzer,
  { format = "plain", snippetLength = 160 }: { format?: TextFormat; snippetLength?: number } = {},
): Highlight | undefined {
  const visible = visibleText(source, format);
  const line = asOneLine(visible.text);
  const matches = findMatches(tokenize(line.text, analyzer).tokens, query);
  if (!matches.length) return undefined;
  const snippet = chooseSnippet(line.text, matches, Math.max(1, snippetLength));
  const text = line.text.slice(snippet.start, snippet.end);
  const shown = matches
    .filter(({ start, end }) => start < snippet.end && end > snippet.start)
    .map(({ start, end }) => ({
      start: Math.max(0, start - snippet.start),
      end: Math.min(text.length, end - snippet.start),
    }));
  const inSource = (spans: Span[]) =>
    inCodePoints(
      source,
      spans.map((span) => visible.inSource(line.inSource(span))),
    );
  return {
    matches: inSource(matches),
    snippet: inSource([snippet])[0] as Span,
    excerpt: {
      text,
      matches: inCodePoints(text, shown),
      moreBefore: snippet.start > 0,
      moreAfter: snippet.end < line.text.length,
    },
  };
}

/** Trims a text, and puts one space for each run of white space. */
function asOneLine(text: string): MappedText {
  const line = new MappedText();
  let end = 0;
  for (const { 0: run, index } of text.matchAll(/\S+(?: \S+){0,999}/g)) {
    if (end) line.append(" ", end, index);
    end = index + run.length;
    line.append(run, index, end);
  }
  return line;
}

/** Converts spans that are in order from UTF-16 code units to code points. */
function inCodePoints(text: string, spans: Span[]): Span[] {
  let [at, count] = [0, 0];
  const countTo = (offset: number) => {
    for (; at < offset; count++) at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
    return count;
  };
  return spans.map(({ start, end }) => ({ start: countTo(start), end: countTo(end) }));
}
