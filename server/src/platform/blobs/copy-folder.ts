import { randomUUID } from "node:crypto";
import { rm, utimes } from "node:fs/promises";
import { join } from "node:path";
import { deleteStaleFiles } from "../files/stale-files.js";
import { LocalJob } from "../queue/local-job.js";

const TOUCH_MS = 60_000;
const STALE_MS = 10 * TOUCH_MS;

/**
 * Names a folder in `parent` for this process alone. Replicas may share `parent`, so each keeps touching its own folder,
 * and deletes those that nobody touches.
 */
export async function claimFolder(parent: string): Promise<{ path: string; remove(): Promise<void> }> {
  const path = join(parent, randomUUID());
  async function sweep() {
    // The folder does not exist before the first download.
    await utimes(path, new Date(), new Date()).catch(() => {});
    await deleteStaleFiles(parent, STALE_MS);
  }
  const job = new LocalJob(TOUCH_MS, sweep, () => {});
  await job.run();
  return { path, remove: () => job.stop().then(() => rm(path, { recursive: true, force: true, maxRetries: 3 })) };
}
