// Reading an object's arguments within bounds.
import { quote } from "../../../errors.js";
import { checkLength, fault } from "../../faults.js";
import { leadingNumber } from "../../numbers.js";
import type { Call } from "../../run/call.js";

export function shortString(call: Call, name: string, longest: number): string | undefined {
  const text = call.string(name);
  return text && checkLength(text, name, longest);
}

/** Without its fraction. Undefined if it is missing or empty. */
export function wholeNumber(call: Call, name: string, least: number, most: number): number | undefined {
  const text = call.string(name);
  if (!text) return undefined;
  const value = Math.trunc(leadingNumber(text));
  if (value < least || value > most) throw fault(`${name} must be from ${least} to ${most}, not ${quote(text)}`);
  return value;
}
