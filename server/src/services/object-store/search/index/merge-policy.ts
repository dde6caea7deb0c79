import { getOrInsert } from "../../../../lib/get-or-insert.js";
import type { LiveSegment } from "./live-segment.js";
import { MAX_DOCUMENTS } from "./segment.js";

/** This many segments of about one size become one. So a word is written about three times, and a query reads a few dozen segments. */
const MERGE_FACTOR = 6;
const SMALLEST_TIER_BYTES = 2 ** 13;
/** This bounds the memory of a merge, and the time for which its commit holds the site's lock. */
const MAX_MERGED_BYTES = 24 * 2 ** 20;
const MAX_DELETED_SHARE = 1 / 3;

const liveBytes = (live: LiveSegment) => (live.info.bytes * live.liveCount) / live.documents;

/** Returns the segments to merge next, which are none if the index is in good shape. */
export function chooseMerge(segments: LiveSegment[]): LiveSegment[] {
  const tiers = new Map<string, LiveSegment[]>();
  for (const live of segments.toSorted((a, b) => liveBytes(a) - liveBytes(b))) {
    const tier = Math.floor(Math.log(Math.max(liveBytes(live) / SMALLEST_TIER_BYTES, 1)) / Math.log(MERGE_FACTOR));
    getOrInsert(tiers, `${live.info.language} ${tier}`, () => []).push(live);
  }
  for (const tier of tiers.values()) {
    let [bytes, documents] = [0, 0];
    const fitting = tier.filter((live) => {
      bytes += liveBytes(live);
      documents += live.liveCount;
      return bytes <= MAX_MERGED_BYTES && documents <= MAX_DOCUMENTS;
    });
    if (fitting.length >= MERGE_FACTOR || (fitting.length > 1 && fitting.length < tier.length)) return fitting;
  }
  return segments.filter((live) => live.deletions.length > MAX_DELETED_SHARE * live.documents).slice(0, 1);
}
