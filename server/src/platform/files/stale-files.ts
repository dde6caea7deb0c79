import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/**
 * Deletes the entries of a folder that have not changed for `maxAgeMs`, which dead replicas have left. It touches only
 * names that are UUIDs, because the data folder may hold the user's own files. What cannot be deleted stays until next time.
 */
export async function deleteStaleFiles(folder: string, maxAgeMs: number): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (!UUID.test(name)) continue;
    const path = join(folder, name);
    const changedAt = (await stat(path).catch(() => undefined))?.mtimeMs ?? Date.now();
    if (Date.now() - changedAt > maxAgeMs) await rm(path, { recursive: true, force: true }).catch(() => {});
  }
}
