import { type FileHandle, mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { hasCode } from "../../lib/has-code.js";
import { type AtomicWriteOptions, writeAtomically } from "../../platform/files/atomic-write.js";
import { CliError } from "./failures.js";

/** Writes a file atomically with `fill`, and creates its folder if that is missing. */
export async function fillFile<Result>(
  path: string,
  options: AtomicWriteOptions,
  fill: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  await mkdir(dirname(path), { recursive: true });
  return writeAtomically(path, options, fill).catch((error) => {
    throw hasCode(error, "EEXIST") ? new CliError(`${path} exists, and was not replaced.`) : error;
  });
}

export const saveFile = (
  path: string,
  data: string | Uint8Array | AsyncIterable<string>,
  options: AtomicWriteOptions,
) => fillFile(path, options, (file) => writeFile(file, data));
