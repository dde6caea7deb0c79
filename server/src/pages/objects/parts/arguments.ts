// Reading an object's arguments within bounds.
import { quote } from "../../../errors.js";
import { fault } from "../../faults.js";
import { leadingNumber } from "../../numbers.js";
import type { Call } from "../../run/call.js";

export function shortString(call: Call, name: string, longest: number): string | undefined {
  const text = call.string(name);
  if (text && text.length > longest)
    throw fault(`${name} has ${text.length} characters; at most ${longest} are allowed`);
  return text;
}

/** Without its fraction. Undefined if it is missing or empty. */
export function wholeNumber(call: Call, name: string, least: number, most: number): number | undefined {
  const text = call.string(name);
  if (!text) return undefined;
  const value = Math.trunc(leadingNumber(text));
  if (value < least || value > most) throw fault(`${name} must be from ${least} to ${most}, not ${quote(text)}`);
  return value;
}
