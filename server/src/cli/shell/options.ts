// These are the option parsers that the commands share.
import { InvalidArgumentError } from "commander";
import { encodingNamed } from "../../lib/text/decode.js";
import { UsageError } from "./failures.js";

/** Returns a parser for an option that is a whole number. */
export const wholeNumber =
  (min: number, max = 2 ** 31 - 1) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };

/** Collects the values of an option that may be given several times. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** Parses an option that names a text encoding. */
export function encoding(text: string): string {
  const name = encodingNamed(text);
  if (name) return name;
  throw new InvalidArgumentError("Give an encoding, such as windows-1251.");
}

/** Parses an etag. An empty one is refused, as an unset variable in a script must not switch the check off. */
export function etag(text: string): string {
  if (text === "") throw new UsageError("--etag is empty.");
  return text;
}

const UNIT_MS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Parses a time with its zone, or a duration from now, such as "30d". */
export function instant(text: string): Date {
  const [, count, unit] = /^(\d{1,6})([smhd])$/.exec(text) ?? [];
  if (unit) return new Date(Date.now() + Number(count) * UNIT_MS[unit as keyof typeof UNIT_MS]);
  const [, day] = /^(\d{4}-\d\d-\d\d)[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)$/.exec(text) ?? [];
  const time = new Date(text.replace(" ", "T"));
  // Date would take 30 February for a day in March.
  if (day && !Number.isNaN(time.getTime()) && new Date(day).toISOString().startsWith(day)) return time;
  throw new InvalidArgumentError(
    "It must be a time with its zone (2040-05-01T09:00+02:00) or a span from now (90m, 12h, 30d).",
  );
}
