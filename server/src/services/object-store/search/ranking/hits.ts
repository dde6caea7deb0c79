// A hit is one occurrence that satisfies a part of a query. It is a single number, so that a list of hits is a sorted
// array of numbers: from the highest bits to the lowest, it holds the document, the place in it, and the kind of match.
//
// The functions here never wait. So they share a few arrays to work in, and allocate only their results.
import type { LiveSegment } from "../index/live-segment.js";
import { seek } from "../index/packing.js";
import { MAX_DOCUMENTS, type Postings } from "../index/segment.js";

/** The kinds of match, from the best to the worst. Two typos are `TYPO + 1`. */
export const [EXACT, STEM, PREFIX, TYPO] = [0, 1, 2, 3];
export const KINDS = 8;
export const PER_DOCUMENT = 2 ** 32;

export type Hits = Float64Array;

export const NO_HITS: Hits = new Float64Array();

/** The documents to look at: those in a range, or only the listed ones. */
export interface Scope {
  from: number;
  to: number;
  among: Uint16Array | undefined;
}

const SHARED_HITS = 2 ** 17;
const shared = [new Float64Array(SHARED_HITS), new Float64Array(SHARED_HITS)] as const;
const sharedDocuments = new Uint16Array(MAX_DOCUMENTS + 1);
/** While `hitsOf` runs, this marks the documents that its scope lists. */
const isListed = new Uint8Array(MAX_DOCUMENTS);
/** A list is skipped through, and not read whole, if it has this many postings for each listed document. */
const SKIPPING_RATIO = 24;

const workspace = (which: 0 | 1, size: number) => (size <= SHARED_HITS ? shared[which] : new Float64Array(size));

/** Returns the hits of all the lists, each of which is a match of its own kind. */
export function hitsOf(lists: Postings[], kinds: number[], live: LiveSegment, scope: Scope): Hits {
  let size = 0;
  let longest = 0;
  const lengthOf = (at: number) => (lists[at] as Postings).to - (lists[at] as Postings).from;
  for (let at = 0; at < lists.length; at++) {
    size += lengthOf(at);
    if (lengthOf(at) > lengthOf(longest)) longest = at;
  }
  let [hits, spare] = [workspace(0, size), workspace(1, size)];
  const { among } = scope;
  if (among) mark(among, 1);
  const append = (at: number, start: number) => {
    const [list, kind] = [lists[at] as Postings, kinds[at] as number];
    if (!among) return appendRange(hits, start, list, kind, live, scope);
    return lengthOf(at) > SKIPPING_RATIO * among.length
      ? appendAmong(hits, start, list, kind, among)
      : appendListed(hits, start, list, kind);
  };

  // One list usually has most of the hits, so it is merged only once, after the others have been merged in pairs.
  let ends: number[] = [];
  let count = 0;
  for (let at = 0; at < lists.length; at++) {
    const end = at === longest ? count : append(at, count);
    if (end > count) ends.push(end);
    count = end;
  }
  while (ends.length > 1) {
    const merged = [];
    for (let at = 0, start = 0; at < ends.length; at += 2) {
      const middle = ends[at] as number;
      const end = ends[at + 1] ?? middle;
      merge(hits, start, middle, end, spare);
      merged.push(end);
      start = end;
    }
    [hits, spare, ends] = [spare, hits, merged];
  }
  const total = lists.length ? append(longest, count) : 0;
  if (among) mark(among, 0);
  if (!total) return NO_HITS;
  if (!count) return hits.slice(0, total);
  merge(hits, 0, count, total, spare);
  return spare.slice(0, total);
}

function appendRange(hits: Hits, start: number, list: Postings, kind: number, live: LiveSegment, scope: Scope): number {
  const { documents, places } = list;
  const hasDeletions = live.deletions.length > 0;
  const from = seek(documents, list.from, scope.from, list.to);
  let count = start;
  for (let at = from, end = seek(documents, from, scope.to, list.to); at < end; at++) {
    const document = documents[at] as number;
    if (!hasDeletions || !live.isDeleted(document))
      hits[count++] = document * PER_DOCUMENT + ((places[at] as number) * KINDS + kind);
  }
  return count;
}

function mark(documents: Uint16Array, value: number): void {
  for (let at = 0; at < documents.length; at++) isListed[documents[at] as number] = value;
}

function appendListed(hits: Hits, start: number, { documents, places, from, to }: Postings, kind: number): number {
  let count = start;
  for (let at = from; at < to; at++) {
    const document = documents[at] as number;
    if (isListed[document]) hits[count++] = document * PER_DOCUMENT + ((places[at] as number) * KINDS + kind);
  }
  return count;
}

function appendAmong(hits: Hits, start: number, list: Postings, kind: number, among: Uint16Array): number {
  const { documents, places, to } = list;
  let count = start;
  for (let at = list.from, wanted = 0; at < to && wanted < among.length; ) {
    const document = documents[at] as number;
    const other = among[wanted] as number;
    if (document < other) at = seek(documents, at + 1, other, to);
    else if (document > other) wanted = seek(among, wanted + 1, document);
    else hits[count++] = document * PER_DOCUMENT + ((places[at++] as number) * KINDS + kind);
  }
  return count;
}

/** Merges two neighbouring ranges of `hits` into the same place of `result`. */
function merge(hits: Hits, start: number, middle: number, end: number, result: Hits): void {
  let i = start;
  let j = middle;
  let at = start;
  while (i < middle && j < end)
    result[at++] = ((hits[i] as number) <= (hits[j] as number) ? hits[i++] : hits[j++]) as number;
  while (i < middle) result[at++] = hits[i++] as number;
  while (j < end) result[at++] = hits[j++] as number;
}

export function union(a: Hits, b: Hits): Hits {
  if (!a.length || !b.length) return a.length ? a : b;
  const result = new Float64Array(a.length + b.length);
  const both = workspace(0, result.length);
  both.set(a);
  both.set(b, a.length);
  merge(both, 0, a.length, result.length, result);
  return result;
}

/** Returns the hits of `first` that have one of `second` so many positions later, each as the worse of the two kinds. */
export function followedBy(first: Hits, second: Hits, distance: number): Hits {
  const hits = workspace(0, first.length);
  let count = 0;
  for (let i = 0, j = 0; i < first.length; i++) {
    const hit = first[i] as number;
    const place = Math.floor(hit / KINDS) * KINDS;
    const wanted = place + distance * KINDS;
    while (j < second.length && (second[j] as number) < wanted) j++;
    if (j === second.length) break;
    const kind = (second[j] as number) - wanted;
    if (kind < KINDS) hits[count++] = Math.max(hit, place + kind);
  }
  return count ? hits.slice(0, count) : NO_HITS;
}

export function documentsOf(hits: Hits): Uint16Array {
  let count = 0;
  for (let at = 0, last = -1; at < hits.length; at++) {
    const document = ((hits[at] as number) / PER_DOCUMENT) | 0;
    // A branch here could not be predicted.
    sharedDocuments[count] = document;
    count += Math.min(document - last, 1);
    last = document;
  }
  return sharedDocuments.slice(0, count);
}

export function documentsOfAny(lists: Hits[], total: number): Uint16Array {
  const isHit = new Uint8Array(total);
  for (const hits of lists)
    for (let at = 0; at < hits.length; at++) isHit[((hits[at] as number) / PER_DOCUMENT) | 0] = 1;
  let count = 0;
  for (let document = 0; document < total; document++) if (isHit[document]) sharedDocuments[count++] = document;
  return sharedDocuments.slice(0, count);
}
