import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { decodeText as decodeBytes, EncodingError } from "../../lib/text/decode.js";
import { parseJson } from "../records/json-reader.js";
import { CliError, UsageError } from "./failures.js";

/** Decodes a text file by its byte-order mark, which is dropped, or else as `encoding`, or else as UTF-8. */
export function decodeText(bytes: Uint8Array, encoding?: string, advice = "Save it as UTF-8"): string {
  let text: string;
  try {
    text = decodeBytes(bytes, encoding);
  } catch (error) {
    throw error instanceof EncodingError ? new CliError(`The file is ${error.message}. ${advice}.`) : error;
  }
  if (text.includes("\0")) throw new CliError(`The file is not text, or is UTF-16 with no byte-order mark. ${advice}.`);
  return text;
}

/** Reads a text file that the user named. The name "-" stands for standard input. */
export async function readText(file: string, host: { cwd: string; stdin: NodeJS.ReadableStream }): Promise<string> {
  return decodeText(await (file === "-" ? buffer(host.stdin) : readFile(resolve(host.cwd, file))));
}

/** Parses an option that holds JSON, or "@" and the name of a file that does. */
export function jsonOption(option: string, given: string, cwd: string): unknown {
  try {
    return parseJson(given.startsWith("@") ? decodeText(readFileSync(resolve(cwd, given.slice(1)))) : given);
  } catch (error) {
    throw new UsageError(`${option} takes JSON, or @FILE. ${(error as Error).message}`);
  }
}
