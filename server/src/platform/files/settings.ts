import type { CommonSettings } from "../settings/common.js";
import type { SettingsReader } from "../settings/reader.js";

export function readFileSettings(reader: SettingsReader, { limits }: CommonSettings) {
  return {
    scratchBytes: reader.integer("PLINTH_SCRATCH_BYTES", 16 * limits.stream_bytes, 2 * limits.stream_bytes),
    openExports: reader.integer("PLINTH_OPEN_EXPORTS", 4, 1),
  };
}
