import { isRounded } from "../../api/exact-numbers.js";
import type { DecimalMark } from "./types.js";

/** This holds a text's value for each decimal mark with which it is a valid number. */
export type NumberReadings = Partial<Record<DecimalMark, number>>;

function pattern(mark: string, separator: string): RegExp {
  const thousands = `[1-9]\\d{0,2}([${separator} '’])\\d{3}(?:\\2\\d{3})*`;
  const lakhs = `[1-9]\\d?(?:,\\d\\d)+,\\d{3}`;
  const whole = `\\d*|${thousands}${separator === "," ? `|${lakhs}` : ""}`;
  return new RegExp(`^[-+]?(${whole})(?:[${mark}](\\d+))?(e[-+]?\\d+)?$`, "i");
}
const PATTERNS = [
  ["point", pattern(".", ",")],
  ["comma", pattern(",", ".")],
] as const;
const MAX_LENGTH = 400;

export function readNumber(cell: string): NumberReadings | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  const text = cell
    .replace(/[\uff01-\uff5e\xa0\u2009\u202f]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  let readings: NumberReadings | undefined;
  for (const [mark, spelling] of PATTERNS) {
    const [, whole = "", , fraction = "", exponent = ""] = spelling.exec(text) ?? [];
    if (!whole && !fraction) continue;
    const digits = `${whole.replace(/\D/g, "")}.${fraction}${exponent}`;
    const size = Number(digits);
    if (isRounded(digits) || (!fraction && !exponent && !Number.isSafeInteger(size))) continue;
    readings = { ...readings, [mark]: text.startsWith("-") && size ? -size : size };
  }
  return readings;
}

const SIGN = "(?:R|US|CA?|AU?|NZ|HK|MX)?\\p{Sc}";
/** Letters count only beside a space, as "EUR1" may be a code. */
const LETTERS = "(?:CHF|EUR|USD|GBP|zł|kr\\.?|Kč|Ft)";
const CURRENCY = new RegExp(`^([-(]?)(?:${SIGN}\\s*|${LETTERS}\\s+)|(?:\\s?${SIGN}|\\s${LETTERS})(\\)?)$`, "u");

export function withoutCurrency(text: string): string {
  const amount = text.replace(CURRENCY, "$1$2");
  // The accounting format writes zero as "$ -".
  return amount === "-" && text !== "-" ? "0" : amount;
}

/** Excel saves a number of 12 digits or more, such as a bar code, in this form if its cell has no format. */
export const SHORTENED = /^\d([.,]\d{1,5})?E\+(1[1-9]|2\d)$/;

/** Codes are not numbers: they have leading zeros, a phone number's "+" or over 15 digits, or are IP addresses. */
export const isCode = (cell: string): boolean =>
  /^(0\d+([.,]\d+)?|\+\d[\d ()-]*|-?\d{16,}|\d{1,3}(\.[0-2]?\d?\d){3})$/.test(cell);

/** Cells such as "12E3", "555 123 456" and "(12)" may be labels, unless the column is declared to hold numbers. */
export const isAmbiguousNumber = (cell: string): boolean => /^(\d+e\d+|\d+( \d+)+|\(\d+\)|\d+-)$/i.test(cell);

/** Formats a number so that it reads back exactly, whatever else is in its column. */
export function writeNumber(value: number, mark: DecimalMark): string {
  const plain = Math.abs(value) >= 1e15 ? value.toExponential() : String(value);
  // "1.234" could be over a thousand, and "1.2340" cannot.
  const text = plain.replace(/^(-?[1-9]\d{0,2}\.\d{3})(e.*)?$/, (_, digits, exponent = "") => `${digits}0${exponent}`);
  return mark === "comma" ? text.replace(".", ",") : text;
}
