// A hit is one occurrence that satisfies a part of a query. It is a single number, so that a list of hits is a sorted
// array of numbers: from the highest bits to the lowest, it holds the document, the place in it, and the kind of match.
import type { LiveSegment } from "../index/live-segment.js";
import { seek } from "../index/packing.js";
import type { Postings } from "../index/segment.js";

/** The kinds of match, from the best to the worst. Two typos are `TYPO + 1`. */
export const [EXACT, STEM, PREFIX, TYPO] = [0, 1, 2, 3];
export const KINDS = 8;
export const PER_DOCUMENT = 2 ** 32;

export type Hits = number[];

/** The documents to look at: those in a range, or only the listed ones. */
export interface Scope {
  from: number;
  to: number;
  among?: Uint16Array;
}

export function hitsOf({ documents, places }: Postings, kind: number, live: LiveSegment, scope: Scope): Hits {
  const hits: Hits = [];
  const { among } = scope;
  if (!among) {
    for (let at = seek(documents, 0, scope.from), end = seek(documents, at, scope.to); at < end; at++) {
      const document = documents[at] as number;
      if (!live.isDeleted(document)) hits.push(document * PER_DOCUMENT + (places[at] as number) * KINDS + kind);
    }
    return hits;
  }
  for (let at = 0, wanted = 0; at < documents.length && wanted < among.length; ) {
    const document = documents[at] as number;
    const other = among[wanted] as number;
    if (document < other) at = seek(documents, at + 1, other);
    else if (document > other) wanted = seek(among, wanted + 1, document);
    else hits.push(document * PER_DOCUMENT + (places[at++] as number) * KINDS + kind);
  }
  return hits;
}

/** Merges the shortest lists first, as one word usually has most of the hits. */
export function union(lists: Hits[]): Hits {
  const waiting = lists.filter(({ length }) => length).sort((a, b) => a.length - b.length);
  const merged: Hits[] = [];
  let [nextWaiting, nextMerged] = [0, 0];
  const takeShortest = () => {
    const [a, b] = [waiting[nextWaiting], merged[nextMerged]];
    if (a && (!b || a.length <= b.length)) return waiting[nextWaiting++] as Hits;
    merged[nextMerged++] = [];
    return b ?? [];
  };
  for (let left = waiting.length; left > 1; left--) merged.push(mergeTwo(takeShortest(), takeShortest()));
  return takeShortest();
}

function mergeTwo(a: Hits, b: Hits): Hits {
  const hits: Hits = [];
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) hits.push(((a[i] as number) <= (b[j] as number) ? a[i++] : b[j++]) as number);
  while (i < a.length) hits.push(a[i++] as number);
  while (j < b.length) hits.push(b[j++] as number);
  return hits;
}

/** Returns the hits of `first` that have one of `second` so many positions later, each as the worse of the two kinds. */
export function followedBy(first: Hits, second: Hits, distance: number): Hits {
  const hits: Hits = [];
  for (let i = 0, j = 0; i < first.length; i++) {
    const hit = first[i] as number;
    const place = Math.floor(hit / KINDS) * KINDS;
    const wanted = place + distance * KINDS;
    while (j < second.length && (second[j] as number) < wanted) j++;
    if (j === second.length) break;
    const kind = (second[j] as number) - wanted;
    if (kind < KINDS) hits.push(Math.max(hit, place + kind));
  }
  return hits;
}

export function documentsOf(hits: Hits): Uint16Array {
  const documents = new Uint16Array(hits.length);
  let count = 0;
  for (let at = 0, last = -1; at < hits.length; at++) {
    const document = Math.floor((hits[at] as number) / PER_DOCUMENT);
    if (document !== last) documents[count++] = document;
    last = document;
  }
  return documents.subarray(0, count);
}
