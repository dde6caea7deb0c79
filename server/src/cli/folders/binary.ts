// Tells binary files from text in an unexpected encoding, which must get an error and not be left out.
import { closeSync, openSync, readSync } from "node:fs";
import { textDecoder } from "../../lib/text/decode.js";

const SAMPLE_BYTES = 8192;
/** Text has no control characters but for white space, the escape, and the end-of-file mark of DOS. */
const isControl = (code: number) => code < 32 && ![9, 10, 11, 12, 13, 26, 27].includes(code);
/** A PDF can start with any amount of plain text. */
const PDF = "%PDF-";

/** Judges a file by its first bytes. A file that is valid text in `encoding`, by default UTF-8, is never binary. */
export function isBinaryFile(path: string, encoding?: string): boolean {
  const sample = startOf(path);
  if (sample.toString("latin1", 0, PDF.length) === PDF) return true;
  if (!sample.some(isControl) || isWideText(sample)) return false;
  const text = textDecoder(sample, encoding, { lenient: true })(sample, { stream: true });
  if (!/[\0\ufffd]/.test(text)) return false;
  // About a tenth of compressed data is control characters. A text with a stray one is damaged, and not binary.
  return sample.filter(isControl).length > Math.max(1, sample.length / 100);
}

/** UTF-16 and UTF-32 have a byte-order mark, or else ASCII characters such as line breaks, and no control characters. */
function isWideText(sample: Buffer): boolean {
  if (/^(fffe|feff|0000feff)/.test(sample.toString("hex", 0, 4))) return true;
  return [sample.readUIntLE, sample.readUIntBE].some((read) =>
    [2, 4].some((width) => {
      if (sample.length % width) return false;
      const units = Array.from({ length: sample.length / width }, (_, at) => read.call(sample, at * width, width));
      if (units.some((unit) => isControl(unit) || unit > 0x10ffff)) return false;
      return units.filter((unit) => unit < 128).length > units.length / 50;
    }),
  );
}

function startOf(path: string): Buffer {
  const buffer = Buffer.alloc(SAMPLE_BYTES);
  const descriptor = openSync(path, "r");
  try {
    return buffer.subarray(0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}
