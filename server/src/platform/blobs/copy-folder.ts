import { randomUUID } from "node:crypto";
import { readdir, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";
import { isRandomName } from "../files/durable-files.js";

const TOUCH_MS = 60_000;
const LEFT_OVER_MS = 10 * TOUCH_MS;

/**
 * Names a folder in `parent` for this process alone. Replicas may share `parent`, so each keeps touching its own, and
 * deletes those that nobody touches.
 */
export async function claimFolder(parent: string): Promise<{ path: string; remove(): Promise<void> }> {
  const path = join(parent, randomUUID());
  async function sweep() {
    await utimes(path, new Date(), new Date()).catch(() => {});
    for (const name of (await readdir(parent).catch(() => [])).filter(isRandomName)) {
      const other = join(parent, name);
      const touchedAt = (await stat(other).catch(() => undefined))?.mtimeMs ?? Date.now();
      // What cannot be deleted now is tried again in a minute.
      if (Date.now() - touchedAt > LEFT_OVER_MS) await rm(other, { recursive: true, force: true }).catch(() => {});
    }
  }
  await sweep();
  const timer = setInterval(sweep, TOUCH_MS).unref();
  return {
    path,
    remove() {
      clearInterval(timer);
      return rm(path, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
