// Reads the local side of a sync.
import { isAscii, isUtf8 } from "node:buffer";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { CliError } from "../shell/failures.js";
import { decodeText } from "../shell/text-files.js";
import { isHidden } from "./file-names.js";
import { leftoverPattern } from "./leftovers.js";
import type { TextForm } from "./state.js";

/**
 * Yields the files' relative paths, with slashes, and adds those of leftovers to `leftovers` instead. A link is refused,
 * as reading or writing through it could leave the folder.
 */
export function* filesIn(folder: string, leftovers: string[], prefix = ""): Generator<string> {
  for (const entry of readdirSync(join(folder, prefix), { withFileTypes: true })) {
    const file = prefix + entry.name;
    if (leftoverPattern(entry.name)) leftovers.push(file);
    else if (isHidden(entry.name)) continue;
    else if (entry.isDirectory()) yield* filesIn(folder, leftovers, `${file}/`);
    else if (entry.isFile()) yield file;
    else throw new CliError(`${file} is a link or a device, which is not followed. Nothing was changed.`);
  }
}

export interface TextOptions {
  /** This is the size of the largest text that the server accepts. */
  maxBytes: number;
  /** Files without a byte-order mark are read in this encoding, by default UTF-8. */
  encoding?: string | undefined;
}

const ENCODING_ADVICE = "Save it as UTF-8, or name its encoding, as in push --encoding windows-1252";

export function readText(
  path: string,
  form: Pick<TextForm, "crlf" | "bom">,
  { maxBytes, encoding }: TextOptions,
): string {
  const { size } = statSync(path);
  // In UTF-16 and with CRLF, a byte of text may take four.
  if (size > 4 * maxBytes + 2) throw new CliError(`The file has ${size} bytes, and the server takes ${maxBytes}.`);
  const bytes = readFileSync(path);
  const text = decodeText(bytes, encoding, ENCODING_ADVICE);
  // A pull writes UTF-8, so a folder can hold both kinds of file.
  if (encoding && !isAscii(bytes) && isUtf8(bytes) && text !== decodeText(bytes))
    throw new CliError(
      `The file is valid UTF-8, which --encoding ${encoding} would garble. Push it apart from the others, with --only.`,
    );
  return (form.bom ? "\uFEFF" : "") + (form.crlf ? text : text.replace(/\r\n?/g, "\n"));
}
