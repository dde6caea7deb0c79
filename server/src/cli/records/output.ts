import { realpath, stat, writeFile } from "node:fs/promises";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";
import { printableLines } from "../shell/terminal.js";
import { saveFile } from "../shell/write-file.js";

const CHUNK_CHARACTERS = 64 * 1024;

/** Writes to standard output if `file` is "-", and otherwise replaces or creates the file atomically. */
export async function writeOutput(
  cli: Cli,
  file: string,
  texts: AsyncIterable<string>,
  overwrite = false,
): Promise<void> {
  if (file !== "-") return writeTo(cli.path(file), coalesce(texts), overwrite);
  for await (const text of coalesce(texts)) {
    await cli.write(cli.host.stdout.isTTY ? printableLines(text.replaceAll("\r\n", "\n")) : text);
    if (cli.isOutputClosed) return;
  }
}

async function writeTo(given: string, texts: AsyncIterable<string>, overwrite: boolean): Promise<void> {
  const existing = await stat(given).catch(() => undefined);
  // A pipe or a device must not be replaced.
  if (existing && !existing.isFile()) return writeFile(given, texts);
  if (existing && !overwrite) throw new CliError(`${given} exists. Give another name, or --overwrite.`);
  await saveFile(existing ? await realpath(given) : given, texts, { replace: overwrite, mode: existing?.mode });
}

async function* coalesce(texts: AsyncIterable<string>): AsyncIterable<string> {
  let pending = "";
  for await (const text of texts) {
    pending += text;
    if (pending.length < CHUNK_CHARACTERS) continue;
    yield pending;
    pending = "";
  }
  if (pending) yield pending;
}
