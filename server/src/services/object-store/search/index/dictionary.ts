// A segment's dictionary. An entry is a word, a space and the word's stem, and the entries are sorted, so that a prefix is
// a range of them. Each entry has two forms: its word is form `2 * entry`, and its stem is the next.
//
// A query looks each of its words up in every segment, so a hash table finds a form without a search. For typos, the forms
// are also listed by length, with a bitmap for each pair of neighbouring letters. Those rule out 32 forms at a time.
import { LRUCache } from "lru-cache";
import { countTypos, hasDigit } from "../analysis/index.js";
import type { Pause } from "../pause.js";
import { packTexts, type TextList, type Unpacker } from "./packing.js";

/** These bound a dictionary's cache of typos, in which a word counts as two more. */
const ENTRIES_PER_CACHED_TYPO = 4;
const BYTES_PER_CACHED_TYPO = 64;
const ENTRIES_PER_STEP = 500;
/** The pairs of letters share this many bitmaps, by a hash of 7 bits. */
const BITMAPS = 128;

type Part = "word" | "stem";

export interface Typo {
  entry: number;
  typos: number;
}

const NONE: readonly never[] = [];

export class Dictionary {
  readonly entries: TextList;
  private readonly wordLengths: Uint16Array;
  /** A bucket of the hash table is a range of `slots`, which holds a hash and a form in turn. */
  private readonly buckets: Uint32Array;
  private readonly slots: Int32Array;
  /** These list the forms without digits by length, each with its `lettersOf`. A stem that equals its word is left out. */
  private readonly byLength: Uint32Array;
  private readonly letters: Int32Array;
  private readonly lengthStarts: Uint32Array;
  /** Each bitmap has a bit for each form of `byLength`, which is set if the form holds one of its pairs. */
  private readonly bitmaps: Int32Array;
  private typos: LRUCache<string, readonly Typo[]> | undefined;

  constructor(unpacker: Unpacker) {
    this.entries = unpacker.texts();
    this.wordLengths = unpacker.uint16();
    this.buckets = unpacker.uint32();
    this.slots = unpacker.int32();
    this.byLength = unpacker.uint32();
    this.letters = unpacker.int32();
    this.lengthStarts = unpacker.uint32();
    this.bitmaps = unpacker.int32();
  }

  /** This is the most memory that it takes besides its segment's head. */
  get heapBytes(): number {
    return this.entries.heapBytes + Math.ceil(this.entries.length / ENTRIES_PER_CACHED_TYPO) * BYTES_PER_CACHED_TYPO;
  }

  wordAt(entry: number): string {
    return this.entries.at(entry).slice(0, this.wordLengths[entry]);
  }

  /** Returns the entries that have this word, or this stem. */
  find(part: Part, text: string): readonly number[] {
    const { buckets, slots } = this;
    const hash = hashOf(part, text);
    const bucket = bucketOf(hash, buckets);
    const isStem = Number(part === "stem");
    let found: number[] | undefined;
    for (let at = buckets[bucket] as number, end = buckets[bucket + 1] as number; at < end; at++) {
      const form = slots[2 * at + 1] as number;
      if (slots[2 * at] !== hash || (form & 1) !== isStem || this.typosTo(form, text, 0)) continue;
      found ??= [];
      found.push(form >> 1);
    }
    return found ?? NONE;
  }

  /** Finds the words and stems within so many edits. A search box sends its earlier words with each key, so they are cached. */
  withTypos(word: string, budget: number): readonly Typo[] {
    this.typos ??= new LRUCache({
      maxSize: Math.ceil(this.entries.length / ENTRIES_PER_CACHED_TYPO) + 1,
      sizeCalculation: ({ length }) => 2 + length,
    });
    const key = `${budget}${word}`;
    const known = this.typos.get(key);
    if (known) return known;
    const found = this.scanForTypos(word, budget);
    this.typos.set(key, found);
    return found;
  }

  /** An edit takes at most two pairs and one letter from a word, and adds at most one letter. */
  private scanForTypos(word: string, budget: number): Typo[] {
    const { byLength, lengthStarts, bitmaps } = this;
    const from = lengthStarts[Math.max(word.length - budget, 0)] ?? byLength.length;
    const to = lengthStarts[word.length + budget + 1] ?? byLength.length;
    const groups = (bitmaps.length / BITMAPS) | 0;
    const origins: number[] = [];
    for (let at = 0; at <= word.length; at++) {
      const origin = pairAt(word, at) * groups;
      if (!origins.includes(origin)) origins.push(origin);
    }
    const own = lettersOf(word);
    const found = [];
    for (let group = from >> 5; 32 * group < to; group++) {
      for (let near = lackingFew(bitmaps, origins, group, budget); near; ) {
        const bit = 31 - Math.clz32(near);
        near ^= 1 << bit;
        const at = 32 * group + bit;
        if (at < from || at >= to) continue;
        const other = this.letters[at] as number;
        if (hasMoreBits(own & ~other, budget) || hasMoreBits(other & ~own, budget)) continue;
        const form = byLength[at] as number;
        const typos = this.typosTo(form, word, budget);
        if (typos && typos <= budget) found.push({ entry: form >> 1, typos });
      }
    }
    return found;
  }

