// Reads a page object's arguments within bounds. Under automatic escaping, a value that cannot be read is an error. An
// explicit template gets XAO's lenient reading, on which an old site may rely.
import { quote } from "../../../../api/errors.js";
import { checkLength, invalidTag } from "../../errors.js";
import { exactNumber, leadingNumber } from "../../numbers.js";
import type { Call } from "../../run/call.js";

export function shortString(call: Call, name: string, maxLength: number): string | undefined {
  const text = call.string(name);
  return text && checkLength(text, name, maxLength);
}

/** Call this before falling back to a default. `expected` completes the phrase "must be". */
export function refuseIfEscaping(call: Call, name: string, expected: string, text = call.string(name)): void {
  if (call.scope.escapes) throw invalidTag(`${name} must be ${expected}, not ${quote(text)}`);
}

/** Returns 0 if the argument is missing or empty. */
export function decimalNumber(call: Call, name: string, text = call.string(name)): number {
  if (Number.isNaN(exactNumber(text))) refuseIfEscaping(call, name, 'a number such as "1234.5"', text);
  return leadingNumber(text);
}

/** Returns undefined if the argument is missing or empty. */
export function wholeNumber(call: Call, name: string, min: number, max: number): number | undefined {
  const text = call.string(name);
  if (!text) return undefined;
  if (!Number.isInteger(exactNumber(text))) refuseIfEscaping(call, name, "a whole number");
  const value = Math.trunc(leadingNumber(text));
  if (value < min || value > max) throw invalidTag(`${name} must be from ${min} to ${max}, not ${quote(text)}`);
  return value;
}
