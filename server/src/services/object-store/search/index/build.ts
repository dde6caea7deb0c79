// Builds a segment (segment.ts), either from texts or from the live documents of other segments.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { analyzerFor, type TextFormat, tokenize } from "../analysis/index.js";
import type { Pause } from "../pause.js";
import { packDictionary } from "./dictionary.js";
import type { LiveSegment, SegmentReader } from "./live-segment.js";
import { pack, packTexts } from "./packing.js";
import { POSITIONS } from "./segment.js";

/** A block ends before the entry that would take it past this many postings, which are 48 KiB. */
const BLOCK_POSTINGS = 8192;
/** The items of a list lie this far apart, so that no phrase spans two. */
const LIST_GAP = 100;
/** While a segment is built, a posting is one number: its document times this, plus its place. */
const PLACES = 2 ** 32;
const ENTRIES_PER_STEP = 500;

/** The head comes first, and then the blocks. */
export type SegmentData = Buffer[];

interface Contents {
  paths: string[];
  lengths: Uint16Array;
  fieldCount: number;
  postings: Map<string, number[]>;
}

/** `documents` gives the texts of each field by the object's path. */
export async function buildSegment(
  documents: Map<string, string[][]>,
  language: string,
  formats: TextFormat[],
  pause: Pause,
): Promise<SegmentData> {
  const analyzer = analyzerFor(language);
  const paths = [...documents.keys()].sort();
  const lengths = new Uint16Array(paths.length * formats.length);
  // Nested maps save making each token's entry as a string.
  const byWord = new Map<string, { stem: string; list: number[] }>();
  const postings = new Map<string, number[]>();
  for (const [document, path] of paths.entries()) {
    for (const [field, texts] of (documents.get(path) ?? []).entries()) {
      const origin = document * PLACES + field * POSITIONS;
      let [start, total] = [0, 0];
      for (const text of texts) {
        const { tokens, length } = tokenize(text, analyzer, formats[field]);
        for (const { term, stem, position } of tokens) {
          let last = byWord.get(term);
          if (last?.stem !== stem) {
            last = { stem, list: getOrInsert(postings, `${term} ${stem}`, () => []) };
            byWord.set(term, last);
          }
          last.list.push(origin + Math.min(start + position, POSITIONS - LIST_GAP));
        }
        start += (tokens.at(-1)?.position ?? 0) + LIST_GAP;
        total += length;
        const paused = pause();
        if (paused) await paused;
      }
      lengths[document * formats.length + field] = Math.min(total, 2 ** 16 - 1);
    }
  }
  return encode({ paths, lengths, fieldCount: formats.length, postings }, pause);
}

/** Also returns the new number of each input's documents, or -1 for a deleted one. */
export async function mergeSegments(
  inputs: LiveSegment[],
  reader: SegmentReader,
): Promise<{ data: SegmentData; renumbered: Int32Array[] }> {
  const sources = [];
  for (const live of inputs)
    sources.push({ live, segment: await reader.head(live), numbers: new Int32Array(live.documents).fill(-1) });
  const kept = [];
  for (const source of sources) {
    for (let old = 0; old < source.live.documents; old++)
      if (!source.live.isDeleted(old)) kept.push({ path: source.segment.paths.at(old), source, old });
    await reader.pause();
  }
  kept.sort((a, b) => (a.path < b.path ? -1 : 1));
  const fieldCount = sources[0]?.segment.fieldCount ?? 0;
  const lengths = new Uint16Array(kept.length * fieldCount);
  for (const [document, { source, old }] of kept.entries()) {
    source.numbers[old] = document;
    for (let field = 0; field < fieldCount; field++)
      lengths[document * fieldCount + field] = source.segment.lengths[old * fieldCount + field] as number;
  }

  const postings = new Map<string, number[]>();
  for (const { live, segment, numbers } of sources) {
    const { entries } = segment.dictionary;
    for (let first = 0; first < entries.length; first += ENTRIES_PER_STEP) {
      const step = Array.from({ length: Math.min(ENTRIES_PER_STEP, entries.length - first) }, (_, at) => first + at);
      for (const [at, { documents, places, from, to }] of (await reader.postings(live, segment, step)).entries()) {
        let list: number[] | undefined;
        for (let posting = from; posting < to; posting++) {
          const document = numbers[documents[posting] as number] as number;
          if (document < 0) continue;
          list ??= getOrInsert(postings, entries.at(first + at), () => []);
          list.push(document * PLACES + (places[posting] as number));
        }
      }
      await reader.pause();
    }
  }
  const data = await encode({ paths: kept.map(({ path }) => path), lengths, fieldCount, postings }, reader.pause);
  return { data, renumbered: sources.map(({ numbers }) => numbers) };
}

async function encode({ paths, lengths, fieldCount, postings }: Contents, pause: Pause): Promise<SegmentData> {
  const entries = [...postings.keys()].sort();
  const frequencies = new Uint16Array(entries.length);
  const starts = new Uint32Array(entries.length + 1);
  const firstEntries: number[] = [];
  const lists = entries.map((entry) => postings.get(entry) as number[]);
  for (let entry = 0, blockStart = -Infinity; entry < entries.length; entry++) {
    const end = (starts[entry] as number) + (lists[entry] as number[]).length;
    starts[entry + 1] = end;
    if (end - blockStart <= BLOCK_POSTINGS) continue;
    firstEntries.push(entry);
    blockStart = starts[entry] as number;
  }

  const blocks = [];
  for (const [number, from] of firstEntries.entries()) {
    await pause();
    const to = firstEntries[number + 1] ?? entries.length;
    const size = (starts[to] as number) - (starts[from] as number);
    const [documents, places] = [new Uint16Array(size), new Uint32Array(size)];
    for (let entry = from, at = 0; entry < to; entry++) {
      let [frequency, last] = [0, -1];
      for (const posting of sorted(lists[entry] as number[])) {
        const document = Math.floor(posting / PLACES);
        if (document !== last) frequency++;
        last = document;
        documents[at] = document;
        places[at++] = posting - document * PLACES;
      }
      frequencies[entry] = frequency;
    }
    blocks.push(pack([documents, places]));
  }

  const totalLengths = new Uint32Array(fieldCount);
  for (let at = 0; at < lengths.length; at++) (totalLengths[at % fieldCount] as number) += lengths[at] as number;
  const dictionary = await packDictionary(entries, pause);
  const counts = [lengths, totalLengths, frequencies, starts, Uint32Array.from(firstEntries)];
  return [pack([...packTexts(paths), ...dictionary, ...counts]), ...blocks];
}

function sorted(list: number[]): Iterable<number> {
  for (let at = 1; at < list.length; at++)
    if ((list[at] as number) < (list[at - 1] as number)) return new Float64Array(list).sort();
  return list;
}