  private typosTo(form: number, word: string, budget: number): number {
    const { joined, starts } = this.entries;
    const start = starts[form >> 1] as number;
    const space = start + (this.wordLengths[form >> 1] as number);
    return form & 1
      ? countTypos(word, joined, budget, space + 1, starts[(form >> 1) + 1])
      : countTypos(word, joined, budget, start, space);
  }
}

/** Marks those of a group's 32 forms that are missing from at most two of the bitmaps, or four with a budget of two. */
function lackingFew(bitmaps: Int32Array, origins: number[], group: number, budget: number): number {
  // Each of these marks the forms that are missing from at least so many.
  let one = 0;
  let two = 0;
  let three = 0;
  let four = 0;
  let five = 0;
  for (let at = 0; at < origins.length; at++) {
    const lacking = ~(bitmaps[(origins[at] as number) + group] as number);
    five |= four & lacking;
    four |= three & lacking;
    three |= two & lacking;
    two |= one & lacking;
    one |= lacking;
  }
  return ~(budget === 1 ? three : five);
}

/** Returns the arrays that `Dictionary` reads, for entries that are sorted. */
export async function packDictionary(entries: string[], pause: Pause): Promise<ArrayBufferView[]> {
  const wordLengths = new Uint16Array(entries.length);
  const hashes = new Int32Array(2 * entries.length);
  const forms: string[] = [];
  const ofLength: number[][] = [];
  for (const [at, entry] of entries.entries()) {
    if (at % ENTRIES_PER_STEP === 0) await pause();
    const space = entry.indexOf(" ");
    const [word, stem] = [entry.slice(0, space), entry.slice(space + 1)];
    forms.push(word, stem);
    wordLengths[at] = space;
    hashes[2 * at] = hashOf("word", word);
    hashes[2 * at + 1] = hashOf("stem", stem);
    if (hasDigit(word)) continue;
    while (ofLength.length <= Math.max(word.length, stem.length)) ofLength.push([]);
    ofLength[word.length]?.push(2 * at);
    if (stem !== word) ofLength[stem.length]?.push(2 * at + 1);
  }
  const table = hashTable(hashes);
  await pause();
  const byLength = new Uint32Array(ofLength.flat());
  const lengthStarts = new Uint32Array(ofLength.length + 1);
  for (const [length, same] of ofLength.entries())
    lengthStarts[length + 1] = (lengthStarts[length] as number) + same.length;
  const groups = Math.ceil(byLength.length / 32);
  const bitmaps = new Int32Array(BITMAPS * groups);
  const letters = new Int32Array(byLength.length);
  for (let at = 0; at < byLength.length; at++) {
    if (at % (10 * ENTRIES_PER_STEP) === 0) await pause();
    const text = forms[byLength[at] as number] as string;
    letters[at] = lettersOf(text);
    mark(bitmaps, groups, at, text);
  }
  return [...packTexts(entries), wordLengths, ...table, byLength, letters, lengthStarts, bitmaps];
}

/** Sorts the forms into buckets by counting, so that words with one hash cost no more than others. */
function hashTable(hashes: Int32Array): [buckets: Uint32Array, slots: Int32Array] {
  const buckets = new Uint32Array((hashes.length >> 1) + 2);
  for (let form = 0; form < hashes.length; form++) (buckets[bucketOf(hashes[form] as number, buckets)] as number)++;
  for (let at = 1; at < buckets.length; at++) (buckets[at] as number) += buckets[at - 1] as number;
  const slots = new Int32Array(2 * hashes.length);
  for (let form = 0; form < hashes.length; form++) {
    const at = --(buckets[bucketOf(hashes[form] as number, buckets)] as number);
    slots[2 * at] = hashes[form] as number;
    slots[2 * at + 1] = form;
  }
  return [buckets, slots];
}

function mark(bitmaps: Int32Array, groups: number, form: number, text: string): void {
  for (let at = 0; at <= text.length; at++) (bitmaps[pairAt(text, at) * groups + (form >> 5)] as number) |= 1 << form;
}

/** Returns the bitmap for a letter and the one before it, in either order. A word's two ends count as letters. */
function pairAt(word: string, at: number): number {
  const before = at ? word.charCodeAt(at - 1) : 0;
  const own = at < word.length ? word.charCodeAt(at) : 1;
  return Math.imul(before < own ? (before << 16) | own : (own << 16) | before, 0x9e3779b1) >>> 25;
}

/** This is FNV-1a, over UTF-16 code units. */
function hashOf(part: Part, text: string): number {
  let hash = 0x811c9dc5 ^ Number(part === "stem");
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

const bucketOf = (hash: number, buckets: Uint32Array) => (hash >>> 1) % (buckets.length - 1);

/** Returns a mask with a bit for each of a word's letters. Letters may share a bit. */
function lettersOf(word: string): number {
  let mask = 0;
  for (let at = 0; at < word.length; at++) mask |= 1 << word.charCodeAt(at);
  return mask;
}

function hasMoreBits(mask: number, count: number): boolean {
  let rest = mask;
  for (let cleared = 0; cleared < count; cleared++) rest &= (rest - 1) | 0;
  return rest !== 0;
}
