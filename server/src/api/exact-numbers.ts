// JSON numbers are doubles here, which hold every integer only up to 2^53 - 1, and most decimal fractions only nearly.
import Big from "big.js";
import { invalidField } from "./errors.js";

export const SAFE_RANGE = "±(2^53 - 1), where integers are exact";

/** Whether a double is so large that it may be another integer, rounded on its way here. */
export const isUnsafe = (number: number): boolean => Math.abs(number) > Number.MAX_SAFE_INTEGER;

const significantDigits = (text: string) => text.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");

/** Whether a number, in JavaScript's syntax, is beyond the safe integers and would become another as a double. */
export function isRounded(text: string): boolean {
  const size = Math.abs(Number(text));
  if (size <= Number.MAX_SAFE_INTEGER) return false;
  if (!Number.isFinite(size)) return true;
  // Programs print a double in the fewest digits, in full, or with an exponent and 17 digits.
  const spellings = [String(size), String(BigInt(size)), ...(/e/i.test(text) ? [size.toPrecision(17)] : [])];
  return !spellings.map(significantDigits).includes(significantDigits(text));
}

/** Refuses JSON that holds an unsafe number, unless `stored` already has that number at the same path. */
export function checkSafeNumbers(value: unknown, field: string, stored?: unknown): void {
  if (typeof value === "number" && isUnsafe(value) && value !== stored)
    throw invalidField(field, `must be within ${SAFE_RANGE}, not ${value}; give it as text`);
  if (typeof value !== "object" || !value) return;
  for (const [key, inner] of Object.entries(value))
    checkSafeNumbers(inner, Array.isArray(value) ? `${field}[${key}]` : `${field}.${key}`, Object(stored)[key]);
}

/** Adds two numbers as the decimals that they print as, so 0.3 - 0.1 is 0.2. */
export const addDecimals = (a: number, b: number): number => new Big(a).plus(b).toNumber();
