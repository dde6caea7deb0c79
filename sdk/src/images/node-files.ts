import { createReadStream, type PathLike } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { Status } from "nice-grpc-common";
import { PlinthError } from "../error.js";
import type { InputPath, LocalFiles } from "./local-files.js";

export const NODE_FILES: LocalFiles = {
  read: (path, chunkBytes) => createReadStream(path, { highWaterMark: chunkBytes }),
  write: (path, data) => writeFile(path, data),
  extensionOf: (path) => extname(path).slice(1),
  refuseOwnInput,
};

async function refuseOwnInput(path: string, inputs: InputPath[]): Promise<void> {
  const [target, ...sources] = await Promise.all([path, ...inputs].map(identityOf));
  if (!target || !sources.includes(target)) return;
  throw new PlinthError(
    Status.FAILED_PRECONDITION,
    `${JSON.stringify(path)} is an input of this image; write to another file, or pass { overwrite: true }`,
    { reason: "ERROR_REASON_WOULD_LOSE_DATA", metadata: { name: path } },
  );
}

/** Returns the device and inode of a file, or undefined if there is none. */
async function identityOf(path: InputPath): Promise<string | undefined> {
  const stats = path && (await stat(path as PathLike, { bigint: true }).catch(() => undefined));
  return stats ? `${stats.dev}:${stats.ino}` : undefined;
}
