// Reads a JSON text once before it is parsed, for what the parser would hide: a key that is given twice, an integer that
// a double would round, and more values than there is time or memory to build. The parser judges the syntax.
import { invalidField } from "../../../api/errors.js";
import { isRounded, SAFE_RANGE } from "../../../api/exact-numbers.js";
import { type Limits, limitExceeded } from "../../../api/limits.js";
import { fieldPath } from "../../admission/request-check.js";

/** No double needs this many characters. The patterns stop here too, as a longer match can overflow their stack. */
const MAX_NUMBER_CHARACTERS = 400;
/** Matches the start of a string, punctuation, or a number that is long or has an exponent. */
const TOKEN = /["{}[\],]|\d[\d.]{15,400}(?:e[+-]?\d{1,400})?|\d[\d.]{0,14}e[+-]?\d{1,400}/gi;
const CLOSER = /\s{0,400}[\]}]/y;

/** An array that is open holds its current index, and an object its current key and those before it. */
interface Container {
  at: number | string | undefined;
  keys?: Set<string>;
}

export function scanJson(text: string, limits: Limits): void {
  const open: Container[] = [];
  let values = 0;
  const refuse = (problem: string) => invalidField(fieldPath(open.map(({ at = "" }) => at)), problem);
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    const inner = open.at(-1);
    if (token === '"') {
      TOKEN.lastIndex = endOfString(text, match.index);
      if (!inner || inner.at !== undefined) continue;
      const literal = text.slice(match.index, TOKEN.lastIndex);
      const key: string = literal.includes("\\") ? JSON.parse(literal) : literal.slice(1, -1);
      inner.at = key;
      inner.keys ??= new Set();
      if (inner.keys.has(key)) throw refuse("is given twice");
      inner.keys.add(key);
    } else if (token === "{" || token === "[") {
      open.push({ at: token === "[" ? 0 : undefined });
      CLOSER.lastIndex = TOKEN.lastIndex;
      if (!CLOSER.test(text)) values++;
    } else if (token === "}" || token === "]") open.pop();
    else if (token === ",") {
      values++;
      if (inner) inner.at = typeof inner.at === "number" ? inner.at + 1 : undefined;
    } else if (token.length > MAX_NUMBER_CHARACTERS || isRounded(token))
      throw refuse(`is a number that would be rounded; keep it within ${SAFE_RANGE}, or give it as text`);
    // Whatever follows the outermost value is for the parser to refuse.
    if (!open.length) return;
    if (values > limits.message_values)
      throw limitExceeded(
        "message_values",
        limits.message_values,
        values,
        "the number of values read from the request",
      );
  }
}

/** Returns the offset after the string that starts at `start`. */
function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return text.length;
}
