/** The numbers are codes of ITU-T H.273. */
export interface ColorCodes {
  primaries: number;
  transfer: number;
  matrix: number;
  isFullRange: boolean;
}

/** This is what an AV1 sequence header says of its samples. */
export interface Av1Header extends ColorCodes {
  bitsPerSample: number;
}

export const UNSPECIFIED = 2;

const SEQUENCE_HEADER = 1;
/** A sequence header follows at most a few small units, such as a temporal delimiter. */
const MAX_UNITS = 16;

/** Finds the sequence header among the first units (OBUs) of a coded image. */
export function readAv1Header(data: Buffer): Av1Header | undefined {
  for (let [at, unit] = [0, 0]; at < data.length && unit < MAX_UNITS; unit++) {
    const flags = data[at] as number;
    at += flags & 4 ? 2 : 1;
    let size = flags & 2 ? 0 : data.length;
    for (let [shift, hasMore] = [0, flags & 2]; hasMore && shift < 56; shift += 7) {
      const byte = data[at++] ?? 0;
      size += (byte & 0x7f) * 2 ** shift;
      hasMore = byte & 0x80;
    }
    if (flags >> 3 === SEQUENCE_HEADER) return parseSequenceHeader(data.subarray(at, at + size));
    at += size;
  }
  return undefined;
}

/** The colour fields come last, so all the others must be stepped over. See section 5.5 of the AV1 specification. */
function parseSequenceHeader(data: Buffer): Av1Header {
  let position = 0;
  function read(bits: number): number {
    let value = 0;
    for (const end = position + bits; position < end; position++) {
      value = value * 2 + (((data[position >> 3] ?? 0) >> (7 - (position & 7))) & 1);
    }
    return value;
  }
  const profile = read(3);
  const isReduced = read(2) & 1;
  if (isReduced) read(5);
  else skipOperatingPoints(read);
  read(read(4) + read(4) + 2); // The largest width and height.
  if (!isReduced && read(1)) read(7); // Frame ids.
  read(3);
  if (!isReduced) {
    read(4);
    const hasOrderHints = read(1);
    if (hasOrderHints) read(2);
    const mayUseScreenTools = read(1) || read(1);
    if (mayUseScreenTools && !read(1)) read(1);
    if (hasOrderHints) read(3);
  }
  read(3);

  const bitsPerSample = read(1) ? (profile === 2 && read(1) ? 12 : 10) : 8;
  const isMonochrome = profile !== 1 && read(1);
  const [primaries, transfer, matrix] = read(1) ? [read(8), read(8), read(8)] : [UNSPECIFIED, UNSPECIFIED, UNSPECIFIED];
  const isPlainRgb = !isMonochrome && primaries === 1 && transfer === 13 && matrix === 0;
  return { bitsPerSample, primaries, transfer, matrix, isFullRange: isPlainRgb || read(1) === 1 };
}

function skipOperatingPoints(read: (bits: number) => number): void {
  let bufferDelayBits = 0;
  const hasTiming = read(1);
  if (hasTiming) {
    read(64);
    if (read(1)) {
      // The ticks per picture are coded as a run of zeros, a one, and as many bits as there were zeros.
      let zeros = 0;
      while (zeros < 32 && !read(1)) zeros++;
      read(zeros);
    }
    if (read(1)) {
      bufferDelayBits = read(5) + 1;
      read(42);
    }
  }
  const hasDisplayDelays = read(1);
  for (let points = read(5) + 1; points > 0; points--) {
    read(12);
    const level = read(5);
    if (level > 7) read(1);
    if (bufferDelayBits && read(1)) read(2 * bufferDelayBits + 1);
    if (hasDisplayDelays && read(1)) read(4);
  }
}
