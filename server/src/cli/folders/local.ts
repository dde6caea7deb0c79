// The folder's side.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { CliError } from "../shell/failures.js";
import { decodeText } from "../shell/text-files.js";
import { isHidden } from "./file-names.js";
import { leftoverPattern } from "./leftovers.js";
import type { Form } from "./state.js";

/**
 * Paths from the folder, with slashes. Those of leftovers go to `leftovers` instead. A link is refused, as reading or
 * writing through it could leave the folder.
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

export function readText(path: string, form: Pick<Form, "crlf" | "bom">, mostBytes: number): string {
  const { size } = statSync(path);
  // In UTF-16 and with CRLF, a byte of text may take four.
  if (size > 4 * mostBytes + 2) throw new CliError(`The file has ${size} bytes, and the server takes ${mostBytes}.`);
  const text = decodeText(readFileSync(path));
  return (form.bom ? "\uFEFF" : "") + (form.crlf ? text : text.replace(/\r\n?/g, "\n"));
}
