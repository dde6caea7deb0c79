import { PlinthError } from "../../api/errors.js";
import type { SourceLocation } from "./text/text.js";

const describe = ({ path, line, column }: SourceLocation) =>
  `${path || "the template"}, line ${line}, column ${column}`;
const asMetadata = ({ path, line, column }: SourceLocation) => ({ path, line: String(line), column: String(column) });

export function invalidTemplate(location: SourceLocation, problem: string): PlinthError {
  return new PlinthError("TEMPLATE_INVALID", `${describe(location)}: ${problem}`, asMetadata(location));
}

/** A page object throws this for a tag that is wrong. The interpreter adds the tag's location with `withLocation`. */
export const invalidTag = (problem: string): PlinthError => new PlinthError("TEMPLATE_INVALID", problem);

export function checkLength(text: string, name: string, maxLength: number): string {
  if (text.length > maxLength)
    throw invalidTag(`${name} has ${text.length} characters; at most ${maxLength} are allowed`);
  return text;
}

/** Adds a location to an error, unless an inner tag has. An invalid request to a service is the template's error. */
export function withLocation(error: unknown, location: () => SourceLocation): unknown {
  if (!(error instanceof PlinthError) || error.metadata.line) return error;
  const at = location();
  const reason = error.reason === "FIELD_INVALID" ? "TEMPLATE_INVALID" : error.reason;
  const { cause, retryAfterMs } = error;
  const metadata = { ...error.metadata, ...asMetadata(at) };
  return new PlinthError(reason, `${describe(at)}: ${error.message}`, metadata, { cause, retryAfterMs });
}
