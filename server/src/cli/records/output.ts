import { randomUUID } from "node:crypto";
import { mkdir, open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Cli } from "../shell/context.js";
import { printableLines } from "../shell/terminal.js";

const CHUNK_CHARACTERS = 64 * 1024;

/** To standard output, or to a file that gets its name only once it is whole. */
export async function writeOutput(cli: Cli, file: string | undefined, texts: AsyncIterable<string>): Promise<void> {
  if (file !== undefined && file !== "-") return writeWhole(cli.path(file), gather(texts));
  for await (const text of gather(texts)) {
    await cli.write(cli.host.stdout.isTTY ? printableLines(text.replaceAll("\r\n", "\n")) : text);
    if (cli.isOutputClosed) return;
  }
}

async function writeWhole(given: string, texts: AsyncIterable<string>): Promise<void> {
  const existing = await stat(given).catch(() => undefined);
  // A pipe or a device must not be replaced.
  if (existing && !existing.isFile()) return writeFile(given, texts);
  const path = existing ? await realpath(given) : given;
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.${randomUUID().slice(0, 8)}.part`;
  const handle = await open(draft, "wx", existing?.mode);
  try {
    await writeFile(handle, texts)
      .then(() => handle.sync())
      .finally(() => handle.close());
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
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
