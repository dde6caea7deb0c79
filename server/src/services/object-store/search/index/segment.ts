// A segment is an immutable inverted index of documents in one language. They are numbered in the order of their paths.
//
// Its head holds the paths, the fields' lengths and the dictionary. An entry of the dictionary is a word, a space and the
// word's stem. An entry's postings are its occurrences in order, each a document and a place in it. They have a fixed
// width, so a query can skip through a common word's postings without decoding them. A block holds whole entries.
import { LRUCache } from "lru-cache";
import { findTypos } from "../analysis/index.js";
import { compareTexts, firstNot, type TextList, Unpacker } from "./packing.js";

/** A document's number has 16 bits. */
export const MAX_DOCUMENTS = 2 ** 16 - 1;
/** A place is a field's number times this, plus a position in the field. */
export const POSITIONS = 2 ** 19;
export const MAX_FIELDS = 2 ** 10;

/** This keeps a segment's cache of typos below the size of its head. */
const ENTRIES_PER_CACHED_TYPO = 4;

type Typo = { entry: number; typos: number };

export interface Postings {
  documents: Uint16Array;
  places: Uint32Array;
}

export function readBlock(data: Uint8Array): Postings {
  const unpacker = new Unpacker(data);
  return { documents: unpacker.uint16(), places: unpacker.uint32() };
}

export class Segment {
  readonly paths: TextList;
  readonly entries: TextList;
  /** This holds the length of each field of each document, in words. */
  readonly lengths: Uint16Array;
  readonly totalLengths: Uint32Array;
  /** This says for each entry how many documents have it. */
  readonly frequencies: Uint16Array;
  /** An entry's postings start after this many others. */
  private readonly starts: Uint32Array;
  private readonly firstEntries: Uint32Array;
  private readonly byStem: Uint32Array;
  /** These list the words and stems without digits by length, each with its `lettersOf` and `endsOf`. A stem is `2 * entry + 1`. */
  private readonly byLength: Uint32Array;
  private readonly letters: Int32Array;
  private readonly ends: Int32Array;
  private readonly lengthStarts: Uint32Array;
  private typos: LRUCache<string, Typo[]> | undefined;

  constructor(head: Uint8Array) {
    const unpacker = new Unpacker(head);
    this.paths = unpacker.texts();
    this.entries = unpacker.texts();
    this.lengths = unpacker.uint16();
    this.totalLengths = unpacker.uint32();
    this.frequencies = unpacker.uint16();
    this.starts = unpacker.uint32();
    this.firstEntries = unpacker.uint32();
    this.byStem = unpacker.uint32();
    this.byLength = unpacker.uint32();
    this.letters = unpacker.int32();
    this.ends = unpacker.int32();
    this.lengthStarts = unpacker.uint32();
  }

  get fieldCount(): number {
    return this.totalLengths.length;
  }

  wordAt(entry: number): string {
    return wordOf(this.entries.at(entry));
  }

  withStem(stem: string): Uint32Array {
    const stemAt = (at: number) => stemOf(this.entries.at(this.byStem[at] as number));
    const from = firstNot(0, this.byStem.length, (at) => stemAt(at) < stem);
    let to = from;
    while (to < this.byStem.length && stemAt(to) === stem) to++;
    return this.byStem.subarray(from, to);
  }

  /** Finds the words and stems within so many edits. A search box sends its earlier words with each key, so they are cached. */
  withTypos(word: string, maxTypos: number): Typo[] {
    this.typos ??= new LRUCache({
      maxSize: Math.ceil(this.entries.length / ENTRIES_PER_CACHED_TYPO) + 1,
      sizeCalculation: ({ length }) => 2 + length,
    });
    const key = `${maxTypos}${word}`;
    const known = this.typos.get(key);
    if (known) return known;
    const found = this.scanForTypos(word, maxTypos);
    this.typos.set(key, found);
    return found;
  }

  /** The signatures rule out nearly all words without reading them. */
  private scanForTypos(word: string, maxTypos: number): Typo[] {
    const { letters, ends, lengthStarts } = this;
    const from = lengthStarts[Math.max(word.length - maxTypos, 0)] ?? letters.length;
    const to = lengthStarts[word.length + maxTypos + 1] ?? letters.length;
    const near =
      maxTypos === 1 && word.length >= 5
        ? withinOneEdit(letters, ends, from, to, word)
        : withinTwoEdits(letters, from, to, word);
    if (!near.length) return [];
    const found = near.map((at) => {
      const item = this.byLength[at] as number;
      return { entry: item >> 1, text: (item & 1 ? stemOf : wordOf)(this.entries.at(item >> 1)) };
    });
    found.sort((a, b) => compareTexts(a.text, b.text));
    const texts = found.map(({ text }) => text);
    return findTypos(texts, word, maxTypos).map(({ index, typos }) => ({
      entry: found[index]?.entry as number,
      typos,
    }));
  }

  occurrences(entry: number): number {
    return (this.starts[entry + 1] as number) - (this.starts[entry] as number);
  }

  /** Blocks are numbered from 1. */
  blockOf(entry: number): number {
    return firstNot(0, this.firstEntries.length, (at) => (this.firstEntries[at] as number) <= entry);
  }

  /** Returns an entry's part of its block. */
  postingsIn(block: Postings, number: number, entry: number): Postings {
    const from = (this.starts[entry] as number) - (this.starts[this.firstEntries[number - 1] as number] as number);
    const to = from + this.occurrences(entry);
    return { documents: block.documents.subarray(from, to), places: block.places.subarray(from, to) };
  }
}

export const wordOf = (entry: string): string => entry.slice(0, entry.indexOf(" "));
export const stemOf = (entry: string): string => entry.slice(entry.indexOf(" ") + 1);

/** Returns a mask with a bit for each of a word's letters. Letters may share a bit. */
export function lettersOf(word: string): number {
  let mask = 0;
  for (let at = 0; at < word.length; at++) mask |= 1 << word.charCodeAt(at);
  return mask;
}

/** Returns a byte for each of a word's first two and last two letters. */
export function endsOf(word: string): number {
  const byte = (at: number) => word.charCodeAt(at) & 0xff;
  return (byte(0) << 24) | (byte(1) << 16) | (byte(word.length - 2) << 8) | byte(word.length - 1);
}

/** Clears the lowest bit that is set. */
const lessOne = (bits: number) => bits & ((bits - 1) | 0);

/** One edit leaves one end of a word of five letters as it is, and adds and removes at most one letter. */
function withinOneEdit(letters: Int32Array, ends: Int32Array, from: number, to: number, word: string): number[] {
  const own = lettersOf(word);
  const ownEnds = endsOf(word);
  const near = [];
  for (let at = from; at < to; at++) {
    const changed = (ends[at] as number) ^ ownEnds;
    if (changed >> 16 !== 0 && changed << 16 !== 0) continue;
    const other = letters[at] as number;
    if ((lessOne(own & ~other) | lessOne(other & ~own)) === 0) near.push(at);
  }
  return near;
}

function withinTwoEdits(letters: Int32Array, from: number, to: number, word: string): number[] {
  const own = lettersOf(word);
  const near = [];
  for (let at = from; at < to; at++) {
    const other = letters[at] as number;
    if (lessOne(lessOne(own & ~other)) === 0 && lessOne(lessOne(other & ~own)) === 0) near.push(at);
  }
  return near;
}
