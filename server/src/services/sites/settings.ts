import type { SettingsReader } from "../../platform/settings-reader.js";
import { MAX_CALLS } from "./rate-limits.js";

/** What a key and a site have that were given no limit of their own. 0 is none. */
export function readSiteDefaults(reader: SettingsReader) {
  return {
    callsPerSecond: reader.integer("PLINTH_KEY_CALLS_PER_SECOND", 0, 0, MAX_CALLS),
    storageQuotaBytes: reader.integer("PLINTH_SITE_QUOTA_BYTES", 0, 0),
  };
}
