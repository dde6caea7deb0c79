import type { LiveSegment } from "../index/live-segment.js";
import { seek } from "../index/packing.js";
import type { Segment } from "../index/segment.js";
import type { Pause } from "../pause.js";

const PATHS_PER_STEP = 2000;

/**
 * The figures of the whole index that scores rest on, by name. A page token carries them, so that a write between two
 * pages moves no other document. They are texts of one length, because the token's length must not reveal them.
 */
export type Statistics = Record<string, string>;

/** A segment's matches in the order of their numbers. */
export interface Scored {
  live: LiveSegment;
  segment: Segment;
  documents: Uint16Array;
  scores: Float64Array;
}

export interface Ranked {
  path: string;
  score: number;
}

const byRank = (a: Ranked, b: Ranked) => b.score - a.score || (a.path < b.path ? -1 : 1);

/** All the matches of a query with their scores, in ten bytes each. Only those that are asked for are sorted. */
export class Ranking {
  readonly size: number;

  constructor(
    private readonly parts: Scored[],
    readonly statistics: Statistics,
    private readonly pause: Pause,
  ) {
    this.size = parts.reduce((sum, { documents }) => sum + documents.length, 0);
  }

  /** Returns the best matches that rank below `after`. Ties go by path. */
  async best(count: number, after?: Ranked): Promise<Ranked[]> {
    let found: Ranked[] = [];
    let last: Ranked | undefined;
    const ceiling = after?.score ?? Infinity;
    const lowest = await this.lowestOfBest(count, ceiling);
    for (const { live, segment, documents, scores } of this.parts) {
      const paths = live.pathsIn(segment);
      // Documents are numbered by path, so a tie is decided without reading one.
      const tiesFrom = after ? paths.lowerBound(`${after.path}\0`) : 0;
      let tiesTo = last ? paths.lowerBound(last.path) : paths.length;
      let floor = last?.score ?? lowest;
      for (let at = 0; at < scores.length; at++) {
        const score = scores[at] as number;
        if (score < floor || score > ceiling) continue;
        const document = documents[at] as number;
        if ((score === floor && document >= tiesTo) || (score === ceiling && document < tiesFrom)) continue;
        if (found.push({ path: paths.at(document), score }) < 2 * count) continue;
        found = found.sort(byRank).slice(0, count);
        last = found.at(-1) as Ranked;
        [floor, tiesTo] = [last.score, paths.lowerBound(last.path)];
        await this.pause();
      }
      const paused = this.pause();
      if (paused) await paused;
    }
    return found.sort(byRank).slice(0, count);
  }

  /** Returns the lowest of the best scores below `ceiling`, so that only the matches from there up need their paths. */
  private async lowestOfBest(count: number, ceiling: number): Promise<number> {
    if (this.size <= count) return -Infinity;
    const heap = new Array<number>(count).fill(-Infinity);
    for (const { scores } of this.parts) {
      keepHighest(heap, scores, ceiling);
      const paused = this.pause();
      if (paused) await paused;
    }
    return heap[0] as number;
  }

  /** Yields the paths of all the matches, in batches and in no order. */
  async *paths(): AsyncIterable<string[]> {
    for (const { live, segment, documents } of this.parts) {
      const paths = live.pathsIn(segment);
      for (let at = 0; at < documents.length; at += PATHS_PER_STEP) {
        await this.pause();
        yield Array.from(documents.subarray(at, at + PATHS_PER_STEP), (document) => paths.at(document));
      }
    }
  }

  /** Returns the ranking of those of the paths that match. */
  async among(paths: string[]): Promise<Ranking> {
    const parts = [];
    for (const { live, segment, documents, scores } of this.parts) {
      const own = live.pathsIn(segment);
      const [first, last] = [own.at(documents[0] as number), own.at(documents.at(-1) as number)];
      const kept = [];
      for (const path of paths) {
        const document = path < first || path > last ? -1 : live.find(segment, path);
        const at = seek(documents, 0, document);
        if (documents[at] === document) kept.push(at);
      }
      kept.sort((a, b) => a - b);
      if (kept.length)
        parts.push({
          live,
          segment,
          documents: Uint16Array.from(kept, (at) => documents[at] as number),
          scores: Float64Array.from(kept, (at) => scores[at] as number),
        });
      await this.pause();
    }
    return new Ranking(parts, this.statistics, this.pause);
  }
}

/** `heap` is a binary heap whose first score is its lowest. Each higher score below `ceiling` replaces that one. */
function keepHighest(heap: number[], scores: Float64Array, ceiling: number): void {
  for (let index = 0; index < scores.length; index++) {
    const score = scores[index] as number;
    if (score <= (heap[0] as number) || score >= ceiling) continue;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && (heap[child + 1] as number) < (heap[child] as number)) child++;
      if ((heap[child] as number) >= score) break;
      heap[at] = heap[child] as number;
      at = child;
    }
    heap[at] = score;
  }
}
