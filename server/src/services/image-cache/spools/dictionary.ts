// Parses a spool's dictionary. This runs in a worker, as half a million words take a while.
import type { SpoolDictionary } from "#gen/image_spools.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { digest } from "../../../lib/digest.js";
import { decodeText, EncodingError } from "../../../lib/text/decode.js";
import type { TaskContext } from "../../../platform/workers/protocol.js";
import { shuffled, WORDS_IN_PART, type Words } from "./words.js";

const MAX_WORDS = 500_000;
const MAX_WORD_CHARACTERS = 200;
/** Ctrl-Z ends the files of some old editors. */
const LINE_END = new RegExp(`\\r\\n|[\\n\\r\\f\\x85\\u2028\\u2029${"\x1a"}]`);

export async function readDictionary({ words, text, data }: SpoolDictionary, context: TaskContext): Promise<Words> {
  const bytes = words.reduce((sum, word) => sum + Buffer.byteLength(word), Buffer.byteLength(text) + data.length);
  checkLimit(context.limits, "message_bytes", bytes, "the size of dictionary in bytes");
  await context.reserveMemory(20 * bytes);

  const found = new Set<string>();
  function add(lines: string[], field: string, locate: (index: number) => string): void {
    for (const [index, line] of lines.entries()) {
      // \s matches the byte order mark, which concatenated files have in their middle.
      const word = line
        .replace(/[\s\u200b]+/g, " ")
        .trim()
        .normalize();
      const problem = problemOf(word);
      if (problem) throw invalidField(field, `has ${problem} ${locate(index)}: ${quote(word)}`);
      if (word) found.add(word);
    }
  }
  const onLine = (index: number) => `on line ${index + 1}`;
  add(words, "dictionary.words", (index) => `at index ${index}`);
  add(text.split(LINE_END), "dictionary.text", onLine);
  add(textOf(data).split(LINE_END), "dictionary.data", onLine);
  if (!found.size || found.size > MAX_WORDS)
    throw invalidField("dictionary", `must have from 1 to ${MAX_WORDS} different words, not ${found.size}`);

  const order = shuffled([...found]);
  const parts = Array.from({ length: Math.ceil(order.length / WORDS_IN_PART) }, (_, part) =>
    order.slice(part * WORDS_IN_PART, (part + 1) * WORDS_IN_PART).join("\n"),
  );
  return { parts, count: order.length, digest: digest(order.sort().join("\n")).toString("hex") };
}

function textOf(data: Uint8Array): string {
  try {
    return decodeText(data);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw invalidField("dictionary.data", `is ${error.message}. Save the file as UTF-8, or give it as dictionary.text`);
  }
}

function problemOf(word: string): string | undefined {
  if (word.length > MAX_WORD_CHARACTERS && [...word].length > MAX_WORD_CHARACTERS)
    return `more than ${MAX_WORD_CHARACTERS} characters`;
  return /[\p{Cc}\ufffd]/u.test(word) ? "a control character, or bytes that are not text," : undefined;
}
