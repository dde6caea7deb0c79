import { invalidField } from "../../../api/errors.js";
import { decodeText, EncodingError } from "../../../lib/text/decode.js";
import { charsetOf } from "./charsets.js";
import type { ParsedDocument } from "./document.js";

/** Reads JSON as a document whose images are the strings at a path of member names. */
export function readJson(
  bytes: Uint8Array,
  contentType: string | undefined,
  path: string[],
  field: string,
): ParsedDocument {
  let values: unknown[];
  try {
    values = flattened([JSON.parse(decodeText(bytes, charsetOf(contentType)))]);
  } catch (error) {
    if (error instanceof EncodingError) throw invalidField(field, `leads to an answer that is ${error.message}`);
    // The parser's own message quotes the answer, which may repeat a key.
    const position = / at position \d+/.exec(String(error))?.[0] ?? "";
    const problem = bytes.length ? `malformed${position}` : "empty";
    throw invalidField(field, `must lead to JSON, as there is a json_path, but the answer is ${problem}`);
  }
  for (const name of path) values = flattened(values.map((value) => membersOf(value, name)));
  const links = values.filter((value) => typeof value === "string");
  const references = links.map((link) => ({ kind: "PAGE_IMAGE_KIND_IMG" as const, links: [link], alt: "" }));
  return { references, base: undefined, encoding: "utf-8" };
}

function membersOf(value: unknown, name: string): unknown {
  if (typeof value !== "object" || value === null) return [];
  if (name === "*") return Object.values(value);
  return Object.hasOwn(value, name) ? (value as Record<string, unknown>)[name] : [];
}

/** Array's own `flat` overflows the stack on deep lists. */
function flattened(list: unknown[]): unknown[] {
  const values = [];
  const waiting: unknown[] = [list];
  while (waiting.length) {
    const value = waiting.pop();
    if (Array.isArray(value)) for (const item of value) waiting.push(item);
    else values.push(value);
  }
  return values.reverse();
}
