import { join } from "node:path";
import type { Log } from "../telemetry/log.js";
import { diskStore } from "./disk.js";
import type { FileStore } from "./file-store.js";
import type { BlobSettings } from "./settings.js";

export async function openFileStore({ s3, dataDir }: BlobSettings, log: Log): Promise<FileStore> {
  if (!s3) return diskStore(join(dataDir, "blobs"));
  const { openS3Store } = await import("./s3.js");
  return openS3Store(s3, join(dataDir, "copies"), log);
}
