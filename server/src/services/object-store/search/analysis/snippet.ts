import type { Span } from "./mapped-text.js";
import type { Match } from "./matches.js";

/** A snippet's edge moves by at most this many code points to fall between words. */
const MAX_SHIFT = 24;

/**
 * Chooses the first passage of at most `length` code points that has the most of the query's words. It has some text
 * before its first match, and starts and ends between words where the script has spaces.
 */
export function chooseSnippet(text: string, matches: Match[], length: number): Span {
  const best = densest(matches, length);
  const before = [...text.slice(Math.max(0, best.start - 2 * length - 2), best.start)];
  const rest = [...text.slice(best.start, best.start + 2 * length + 2)];
  const core = Math.min(length, [...text.slice(best.start, best.end)].length);
  const spare = length - core;
  const fromStart = before.length <= spare && before.length <= length / 2;
  const lead = fromStart
    ? before.length
    : Math.min(before.length, Math.max(Math.floor(spare / 3), length - rest.length));

  let head = before.slice(before.length - lead);
  const firstSpace = head.indexOf(" ");
  if (lead < before.length && before.at(-lead - 1) !== " ")
    if (firstSpace >= 0 ? firstSpace <= MAX_SHIFT : lead <= MAX_SHIFT && before.includes(" "))
      head = firstSpace >= 0 ? head.slice(firstSpace) : [];
  let tail = rest.slice(0, length - head.length);
  if (tail.length < rest.length) {
    const lastSpace = rest.lastIndexOf(" ", tail.length);
    if (lastSpace >= core && tail.length - lastSpace <= MAX_SHIFT) tail = tail.slice(0, lastSpace);
  }
  return { start: best.start - head.join("").trimStart().length, end: best.start + tail.join("").trimEnd().length };
}

/** Slides a window over the matches, and counts the different words in it. */
function densest(matches: Match[], length: number): Span {
  const counts = new Map<number, number>();
  let best = { start: 0, end: 0, words: -1 };
  let first = 0;
  matches.forEach(({ end, words }, at) => {
    for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
    for (; first < at && end - (matches[first] as Match).start > length; first++)
      for (const word of (matches[first] as Match).words) {
        const left = (counts.get(word) as number) - 1;
        if (left) counts.set(word, left);
        else counts.delete(word);
      }
    if (counts.size > best.words) best = { start: (matches[first] as Match).start, end, words: counts.size };
  });
  return best;
}
