import { quote } from "../../api/errors.js";
import { isRounded } from "../../api/exact-numbers.js";
import type { FileText } from "./encoding.js";
import { FileError } from "./file-error.js";
import { type FileRecord, MAX_RECORD_BYTES } from "./types.js";

const TEXT_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Works like JSON.parse, but refuses a number that would be rounded silently. */
export function parseJson(text: string): unknown {
  const value = JSON.parse(text);
  if (!/[\d.]{16}|\d[eE]\+?\d{3}/.test(text)) return value;
  for (const [token] of text.matchAll(TEXT_OR_NUMBER)) {
    if (!token.startsWith('"') && isRounded(token))
      throw new SyntaxError(`the number ${token.slice(0, 40)} is too large to keep exactly. Put it in quotes`);
  }
  return value;
}

/** Reads JSON Lines, concatenated objects of any number of lines, or an array of objects. */
export async function* readJson(text: FileText): AsyncIterable<FileRecord> {
  const splitter = new Splitter();
  for await (const chunk of text()) yield* splitter.take(chunk);
  splitter.end();
}

/**
 * Finds where each object ends and passes it to JSON.parse, so that an array need not fit in memory. The streaming parsers
 * are not used, as @streamparser/json drops U+FEFF at the start of a string, and neither it nor stream-json names lines.
 */
class Splitter {
  private line = 1;
  private previous = "";
  private inArray = false;
  private inComment = false;
  private inText = false;
  private escaped = false;
  private depth = 0;
  private startLine = 0;
  private pending = "";

  *take(chunk: string): Iterable<FileRecord> {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk[at] as string;
      if (character === "\r" || (character === "\n" && this.previous !== "\r")) this.endLine();
      this.previous = character;
      if (this.depth) {
        if (this.closes(character)) yield this.parse(this.pending + chunk.slice(start, at + 1));
      } else if (this.opens(character, chunk, at)) start = at;
    }
    if (this.depth) this.pending += chunk.slice(start);
    if (this.pending.length > MAX_RECORD_BYTES) throw this.error(`is longer than ${MAX_RECORD_BYTES} characters`);
  }

  end(): void {
    if (this.depth) throw this.error('lacks its closing "}". Is the file cut short?');
    if (this.inArray) throw new FileError(`line ${this.line}: the array lacks its closing "]". Is the file cut short?`);
  }

  private endLine(): void {
    if (this.inText) throw this.error(`has a text that is not closed by the end of line ${this.line}`);
    this.inComment = false;
    this.line++;
  }

  private opens(character: string, chunk: string, at: number): boolean {
    if (this.inComment || /[\s,]/.test(character)) return false;
    if (character === "{") {
      this.depth = 1;
      this.startLine = this.line;
      return true;
    }
    if (character === (this.inArray ? "]" : "[")) this.inArray = !this.inArray;
    // Comments and Markdown code fences are skipped. The end of the chunk may cut either marker in two.
    else if (/^(\/(\/|$)|`(`|$))/.test(chunk.slice(at, at + 2))) this.inComment = true;
    else {
      const found = quote(chunk.slice(at, at + 40).split(/[\r\n]/)[0]);
      throw new FileError(`line ${this.line}: ${found} is not a JSON object. If the file is CSV, pass --format csv`);
    }
    return false;
  }

  private closes(character: string): boolean {
    if (this.escaped) this.escaped = false;
    else if (character === '"') this.inText = !this.inText;
    else if (this.inText) this.escaped = character === "\\";
    else if (character === "{") this.depth++;
    else if (character === "}") this.depth--;
    return this.depth === 0;
  }

  private parse(text: string): FileRecord {
    this.pending = "";
    try {
      return { at: this.startLine, values: parseJson(text) as FileRecord["values"], builtIn: {} };
    } catch (error) {
      throw this.error(`cannot be read as JSON: ${(error as Error).message}`);
    }
  }

  private error(problem: string): FileError {
    return new FileError(`line ${this.startLine}: the record ${problem}`);
  }
}
