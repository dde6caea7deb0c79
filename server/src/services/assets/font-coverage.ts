// A coverage is the set of code points that a font file has. It is stored and used in one form, since a site may have
// thousands: ascending ranges, each as its first and its last code point, in 32 bits.

export type Coverage = Buffer;
type Range = [first: number, last: number];

const RANGE_BYTES = 8;
/** A coverage with more ranges has its smallest gaps closed. It then claims characters that the file lacks. */
const MAX_RANGES = 4096;

export function coverageOfRanges(ranges: Range[]): Coverage {
  const coverage = Buffer.alloc(ranges.length * RANGE_BYTES);
  for (const [index, bound] of ranges.flat().entries()) coverage.writeUInt32BE(bound, 4 * index);
  return coverage;
}

/** The code points must be distinct, and in ascending order. */
export function coverageOf(points: Uint32Array): Coverage {
  const gaps = points.subarray(1).map((point, index) => point - (points[index] as number));
  const closedGap = gaps.sort().at(-MAX_RANGES) ?? 1;
  const ranges: Range[] = [];
  for (const point of points) {
    const range = ranges.at(-1);
    if (range && point - range[1] <= closedGap) range[1] = point;
    else ranges.push([point, point]);
  }
  return coverageOfRanges(ranges);
}

/** Calls `visit` with each range that the two have in common. */
function forEachShared(a: Coverage, b: Coverage, visit: (first: number, last: number) => void): void {
  for (let inA = 0, inB = 0; inA < a.length && inB < b.length; ) {
    const [lastOfA, lastOfB] = [a.readUInt32BE(inA + 4), b.readUInt32BE(inB + 4)];
    const first = Math.max(a.readUInt32BE(inA), b.readUInt32BE(inB));
    if (first <= lastOfA && first <= lastOfB) visit(first, Math.min(lastOfA, lastOfB));
    if (lastOfA < lastOfB) inA += RANGE_BYTES;
    else inB += RANGE_BYTES;
  }
}

function rangesInBoth(a: Coverage, b: Coverage): Range[] {
  const ranges: Range[] = [];
  forEachShared(a, b, (first, last) => ranges.push([first, last]));
  return ranges;
}

export const intersection = (a: Coverage, b: Coverage): Coverage => coverageOfRanges(rangesInBoth(a, b));

export function countShared(a: Coverage, b: Coverage): number {
  let count = 0;
  forEachShared(a, b, (first, last) => {
    count += last - first + 1;
  });
  return count;
}

const EVERYTHING = coverageOfRanges([[0, 0x10_ffff]]);

export const countOf = (coverage: Coverage): number => countShared(coverage, EVERYTHING);

/** Writes a coverage as CSS's `unicode-range` does, such as "U+20-7E,U+A0". */
export function toUnicodeRange(coverage: Coverage): string {
  const hex = (point: number) => point.toString(16).toUpperCase();
  return rangesInBoth(coverage, EVERYTHING)
    .map(([first, last]) => `U+${hex(first)}${last > first ? `-${hex(last)}` : ""}`)
    .join();
}
