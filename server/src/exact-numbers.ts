// JSON numbers are doubles here, which hold every integer only up to 2^53 - 1, and most decimal fractions only nearly.
import Big from "big.js";
import { invalidField } from "./errors.js";

export const SAFE_RANGE = "±(2^53 - 1), where integers are exact";

/** Whether a double is so large that it may be another integer, rounded on its way here. */
export const isUnsafe = (number: number): boolean => Math.abs(number) > Number.MAX_SAFE_INTEGER;

/** Whether a number's text is too large for a double to give its digits back, as "9007199254740993" is and "1e300" is not. */
export function wouldRound(text: string): boolean {
  const number = Number(text);
  return !Number.isFinite(number) || (isUnsafe(number) && !new Big(text).eq(number));
}

/** Refuses JSON that holds an unsafe number, unless `stored` already has that number in the same place. */
export function checkSafeNumbers(value: unknown, field: string, stored?: unknown): void {
  if (typeof value === "number" && isUnsafe(value) && value !== stored)
    throw invalidField(field, `must be within ${SAFE_RANGE}, not ${value}; give it as text`);
  if (typeof value !== "object" || !value) return;
  for (const [key, inner] of Object.entries(value))
    checkSafeNumbers(inner, Array.isArray(value) ? `${field}[${key}]` : `${field}.${key}`, Object(stored)[key]);
}

/** Adds two numbers as the decimals that they print as, so 0.3 - 0.1 is 0.2. */
export const addDecimals = (a: number, b: number): number => new Big(a).plus(b).toNumber();
