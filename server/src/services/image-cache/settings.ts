import type { SettingsReader } from "../../platform/settings/reader.js";

export type ImageCacheSettings = ReturnType<typeof readImageCacheSettings>;

export function readImageCacheSettings(reader: SettingsReader) {
  return {
    cacheBytes: reader.integer("PLINTH_CACHE_BYTES", 10 * 2 ** 30, 1),
    cacheMaxAgeSeconds: reader.integer("PLINTH_CACHE_MAX_AGE_SECONDS", 86_400, 0, 365 * 86_400),
    cdnHonorsVary: reader.choice("PLINTH_CDN_VARY", "ignored", ["ignored", "honored"]) === "honored",
  };
}
