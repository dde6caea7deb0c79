// Turns the dump's values into JSON that the store can hold.
import { isUnsafe } from "../../api/exact-numbers.js";
import { isRecord } from "../../lib/json/is-record.js";
import { decodeText, EncodingError } from "../../lib/text/decode.js";
import type { FieldRecord } from "./dump.js";

export interface Converted<Value = unknown> {
  value: Value;
  /** These are the original bytes in base64. They are set only if `value` could not keep all of them. */
  original?: string;
}

export const isNumeric = ({ type }: FieldRecord): boolean => type === "integer" || type === "real";

export const bytesOf = (value: unknown): Buffer | undefined =>
  isRecord(value) && typeof value.base64 === "string" ? Buffer.from(value.base64, "base64") : undefined;

/** A blob becomes base64, and a number that a double would round becomes text. */
export function convert(value: unknown, field: FieldRecord, encoding: string): Converted {
  if (value === null || value === undefined) return { value };
  if (field.type === "blob") return { value: (bytesOf(value) ?? Buffer.from(String(value))).toString("base64") };
  if (isRecord(value) && typeof value.integer === "string") return { value: value.integer };
  if (isNumeric(field) && typeof value === "number") return { value: isUnsafe(value) ? String(value) : value + 0 };
  return toText(value, encoding);
}

/** Bytes that are not text in the encoding, U+0000 and half a surrogate pair each become U+FFFD. */
export function toText(value: unknown, encoding: string): Converted<string> {
  const bytes = bytesOf(value);
  let text = typeof value === "object" && value ? JSON.stringify(value) : String(value ?? "");
  let isExact = true;
  if (bytes) {
    // A letter goes first, so that no first bytes of a value are taken for a byte-order mark.
    const padded = Buffer.concat([Buffer.from("x"), bytes]);
    try {
      text = decodeText(padded, encoding).slice(1);
    } catch (error) {
      if (!(error instanceof EncodingError)) throw error;
      text = decodeText(padded, encoding, { lenient: true }).slice(1);
      isExact = false;
    }
  }
  const storable = text.toWellFormed().replaceAll("\0", "\uFFFD");
  if (isExact && storable === text) return { value: text };
  return { value: storable, original: (bytes ?? Buffer.from(text)).toString("base64") };
}

export const notText = (encoding: string): string =>
  `bytes that are not ${encoding.toUpperCase()} text, which are stored as U+FFFD. If all of the site is in another encoding, import again with --encoding`;
