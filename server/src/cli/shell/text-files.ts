import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { CliError, UsageError } from "./failures.js";

const MARKS = { "utf-8": [0xef, 0xbb, 0xbf], "utf-16le": [0xff, 0xfe], "utf-16be": [0xfe, 0xff] };

/** A text file's text, without its byte-order mark. What is neither UTF-8 nor UTF-16 is refused, not guessed at. */
export function decodeText(bytes: Uint8Array): string {
  const [encoding = "utf-8"] =
    Object.entries(MARKS).find(([, mark]) => mark.every((byte, at) => bytes[at] === byte)) ?? [];
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new CliError(`The file is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`);
  }
  if (text.includes("\0"))
    throw new CliError("The file is not text, or is UTF-16 with no byte-order mark. Save it as UTF-8.");
  return text;
}

/** The text of a file that the user named. "-" is standard input. */
export async function readText(file: string, host: { cwd: string; stdin: NodeJS.ReadableStream }): Promise<string> {
  return decodeText(await (file === "-" ? buffer(host.stdin) : readFile(resolve(host.cwd, file))));
}

/** The value of an option that holds JSON, or "@" and the name of a file that does. */
export function jsonOption(option: string, given: string, cwd: string): unknown {
  try {
    return JSON.parse(given.startsWith("@") ? decodeText(readFileSync(resolve(cwd, given.slice(1)))) : given);
  } catch (error) {
    throw new UsageError(`${option} takes JSON, or @FILE. ${(error as Error).message}`);
  }
}
