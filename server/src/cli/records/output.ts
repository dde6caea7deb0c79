import { realpath, stat, writeFile } from "node:fs/promises";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";
import { printableLines } from "../shell/terminal.js";
import { writeWhole } from "../shell/write-file.js";

const CHUNK_CHARACTERS = 64 * 1024;

/** To standard output, or to a file that gets its name only once it is whole. */
export async function writeOutput(
  cli: Cli,
  file: string | undefined,
  texts: AsyncIterable<string>,
  overwrite = false,
): Promise<void> {
  if (file !== undefined && file !== "-") return writeTo(cli.path(file), gather(texts), overwrite);
  for await (const text of gather(texts)) {
    await cli.write(cli.host.stdout.isTTY ? printableLines(text.replaceAll("\r\n", "\n")) : text);
    if (cli.isOutputClosed) return;
  }
}

async function writeTo(given: string, texts: AsyncIterable<string>, overwrite: boolean): Promise<void> {
  const existing = await stat(given).catch(() => undefined);
  // A pipe or a device must not be replaced.
  if (existing && !existing.isFile()) return writeFile(given, texts);
  if (existing && !overwrite) throw new CliError(`${given} exists. Give another name, or --overwrite.`);
  await writeWhole(existing ? await realpath(given) : given, texts, { replace: overwrite, mode: existing?.mode });
}

async function* gather(texts: AsyncIterable<string>): AsyncIterable<string> {
  let held = "";
  for await (const text of texts) {
    held += text;
    if (held.length < CHUNK_CHARACTERS) continue;
    yield held;
    held = "";
  }
  if (held) yield held;
}
