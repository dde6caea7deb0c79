import type { PathLike } from "node:fs";
import { stat } from "node:fs/promises";
import { Status } from "nice-grpc-common";
import { PlinthError } from "../error.js";

/** Throws if writing to `path` would replace one of `inputs`, also through a link or another spelling of its name. */
export async function refuseOwnInput(path: string, inputs: (PathLike | undefined)[]): Promise<void> {
  const [target, ...sources] = await Promise.all([path, ...inputs].map(identityOf));
  if (!target || !sources.includes(target)) return;
  throw new PlinthError(
    Status.FAILED_PRECONDITION,
    `${JSON.stringify(path)} is an input of this image; write to another file, or pass { overwrite: true }`,
    { reason: "ERROR_REASON_WOULD_LOSE_DATA", metadata: { name: path } },
  );
}

/** Returns the device and inode of a file, or undefined if there is none. */
async function identityOf(path: PathLike | undefined): Promise<string | undefined> {
  const stats = path && (await stat(path, { bigint: true }).catch(() => undefined));
  return stats ? `${stats.dev}:${stats.ino}` : undefined;
}
