import type { Pause } from "../pause.js";
import type { TextList } from "./packing.js";
import type { Block, Postings, Segment } from "./segment.js";

/** Counting the live documents of a shorter list is as quick as remembering them. */
const MIN_REMEMBERED_POSTINGS = 2000;

/** Loads the parts of segments, for one piece of work. What is cached comes without a promise, as a query reads many. */
export interface SegmentReader {
  head(live: LiveSegment): Segment | Promise<Segment>;
  /** Returns the postings of each entry. */
  postings(live: LiveSegment, segment: Segment, entries: number[]): Postings[] | Promise<Postings[]>;
  pause: Pause;
}

export interface SegmentInfo {
  id: string;
  language: string;
  documents: number;
  bytes: number;
  /** A segment that was built from the tail is only in memory. */
  inMemory?: { data: Buffer[]; segment: Segment; blocks: Block[] };
}

/** A segment with the documents that had been deleted from it at one instant. Its figures leave those out. */
export class LiveSegment {
  readonly documents: number;
  /** These are the numbers of the deleted documents, in order. */
  readonly deletions: Uint16Array;
  private lengths: number[] | undefined;
  private readonly frequencies = new Map<number, number>();

  /** `deleted` has a bit for each document, or is empty. */
  constructor(
    readonly info: SegmentInfo,
    readonly deleted: Uint8Array = new Uint8Array(),
  ) {
    this.documents = info.documents;
    const deletions = [];
    for (let at = 0; at < deleted.length; at++)
      for (let bits = deleted[at] as number; bits; bits &= bits - 1)
        deletions.push(8 * at + 31 - Math.clz32(bits & -bits));
    this.deletions = new Uint16Array(deletions);
  }

  get liveCount(): number {
    return this.documents - this.deletions.length;
  }

  isDeleted(document: number): boolean {
    return this.deleted.length > 0 && ((this.deleted[document >> 3] as number) & (1 << (document & 7))) !== 0;
  }

  /** Returns the path of each document's object. */
  pathsIn(segment: Segment): TextList {
    return segment.paths;
  }

  /** Returns the number of an object's live document, or -1. */
  find(segment: Segment, path: string): number {
    const paths = this.pathsIn(segment);
    for (let at = paths.lowerBound(path); at < paths.length && paths.at(at) === path; at++)
      if (!this.isDeleted(at)) return at;
    return -1;
  }

  /** Returns this very object if the documents are deleted already. */
  without(documents: number[]): LiveSegment {
    if (documents.every((document) => this.isDeleted(document))) return this;
    const deleted = new Uint8Array(Math.ceil(this.documents / 8));
    deleted.set(this.deleted);
    for (const document of documents) (deleted[document >> 3] as number) |= 1 << (document & 7);
    return new LiveSegment(this.info, deleted);
  }

  /** Returns the number of words in each field. */
  totalLengths({ totalLengths, lengths, fieldCount }: Segment): number[] {
    this.lengths ??= [...totalLengths].map((total, field) =>
      this.deletions.reduce((rest, document) => rest - (lengths[document * fieldCount + field] as number), total),
    );
    return this.lengths;
  }

  /** Returns the sum of the numbers of live documents that have each entry. Without deletions, the head has them. */
  async frequency(segment: Segment, entries: number[], reader: SegmentReader): Promise<number> {
    let sum = 0;
    const uncounted = entries.filter((entry) => {
      const known = this.frequencies.get(entry);
      sum += known ?? 0;
      return known === undefined;
    });
    if (!uncounted.length) return sum;
    for (const [at, { documents, from, to }] of (await reader.postings(this, segment, uncounted)).entries()) {
      let count = 0;
      for (let posting = from, last = -1; posting < to; posting++) {
        const document = documents[posting] as number;
        if (document !== last && !this.isDeleted(document)) count++;
        last = document;
      }
      if (to - from >= MIN_REMEMBERED_POSTINGS) this.frequencies.set(uncounted[at] as number, count);
      sum += count;
    }
    return sum;
  }
}
