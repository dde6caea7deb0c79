import { randomBytes } from "node:crypto";
import { type FileHandle, link, mkdir, open, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { hasCode } from "../../platform/files/durable-files.js";
import { CliError } from "./failures.js";

interface Writing {
  /** Without it, the name must be free. */
  replace: boolean;
  mode?: number;
}

/** Writes a file whole or not at all, and never through a link. It gets its name once `fill` has succeeded. */
export async function fillWhole<Result>(
  path: string,
  { replace, mode }: Writing,
  fill: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  await mkdir(dirname(path), { recursive: true });
  // Hidden, so that no push takes it for a document; and short enough beside the longest name.
  const draft = join(dirname(path), `.${basename(path).slice(0, 40)}.${randomBytes(4).toString("hex")}.partial`);
  const file = await open(draft, "wx+", mode);
  try {
    const result = await fill(file);
    await file.sync();
    await file.close();
    await (replace ? rename(draft, path) : takeFreeName(draft, path));
    return result;
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}

export const writeWhole = (path: string, data: string | Uint8Array | AsyncIterable<string>, writing: Writing) =>
  fillWhole(path, writing, (file) => writeFile(file, data));

async function takeFreeName(draft: string, path: string): Promise<void> {
  try {
    await link(draft, path).catch(async () => {
      // The name is taken, or the file system has no links. A rename alone would take it from another file.
      await writeFile(path, "", { flag: "wx" });
      await rename(draft, path);
    });
  } catch (error) {
    throw hasCode(error, "EEXIST") ? new CliError(`${path} exists, and was not replaced.`) : error;
  }
}
