import { CliError } from "./failures.js";

const MARKS = { "utf-8": [0xef, 0xbb, 0xbf], "utf-16le": [0xff, 0xfe], "utf-16be": [0xfe, 0xff] };

/** A text file's text, without its byte-order mark. What is neither UTF-8 nor UTF-16 is refused, not guessed at. */
export function decodeText(bytes: Uint8Array): { text: string } {
  const [encoding = "utf-8"] =
    Object.entries(MARKS).find(([, mark]) => mark.every((byte, at) => bytes[at] === byte)) ?? [];
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes) };
  } catch {
    throw new CliError(`The file is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`);
  }
}
