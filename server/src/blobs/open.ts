import { join } from "node:path";
import type { Scratch } from "../scratch.js";
import type { Settings } from "../settings.js";
import { diskStore } from "./disk.js";
import type { FileStore } from "./file-store.js";

export async function openFileStore(settings: Settings, _scratch: Scratch): Promise<FileStore> {
  return diskStore(join(settings.dataDir, "blobs"));
}
