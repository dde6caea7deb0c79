import type { CommonSettings } from "../settings/common.js";
import type { SettingsReader } from "../settings/reader.js";
import { readS3Settings } from "./s3-settings.js";

export type BlobSettings = CommonSettings & ReturnType<typeof readBlobSettings>;

export function readBlobSettings(reader: SettingsReader) {
  return {
    blobGraceSeconds: reader.integer("PLINTH_BLOB_GRACE_SECONDS", 3600, 1, 365 * 86_400),
    s3: readS3Settings(reader),
  };
}
