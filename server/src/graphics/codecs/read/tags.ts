import { EncodingError, textDecoder } from "../../../lib/text/decode.js";

/** A tag is a name and a value. A value in bytes is text of no stated encoding, which is read as UTF-8. */
export type Tag = [name: string, value: string | number | boolean | Uint8Array | undefined];

export const MAX_TAG_LENGTH = 100_000;
const MAX_TAGS = 1000;
const MAX_TOTAL_LENGTH = 1_048_576;

/** Damaged metadata never fails an image: a reader that throws keeps its tags so far. A name's first value wins. */
export function collectTags(...readers: Iterable<Tag>[]): Record<string, string> {
  const tags = new Map<string, string>();
  let length = 0;
  for (const reader of readers) {
    try {
      for (const [name, value] of reader) {
        if (value === undefined || tags.has(name)) continue;
        const text = tagText(value)?.slice(0, MAX_TAG_LENGTH).toWellFormed();
        if (text === undefined) continue;
        length += text.length;
        if (tags.size === MAX_TAGS || length > MAX_TOTAL_LENGTH) break;
        tags.set(name, text);
      }
    } catch {
      // The next reader may still succeed.
    }
  }
  return Object.fromEntries(tags);
}

function tagText(value: NonNullable<Tag[1]>): string | undefined {
  if (typeof value === "string") return value;
  if (value instanceof Uint8Array) return decodeTag(value);
  return numberText(Number(value));
}

export const numberText = (value: number): string =>
  String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));

/** Decodes the text up to its first NUL, by default as UTF-8. Returns undefined if it is not valid. */
export function decodeTag(bytes: Uint8Array, encoding?: string): string | undefined {
  const end = encoding?.startsWith("utf-16") ? -1 : bytes.indexOf(0);
  const start = bytes.subarray(0, Math.min(end < 0 ? bytes.length : end, 4 * MAX_TAG_LENGTH));
  try {
    // Truncating a long tag may split a character.
    return textDecoder(start, encoding)(start, { stream: start.length === 4 * MAX_TAG_LENGTH }).split("\0", 1)[0];
  } catch (error) {
    if (error instanceof EncodingError) return undefined;
    throw error;
  }
}

/** JPEG numbers these units from 0, and TIFF from 1. */
export const RESOLUTION_UNITS: [name: string, perInch?: number][] = [["none"], ["inch", 1], ["centimeter", 2.54]];

/** `unitsPerInch` is undefined if the numbers give only the pixels' aspect ratio. */
export function* resolutionTags(x: number, y: number, unitsPerInch: number | undefined): Generator<Tag> {
  if (!(x > 0 && y > 0 && Number.isFinite(x + y))) return;
  yield ["i_xres", x * (unitsPerInch ?? 1)];
  yield ["i_yres", y * (unitsPerInch ?? 1)];
  if (!unitsPerInch) yield ["i_aspect_only", 1];
}
