import { readBlobSettings } from "../blobs/settings.js";
import { readDatabaseSettings } from "../db/settings.js";
import { readFetchSettings } from "../fetch/settings.js";
import { readFileSettings } from "../files/settings.js";
import { readSecretSettings } from "../secrets/settings.js";
import { readTelemetrySettings } from "../telemetry/settings.js";
import { readWorkerSettings } from "../workers/settings.js";
import { readCommonSettings } from "./common.js";
import type { SettingsReader } from "./reader.js";

export type PlatformSettings = ReturnType<typeof readPlatformSettings>;

export function readPlatformSettings(reader: SettingsReader) {
  const common = readCommonSettings(reader);
  return {
    ...common,
    ...readDatabaseSettings(reader),
    ...readBlobSettings(reader),
    ...readFileSettings(reader, common),
    ...readSecretSettings(reader),
    ...readTelemetrySettings(reader),
    ...readWorkerSettings(reader),
    fetch: readFetchSettings(reader),
  };
}
