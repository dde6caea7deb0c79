import { PlinthError } from "../../api/errors.js";
import type { Place } from "./text/text.js";

const describe = ({ path, line, column }: Place) => `${path || "the template"}, line ${line}, column ${column}`;
const asMetadata = ({ path, line, column }: Place) => ({ path, line: String(line), column: String(column) });

export function templateFault(place: Place, problem: string): PlinthError {
  return new PlinthError("TEMPLATE_INVALID", `${describe(place)}: ${problem}`, asMetadata(place));
}

/** What an object throws. The tag's place is added by `placed`. */
export const fault = (problem: string): PlinthError => new PlinthError("TEMPLATE_INVALID", problem);

export function checkLength(text: string, name: string, longest: number): string {
  if (text.length > longest) throw fault(`${name} has ${text.length} characters; at most ${longest} are allowed`);
  return text;
}

/** Says where a failure happened, unless a tag further in has. A request that the template made wrongly is its fault. */
export function placed(error: unknown, place: () => Place): unknown {
  if (!(error instanceof PlinthError) || error.metadata.line) return error;
  const at = place();
  const reason = error.reason === "FIELD_INVALID" ? "TEMPLATE_INVALID" : error.reason;
  const { cause, retryAfterMs } = error;
  const metadata = { ...error.metadata, ...asMetadata(at) };
  return new PlinthError(reason, `${describe(at)}: ${error.message}`, metadata, { cause, retryAfterMs });
}
