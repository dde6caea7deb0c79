import { join } from "node:path";
import type { Settings } from "../../config/settings.js";
import type { Log } from "../telemetry/log.js";
import { diskStore } from "./disk.js";
import type { FileStore } from "./file-store.js";

export async function openFileStore({ s3, dataDir }: Settings, log: Log): Promise<FileStore> {
  if (!s3) return diskStore(join(dataDir, "blobs"));
  const { openS3Store } = await import("./s3.js");
  return openS3Store(s3, join(dataDir, "copies"), log);
}
