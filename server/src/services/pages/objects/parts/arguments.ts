// Reading an object's arguments within bounds. Under automatic escaping, a value that cannot be read is an error.
// An explicit template gets what XAO made of it, on which an old site may rely.
import { quote } from "../../../../api/errors.js";
import { checkLength, fault } from "../../faults.js";
import { exactNumber, leadingNumber } from "../../numbers.js";
import type { Call } from "../../run/call.js";

export function shortString(call: Call, name: string, longest: number): string | undefined {
  const text = call.string(name);
  return text && checkLength(text, name, longest);
}

/** Call it before falling back to a default. `expected` completes "must be". */
export function refuseIfEscaping(call: Call, name: string, expected: string, text = call.string(name)): void {
  if (call.scope.escapes) throw fault(`${name} must be ${expected}, not ${quote(text)}`);
}

/** 0 if it is missing or empty. */
export function decimalNumber(call: Call, name: string, text = call.string(name)): number {
  if (Number.isNaN(exactNumber(text))) refuseIfEscaping(call, name, 'a number such as "1234.5"', text);
  return leadingNumber(text);
}

/** Undefined if it is missing or empty. */
export function wholeNumber(call: Call, name: string, least: number, most: number): number | undefined {
  const text = call.string(name);
  if (!text) return undefined;
  if (!Number.isInteger(exactNumber(text))) refuseIfEscaping(call, name, "a whole number");
  const value = Math.trunc(leadingNumber(text));
  if (value < least || value > most) throw fault(`${name} must be from ${least} to ${most}, not ${quote(text)}`);
  return value;
}
