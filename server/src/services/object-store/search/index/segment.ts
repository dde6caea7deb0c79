// A segment is an immutable inverted index of documents in one language. They are numbered in the order of their paths.
//
// Its head holds the paths, the fields' lengths and the dictionary. The postings of a dictionary's entry are its
// occurrences in order, each a document and a place in it. They have a fixed width, so a query can skip through a common
// word's postings without decoding them. A block holds whole entries.
import { Dictionary } from "./dictionary.js";
import { firstNot, type TextList, Unpacker } from "./packing.js";

/** A document's number has 16 bits. */
export const MAX_DOCUMENTS = 2 ** 16 - 1;
/** A place is a field's number times this, plus a position in the field. */
export const POSITIONS = 2 ** 19;
export const MAX_FIELDS = 2 ** 10;

export interface Block {
  documents: Uint16Array;
  places: Uint32Array;
}

/** An entry's postings are a range of its block. */
export interface Postings extends Block {
  from: number;
  to: number;
}

export function readBlock(data: Uint8Array): Block {
  const unpacker = new Unpacker(data);
  return { documents: unpacker.uint16(), places: unpacker.uint32() };
}

export class Segment {
  readonly paths: TextList;
  readonly dictionary: Dictionary;
  /** This holds the length of each field of each document, in words. */
  readonly lengths: Uint16Array;
  readonly totalLengths: Uint32Array;
  /** This says for each entry how many documents have it. */
  readonly frequencies: Uint16Array;
  /** An entry's postings start after this many others. */
  private readonly starts: Uint32Array;
  private readonly firstEntries: Uint32Array;

  constructor(head: Uint8Array) {
    const unpacker = new Unpacker(head);
    this.paths = unpacker.texts();
    this.dictionary = new Dictionary(unpacker);
    this.lengths = unpacker.uint16();
    this.totalLengths = unpacker.uint32();
    this.frequencies = unpacker.uint16();
    this.starts = unpacker.uint32();
    this.firstEntries = unpacker.uint32();
  }

  get fieldCount(): number {
    return this.totalLengths.length;
  }

  occurrences(entry: number): number {
    return (this.starts[entry + 1] as number) - (this.starts[entry] as number);
  }

  /** Blocks are numbered from 1. */
  blockOf(entry: number): number {
    return firstNot(0, this.firstEntries.length, (at) => (this.firstEntries[at] as number) <= entry);
  }

  postingsIn({ documents, places }: Block, number: number, entry: number): Postings {
    const from = (this.starts[entry] as number) - (this.starts[this.firstEntries[number - 1] as number] as number);
    return { documents, places, from, to: from + this.occurrences(entry) };
  }
}
