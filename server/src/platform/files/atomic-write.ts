// Atomic writes: the contents go to a draft beside the target, are flushed to the disk, and only then get the target's
// name. After a crash, the name therefore has either its old contents or all of the new ones.
import { randomBytes } from "node:crypto";
import { type FileHandle, link, open, readdir, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";

export interface AtomicWriteOptions {
  /** If this is false and the name is taken, the other file stays, and the write fails with EEXIST. */
  replace: boolean;
  mode?: number;
  /** Also flushes the folder, so that the new name survives a power cut. */
  durable?: boolean;
}

/** Writes a file with `fill`, and never through a symbolic link. The file gets its name once `fill` has succeeded. */
export async function writeAtomically<Result>(
  path: string,
  { replace, mode, durable }: AtomicWriteOptions,
  fill: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  // The draft is hidden, so that a push does not take it for a document, and its name is cut to fit the file system.
  const draft = join(dirname(path), `.${basename(path).slice(0, 40)}.${randomBytes(4).toString("hex")}.partial`);
  const file = await open(draft, "wx+", mode);
  let result: Result;
  try {
    result = await fill(file);
    await file.sync();
    await file.close();
    await (replace ? rename(draft, path) : takeFreeName(draft, path));
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
  if (durable) await syncFolder(dirname(path));
  return result;
}

/** Creates a folder atomically and durably. `fill` creates the draft, whose name is the folder's with `.new` added. */
export async function createFolderAtomically(path: string, fill: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.new`;
  await rm(draft, { recursive: true, force: true });
  await fill(draft);
  await syncTree(draft);
  await rename(draft, path);
  await syncFolder(dirname(path));
}

/** Flushes a folder's entries to the disk. Windows has no such call. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== "win32") await sync(path, "r");
}

async function syncTree(folder: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    await (entry.isDirectory() ? syncTree(path) : sync(path, "r+"));
  }
  await syncFolder(folder);
}

async function sync(path: string, flags: string): Promise<void> {
  const file = await open(path, flags);
  await file.sync().finally(() => file.close());
}

function takeFreeName(draft: string, path: string): Promise<void> {
  return link(draft, path).catch(async () => {
    // The name is taken, or the file system has no hard links. A rename alone would replace another file.
    await writeFile(path, "", { flag: "wx" });
    await rename(draft, path);
  });
}
