import type { SettingsReader } from "../../platform/settings/reader.js";

export type ObjectStoreSettings = ReturnType<typeof readObjectStoreSettings>;

export function readObjectStoreSettings(reader: SettingsReader) {
  return {
    changeRetention: {
      seconds: reader.integer("PLINTH_CHANGE_RETENTION_SECONDS", 7 * 86_400, 1, 3650 * 86_400),
      bytes: reader.integer("PLINTH_CHANGE_RETENTION_BYTES", 256 * 2 ** 20, 1),
      graceSeconds: reader.integer("PLINTH_CHANGE_GRACE_SECONDS", 60, 1, 86_400),
    },
    searchCacheBytes: reader.integer("PLINTH_SEARCH_CACHE_BYTES", 256 * 2 ** 20, 2 ** 20),
  };
}
