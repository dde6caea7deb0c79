// Tokens are stored, so a change to them needs a migration that asks for a rebuild (platform/db/rebuilds.ts).
import type { Analyzer } from "./analyzer.js";
import type { Span } from "./mapped-text.js";
import { type TextFormat, visibleText } from "./visible-text.js";
import { joinWords, MAX_PARTS, splitWords } from "./words.js";

/** `start` and `end` count UTF-16 code units of the stored text. */
export interface Token extends Span {
  term: string;
  stem: string;
  position: number;
  /** The number of positions that the token covers: 2 for the `tshirt` of "T-shirt". */
  span: number;
}

/**
 * Returns a text's tokens in the order of their positions, and the number of positions. A position has a token for each
 * spelling of its word, for the word joined to the next one if they are linked, and for a whole compound that it starts.
 */
export function tokenize(
  source: string,
  analyzer: Analyzer,
  format: TextFormat = "plain",
): { tokens: Token[]; length: number } {
  if (format !== "plain") {
    const visible = visibleText(source, format);
    const result = tokenize(visible.text, analyzer);
    for (const token of result.tokens) Object.assign(token, visible.inSource(token));
    return result;
  }
  const words = splitWords(source);
  const tokens: Token[] = [];
  const add = (word: string | undefined, position: number, span: number) => {
    if (!word) return;
    const [{ start }, { end }] = [words[position] as Span, words[position + span - 1] as Span];
    for (const { term, stem } of analyzer.formsOf(word)) tokens.push({ term, stem, position, span, start, end });
  };
  const isLinked = (position: number) => (words[position]?.link ?? "none") !== "none";
  words.forEach(({ start, end, isCharacter }, position) => {
    add(source.slice(start, end), position, 1);
    if (!isLinked(position + 1)) return;
    add(joinWords(source, words.slice(position, position + 2)), position, 2);
    if (isCharacter || isLinked(position)) return;
    let parts = 2;
    while (parts <= MAX_PARTS && isLinked(position + parts)) parts++;
    if (parts > 2 && parts <= MAX_PARTS)
      add(joinWords(source, words.slice(position, position + parts)), position, parts);
  });
  return { tokens, length: words.length };
}
