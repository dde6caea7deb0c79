import type { TextRange } from "../gen/plinth/v1/object_store.js";

export interface TextPart {
  text: string;
  isMatch: boolean;
}

/**
 * Splits a text into the parts that match a query and those between them: `splitHighlights(snippet.text, snippet.ranges)`.
 * The ranges count code points, which `String.slice` does not. The parts are plain text, so escape them in a page.
 */
export function splitHighlights(text: string, ranges: readonly TextRange[] = []): TextPart[] {
  const characters = [...text];
  const edges = [0, ...ranges.flatMap(({ start, end }) => [start, end])];
  return edges
    .map((from, at) => ({ text: characters.slice(from, edges[at + 1]).join(""), isMatch: at % 2 === 1 }))
    .filter((part) => part.text);
}
